"""A run's problem in its plant's terms.

Ids and labels stand on the problem's own parts. What ticks and whole pieces cannot say stands in their `source`:

| Part | Key | Holds |
|---|---|---|
| problem | `start`, `tick_seconds`, `time_zone` | its clock. Like every instant here, `start` is in Unix seconds |
| | `calendars`, `horizon` | each `Timetable.dump` by its code, and the tick up to which they are in the downtime |
| | `batch_scale` | the pieces in one unit of every batch size, if not 1 |
| | `batch_families` | by the plant's family and a unit, the family of such lots, if they go into batches |
| machine | `name`, `calendar`, `overtime`, `stops`, `subcontractor` | as in the plant |
| order | `quantity`, `unit`, `lot_size`, `release`, `due`, `weight` | as entered, where the problem says otherwise |
| | `materials`, `promised`, `held` | as in the plant. Of a held order only the running steps are there |
| | `counted` | by "lot/step key", how many of a step's pieces it need not treat, such as those sent ahead |
| item | `unit`, `lead_time_days`, `order_multiple`, `free` | as in the plant, and what netting left over |

Runs keep their problems, so these keys must keep their meaning.
"""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache
from zoneinfo import ZoneInfo

from scheduler.instants import TickGrid
from scheduler.operation_names import operation_label
from scheduler.translation.snapshots import Planned, Quantity
from scheduler.translation.timetable import Hours, Timetable, with_overtime
from solvers.problem import JobType, Lot, Machine, Order, Pin, Problem, Started
from solvers.result import Operation


def instant(unix_seconds: float) -> datetime:
    return datetime.fromtimestamp(unix_seconds, UTC)


def unix(moment: datetime) -> float:
    return moment.timestamp() if moment.microsecond else int(moment.timestamp())


def dump_quantity(quantity: Quantity) -> int | str:
    """Text where it has decimals, which JSON would not keep exactly."""
    return int(quantity) if quantity == int(quantity) else f"{Decimal(quantity).normalize():f}"


def parse_quantity(stored: int | str) -> Quantity:
    return Decimal(stored) if isinstance(stored, str) else stored


def in_units(pieces: int, pieces_per_unit: int) -> Quantity:
    """A problem's whole pieces as the quantity that a planner knows: 125 tenths are 12.5 kg."""
    return Decimal(pieces) / pieces_per_unit if pieces % pieces_per_unit else pieces // pieces_per_unit


def grid_of(problem: Problem) -> TickGrid:
    return TickGrid(instant(problem.source["start"]), problem.source["tick_seconds"])


def zone_of(problem: Problem) -> ZoneInfo:
    return ZoneInfo(problem.source["time_zone"])


def horizon_of(problem: Problem) -> int | None:
    """The tick up to which calendars are in the problem's downtime. None if there are none."""
    return problem.source.get("horizon")


def timetables_of(problem: Problem) -> dict[str, Timetable]:
    """By the name of each machine or person that does not work around the clock."""
    calendars = {code: Timetable.parse(document) for code, document in problem.source.get("calendars", {}).items()}
    found = {}
    for machine in problem.machines:
        overtime = tuple(map(Hours.parse, machine.source.get("overtime", [])))
        if table := with_overtime(calendars.get(machine.source.get("calendar")), overtime):
            found[machine.name] = table
    return found


def stops_of(machine: Machine) -> list[tuple[datetime, datetime]]:
    """Its breakdowns, absences and other one-off downtime. One with no known end has the end that the run assumed."""
    return [(instant(start), instant(end)) for start, end in machine.source.get("stops", [])]


def code_of(job_type: JobType) -> str:
    """As the plant knows it. Empty for a one-off."""
    return job_type.name if job_type.code is None else job_type.code


def quantity_of(problem: Problem, order: Order) -> Quantity:
    """The whole order's, with what is already made."""
    if "quantity" in order.source:
        return parse_quantity(order.source["quantity"])
    return in_units(order.total_pieces, problem.job_type_named[order.job_type].pieces_per_unit)


def due_of(order: Order, grid: TickGrid) -> datetime | None:
    """As entered. The problem's own `due` is a whole tick, and is the promised date if there is one."""
    if "due" in order.source:
        return None if order.source["due"] is None else instant(order.source["due"])
    return None if order.due is None else grid.instant(order.due)


def release_of(order: Order, grid: TickGrid) -> datetime | None:
    if "release" in order.source:
        return None if order.source["release"] is None else instant(order.source["release"])
    return grid.instant(order.release) if order.release else None


def label_of(problem: Problem, order: str, lot: int, route: int, step: int) -> str:
    """An operation as a planner would name it."""
    return operation_label(
        order, problem.lot_of(order, lot).label, problem.step_of(order, lot, route, step).number or 0
    )


class Keys:
    """Finds the lots, steps and machines of a problem by the plant's ids."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.orders = {order.key: order for order in problem.orders if order.key is not None}
        self.machines = {m.key: m.name for m in problem.machines if m.key is not None and not m.skills}
        self.people = {machine.key: machine.name for machine in problem.machines if machine.skills}
        held: list[Pin | Started] = [*problem.fixed, *problem.started]
        self._held = {(one.order, one.lot): one.route for one in held if one.route is not None}
        self._listed: dict[str, dict[int, int]] = {}
        self._places: dict[int, dict[int, dict[int, tuple[int, int]]]] = {}

    def order(self, order_id: int | None, reference: str = "") -> Order | None:
        """A proposed order has no id until it is published, and is known by its reference."""
        if order_id is not None:
            return self.orders.get(order_id)
        return self.problem.order_named.get(reference)

    def lot(self, order: Order, number: int) -> Lot | None:
        """None if the lot is finished, or is no longer wanted."""
        if not order.lots:
            return self.problem.lot_of(order.name, number) if number < order.lot_count else None
        if order.name not in self._listed:
            labels = (self.problem.lot_of(order.name, index).label for index in range(order.lot_count))
            self._listed[order.name] = {label: index for index, label in enumerate(labels)}
        index = self._listed[order.name].get(number)
        return None if index is None else self.problem.lot_of(order.name, index)

    def places(self, lot: Lot, step_key: int) -> dict[int, tuple[int, int]]:
        """The indexes of route and step, by the position of each route of the lot that has this step."""
        routes = lot.routes
        if id(routes) not in self._places:
            places = self._places[id(routes)] = {}
            for index, route in enumerate(routes):
                for place, step in enumerate(route.steps):
                    places.setdefault(step.key or 0, {})[route.position or 0] = index, place
        found = self._places[id(routes)].get(step_key, {})
        # Where routes share a position, the one to which the lot is held stands for it.
        if (held := self._held.get((lot.order.name, lot.number))) is not None:
            for index, step in enumerate(routes[held].steps):
                if step.key == step_key:
                    return found | {routes[held].position or 0: (held, index)}
        return found


def operations_of(problem: Problem, planned: Iterable[Planned]) -> list[Operation]:
    """The operations of a plan that the problem still has, in its ticks. Overdue ones have negative times."""
    return [operation for operation, _ in matched_operations(Keys(problem), planned)]


def matched_operations(keys: Keys, planned: Iterable[Planned]) -> list[tuple[Operation, Planned]]:
    grid = grid_of(keys.problem)
    started = keys.problem.started_lots
    origin, tick = grid.unix(0), grid.tick_seconds

    @cache
    def lot_of(order_id: int | None, reference: str, number: int) -> tuple[Lot, str, Sequence[int]] | None:
        """With its order's name, and the steps that it has done."""
        order = keys.order(order_id, reference)
        if order is None or (lot := keys.lot(order, number)) is None:
            return None
        begun = started.get((order.name, lot.number))
        return lot, order.name, begun.done if begun else ()

    found = []
    for row in planned:
        if not (known := lot_of(row.order_id, row.reference, row.lot)) or row.machine_id not in keys.machines:
            continue
        lot, order, done = known
        places = keys.places(lot, row.step_key)
        # A lot that has been given rework since has one route, at another position, with the planned steps in it.
        place = places.get(row.route) or (next(iter(places.values()), None) if len(lot.routes) == 1 else None)
        if place is not None and place[1] not in done:
            times = -((origin - row.start) // tick), -((origin - row.end) // tick), -((origin - row.leave) // tick)
            lag = (row.turn_lag_seconds or 0) // grid.tick_seconds
            machine = keys.machines[row.machine_id]
            found.append((Operation(order, lot.number, *place, machine, row.unit, *times, (), (), lag), row))
    return found
