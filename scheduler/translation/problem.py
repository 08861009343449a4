"""A plant, as it stands at one instant, as a problem."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from scheduler.errors import Fault, Invalid
from scheduler.instants import DAY, TickGrid, show_instant
from scheduler.translation import snapshots
from scheduler.translation.horizon import first_horizon, with_closed_time
from scheduler.translation.notices import listed
from scheduler.translation.plans import with_earlier_decisions
from scheduler.translation.reading import dump_quantity, grid_of, label_of, parse_quantity, unix
from scheduler.translation.ticks import fitting_tick, whole_ticks
from scheduler.translation.to_problem.job_types import JobTypeWriter
from scheduler.translation.to_problem.machines import changeovers, machine_document
from scheduler.translation.to_problem.netting import Bills, Netting
from scheduler.translation.to_problem.orders import OrderWriter
from scheduler.translation.to_problem.possible import Impossible, Possibilities
from scheduler.translation.to_problem.routes import Document
from scheduler.translation.to_problem.selection import expected_supply, select_orders, total_supply
from scheduler.translation.working_time import assumed_end
from solvers.collector import collector_paused
from solvers.errors import InputError
from solvers.formats.documents import parse_problem
from solvers.problem import MAX_OPERATIONS, Item, JobType, Machine, Order, Problem
from solvers.replay.freezing import without_lost_limits

_WITHDRAWN = {"on_hold": "on hold", "cancelled": "cancelled", "deleted": "deleted"}
_NOUNS = {"machines": "Machine", "job_types": "Job type", "orders": "Order", "started": "Order", "fixed": "Order"}
_PLACE = re.compile(rf"(?P<section>{'|'.join(_NOUNS)})\[\d+\] \(['\"](?P<name>.*)['\"]\)")


class Translation(NamedTuple):
    problem: Problem
    grid: TickGrid  # Its tick may be shorter than the plant's.
    notices: list[str]
    plan_notices: list[str]  # Those that come from the earlier plan and its moves.
    broken_pins: dict[int, str]  # Why each was left out of the problem, by the pin's id.


class Addition(NamedTuple):
    """What a problem needs for one more order: that order first, then its parts. The rest replace their namesakes."""

    orders: tuple[Order, ...]
    job_types: tuple[JobType, ...]
    items: tuple[Item, ...]
    machines: tuple[Machine, ...]


@collector_paused()
def to_problem(
    plant: snapshots.Plant,
    start: datetime,
    *,
    max_operations: int,
    plan: Sequence[snapshots.Planned] = (),
    moves: Sequence[snapshots.Pin] = (),
    planned_orders: Iterable[tuple[int | None, datetime | None, float]] = (),
    afresh: bool = False,
) -> Translation:
    """The problem whose tick 0 is the plant's first whole tick from `start`. Raises Invalid if there is none.

    It keeps the frozen window of `plan`, and stays near the rest of it unless it is made `afresh`. `planned_orders`
    has the id, due date and weight of each order in that plan, since a change in those is a reason to disturb it.
    """
    # What there is to make, and in which ticks.
    grid = TickGrid.starting(start, plant.tick_seconds)
    possibilities = Possibilities(plant, grid, max_operations)
    selection = select_orders(possibilities, start)
    if (tick := fitting_tick(selection.orders, plant.tick_seconds)) != plant.tick_seconds:
        grid = TickGrid(grid.start, tick)
        possibilities = Possibilities(plant, grid, max_operations)
    _require_within_limit(selection.orders, max_operations)

    job_types = JobTypeWriter(selection.orders, possibilities)
    writer = OrderWriter(selection.orders, job_types)
    orders = [writer.document(order) for order in selection.orders]
    document = _settings(plant, grid, job_types) | {
        "machines": [
            machine_document(one, possibilities.future, job_types.batch_scale, job_types.kin)
            for one in plant.machines.values()
        ],
        "job_types": list(job_types.written.values()),
        "orders": orders,
        "started": writer.started,
        "items": [
            _item_document(selection.items[code], selection.netting, grid, grid.start)
            for code in _items_in(job_types.written.values(), orders)
        ],
    }
    open_stops = _open_stops(plant, grid)
    notices = [*selection.notices, *plant.notices, *writer.occupancy.notices]
    notices += (_open_stop_notice(plant, code, back) for code, (_, back) in open_stops.items())
    if writer.off_the_line:
        document["permutation"] = False
        references = listed(list(dict.fromkeys(writer.off_the_line)))
        notices.append(f"Lots may overtake each other in this run, as rework takes these off the line: {references}.")
    if plant.objective == "makespan" and any(order.promised for order in selection.orders):
        _put_promises_first(document, grid)
    problem = _parsed(document, max_operations)

    # Shifts become downtime, as far ahead as that work may reach.
    if any(machine.timetable for machine in plant.machines.values()):
        latest_pin = max((grid.ceil(pin.start) for pin in (*plant.pins, *moves) if pin.start), default=0)
        problem = with_closed_time(problem, first_horizon(problem, plant, selection.orders, latest_pin))
        if problem.repeat or problem.is_cyclic:
            raise Invalid("A plant that repeats its orders cannot have calendars or overtime.")
    problem, overdue = without_lost_limits(problem)
    if labels := writer.overdue + [label_of(problem, order, lot, 0, step) for order, lot, step in overdue]:
        notices.append(f"These cannot start within their longest wait, and are planned without it: {listed(labels)}.")

    frozen_until = whole_ticks(plant.frozen_minutes * 60, grid.tick_seconds)
    down = {code: (grid.floor(since), grid.ceil(back)) for code, (since, back) in open_stops.items()}
    kept = with_earlier_decisions(
        problem, pins=plant.pins, moves=moves, plan=plan, frozen_until=frozen_until, down=down, afresh=afresh
    )
    if plant.pins and (problem.repeat or problem.is_cyclic) and kept.problem.fixed:
        raise Invalid("A plant that repeats its orders cannot have pins.")
    problem = kept.problem
    if problem.previous and _has_new_dates(plant, planned_orders):
        problem = problem.replace(previous=problem.previous.replace(has_news=True))
    return Translation(problem, grid, notices, kept.notices + _gone(plant, plan), kept.broken_pins)


def order_to_add(problem: Problem, plant: snapshots.Plant, order: snapshots.Order, now: datetime) -> Addition:
    """One more order for a run's problem, netted against what the run has left over. Raises Invalid."""
    grid = grid_of(problem)
    possibilities = Possibilities(plant, grid, MAX_OPERATIONS)
    items, _ = expected_supply(plant, now, possibilities.furthest)
    supply = {code: total_supply(item) for code, item in items.items()}
    known = {code: problem.item_named[item.code] for code, item in items.items() if item.code in problem.item_named}
    supply |= {code: parse_quantity(item.source.get("free", 0)) for code, item in known.items()}
    bills = Bills(plant, possibilities.narrowed)
    try:
        order = possibilities.narrowed(bills.with_routes_in_stock(order, supply))
    except Impossible as reason:
        raise Invalid(str(reason)) from None
    netting = bills.net([order], supply)
    if netting.left_out:
        raise Invalid(netting.left_out[order.reference])

    # The parts can be begun no sooner than now either.
    parts = [part._replace(ready=now) for part in bills.named(netting.parts, taken=problem.order_named)]
    scale, families = problem.source.get("batch_scale", 1), problem.source.get("batch_families", {})
    job_types = JobTypeWriter(
        [order, *parts], possibilities, taken=problem.job_type_named, batch_scale=scale, batch_families=families
    )
    writer = OrderWriter([order, *parts], job_types)
    orders = [writer.document(one) for one in (order, *parts)]
    added = []
    for code in _items_in(job_types.written.values(), orders):
        item = Item.model_validate(_item_document(items[code], netting, grid, now))
        if code in known:
            purchases = (delivery for delivery in item.deliveries if delivery.proposed)
            item = known[code].replace(deliveries=(*known[code].deliveries, *purchases), source=item.source)
        added.append(item)
    machines = _with_kin(problem, job_types) if job_types.kin and job_types.batch_families != families else ()
    new_orders = tuple(map(Order.model_validate, orders))
    return Addition(new_orders, tuple(job_types.written.values()), tuple(added), tuple(machines))


def _with_kin(problem: Problem, job_types: JobTypeWriter) -> Iterator[Machine]:
    """The machines that have changeovers, with those of each family also for the ones split off from it."""
    plant, tick = job_types.possibilities.plant, grid_of(problem).tick_seconds
    for machine in problem.machines:
        if machine.longest_changeover and (stored := plant.machines.get(machine.name)):
            new = Machine.model_validate({"name": machine.name} | changeovers(stored, tick, job_types.kin))
            yield machine.replace(setups=new.setups, setup_matrix=new.setup_matrix)


def _settings(plant: snapshots.Plant, grid: TickGrid, job_types: JobTypeWriter) -> Document:
    repeat = {"cycles": plant.repeat_cycles, "setup": whole_ticks(plant.repeat_setup_seconds, grid.tick_seconds)}
    calendars = {m.calendar: m.calendar_timetable for m in plant.machines.values() if m.calendar_timetable}
    source: Document = {
        "start": unix(grid.start),
        "tick_seconds": grid.tick_seconds,
        "time_zone": plant.zone.key,
        "calendars": {code: timetable.dump() for code, timetable in calendars.items()},
    }
    if job_types.batch_scale > 1:
        source["batch_scale"] = job_types.batch_scale
    if job_types.batch_families:
        source["batch_families"] = job_types.batch_families
    return {
        "name": plant.name,
        "objective": plant.objective,
        "setup_weight": plant.setup_weight,
        "permutation": plant.permutation,
        "repeat": repeat if plant.repeat_cycles else None,
        "spread": plant.spread,
        "start_late": plant.start_late,
        "margin": plant.margin_seconds // grid.tick_seconds,
        "source": source,
    }


def _put_promises_first(document: Document, grid: TickGrid) -> None:
    """Under the goal of finishing everything soonest, only promised dates count, and the makespan breaks their ties."""
    document |= {"objective": "weighted_tardiness", "setup_weight": 0, "start_late": False}
    for order in document["orders"]:
        order.pop("early_weight", None)
        source = order.setdefault("source", {})
        if "due" in order and "promised" not in source:
            source.setdefault("due", grid.unix(order.pop("due")))


def _items_in(job_types: Iterable[JobType], orders: Iterable[Document]) -> list[str]:
    own = {id(routes): routes for order in orders for lot in order.get("lots", ()) if (routes := lot.get("routes"))}
    steps = (
        step
        for routes in (*(one.routes for one in job_types), *own.values())
        for route in routes
        for step in route.steps
    )
    return sorted({flow.item for step in steps for flow in (*step.takes, *step.gives)})


def _item_document(item: snapshots.Item, netting: Netting, grid: TickGrid, now: datetime) -> Document:
    """What must be bought is ordered `now`, and comes after its lead time."""
    deliveries = [
        {"at": max(0, grid.ceil(one.at)), "quantity": one.quantity, "key": one.id, "name": one.reference}
        for one in item.deliveries
    ]
    if quantity := netting.purchases.get(item.code):
        arrives = now + DAY * (item.lead_time_days or 0)
        deliveries.append({"at": max(0, grid.ceil(arrives)), "quantity": quantity, "proposed": True})
    source = {
        "unit": item.unit,
        "lead_time_days": item.lead_time_days,
        "order_multiple": item.order_multiple and dump_quantity(item.order_multiple),
        "free": dump_quantity(netting.free.get(item.code, total_supply(item))),
    }
    kept = {key: value for key, value in source.items() if value}
    return {"name": item.code, "key": item.id, "stock": item.stock, "deliveries": deliveries, "source": kept}


def _require_within_limit(orders: Sequence[snapshots.Order], max_operations: int) -> None:
    """Before any lots are listed."""
    sizes = [sum(len(lots.numbers) * len(lots.routes[0].steps) for lots in order.new_lots) for order in orders]
    if sum(sizes) > max_operations:
        largest = orders[sizes.index(max(sizes))].reference
        raise Invalid(
            f"The plant has {sum(sizes):,} operations and the limit is {max_operations:,}."
            f" Order {largest} has the most ({max(sizes):,})."
        )


def _open_stops(plant: snapshots.Plant, grid: TickGrid) -> dict[str, tuple[datetime, datetime]]:
    """For each machine or person that is out until further notice: since when, and until when the run assumes."""
    return {
        machine.code: (start, assumed_end(start, grid.start, machine.timetable, plant.zone))
        for machine in plant.machines.values()
        for start, end in machine.stops
        if end is None
    }


def _open_stop_notice(plant: snapshots.Plant, code: str, back: datetime) -> str:
    state, whom = ("away", "them") if plant.machines[code].skills else ("down", "it")
    return (
        f"{code} is {state} until further notice. This run takes {whom} to be back at {show_instant(back, plant.zone)}."
    )


def _has_new_dates(plant: snapshots.Plant, planned: Iterable[tuple[int | None, datetime | None, float]]) -> bool:
    now = {order.id: (order.due, float(order.weight)) for order in plant.orders if not order.is_proposed}
    return any(now.get(order_id, (due, weight)) != (due, weight) for order_id, due, weight in planned)


def _gone(plant: snapshots.Plant, plan: Sequence[snapshots.Planned]) -> list[str]:
    """Orders of the earlier plan that were withdrawn since. Those that this run leaves out have their own notices."""
    planned = {row.order_id: row.reference for row in plan if row.order_id is not None}
    gone = []
    for order_id, reference in planned.items():
        reference, status = plant.statuses.get(order_id, (reference, "deleted"))
        if status in _WITHDRAWN and reference:
            gone.append(f"{reference} ({_WITHDRAWN[status]})")
    return [f"These orders have left the schedule: {listed(gone)}."] if gone else []


def _parsed(document: Document, max_operations: int) -> Problem:
    try:
        return parse_problem(document, max_operations=max_operations)
    except InputError as error:
        faults = (_in_plant_words(fault.place, fault.message) for fault in error.faults)
        raise Invalid(dict.fromkeys(faults)) from None


def _in_plant_words(place: str, message: str) -> Fault:
    """A planner has never seen the problem's document, so `orders[2] ('SO-3').release` becomes `Order SO-3`."""
    if found := _PLACE.match(place):
        return Fault(f"{_NOUNS[found['section']]} {found['name']}: {message}.")
    return Fault(f"{message[:1].upper()}{message[1:]}.")
