"""A schedule matched with its problem: each lot's operations, and what the problem asks of each operation."""

from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple, NoReturn

from solvers.errors import VerificationError
from solvers.problem import JobType, Machine, Option, Order, Problem, Route, Started, Step
from solvers.result import Operation
from solvers.verification.calendars import Calendar

LotKey = tuple[str, int]
BatchKey = tuple[str, int, int, int]
"""Machine, unit, start and end. Operations on a batch machine that agree in these are one batch."""


class Requirement(NamedTuple):
    """What a step asks of a lot of some size on one machine."""

    step: Step
    machine: Machine
    family: str
    pieces: int
    ticks: int
    calendar: Calendar
    """Of the machine and the crews that stay throughout."""
    attended: int
    """The first working ticks, which need the setup's crews as well."""
    attended_calendar: Calendar
    running: bool = False


class ScheduledLot(NamedTuple):
    order: Order
    started: Started | None
    route: Route
    positions: list[int]
    """Where its operations are in the firing order."""


class Schedule(NamedTuple):
    problem: Problem
    operations: Sequence[Operation]
    requirements: list[Requirement]
    """One for each operation."""
    lots: dict[LotKey, ScheduledLot]
    """Those with work left, in the order in which they first fire."""
    batches: dict[BatchKey, list[int]]
    finishes: dict[str, int]
    calendars: "Calendars"


def fail(rule: str, culprit: object) -> NoReturn:
    raise VerificationError(f"{rule}: {culprit}")


def require(holds: object, rule: str, culprit: object) -> None:
    if not holds:
        fail(rule, culprit)


def batch_of(operation: Operation) -> BatchKey:
    return operation.machine, operation.unit, operation.start, operation.end


def end_of_setup(operation: Operation, requirement: Requirement) -> int:
    """When the setup's crews go."""
    calendar = requirement.attended_calendar
    unbroken = operation.start + requirement.attended
    if unbroken <= calendar.open_until(operation.start):
        return unbroken
    return calendar.time_after(operation.start, requirement.attended, operation.end)


class Calendars:
    """The calendar of each group of machines. Groups with the same downtime share one."""

    def __init__(self, problem: Problem) -> None:
        self._machines = problem.machine_named
        self._by_names: dict[tuple[str, ...], Calendar] = {}
        self._by_downtime: dict[frozenset[tuple[tuple[int, int], ...]], Calendar] = {}

    def of(self, *names: str) -> Calendar:
        if names not in self._by_names:
            downtimes = frozenset(self._machines[name].downtime for name in names)
            if downtimes not in self._by_downtime:
                self._by_downtime[downtimes] = Calendar(span for downtime in downtimes for span in downtime)
            self._by_names[names] = self._by_downtime[downtimes]
        return self._by_names[names]


def read_schedule(problem: Problem, operations: Sequence[Operation]) -> Schedule:
    """Raise VerificationError unless the operations are exactly the steps that are left, each on one of its options."""
    _check_numbers(operations)
    lots = _scheduled_lots(problem, operations)
    calendars = Calendars(problem)
    requirements = _requirements(problem, operations, lots, calendars)
    batches: dict[BatchKey, list[int]] = defaultdict(list)
    batch_machines = {machine.name for machine in problem.machines if machine.batch_size}
    finishes = {order: 0 for order, _ in lots}
    for position, operation in enumerate(operations):
        if operation.machine in batch_machines:
            batches[batch_of(operation)].append(position)
        if operation.end > finishes[operation.order]:
            finishes[operation.order] = operation.end
    return Schedule(problem, operations, requirements, lots, batches, finishes, calendars)


def _check_numbers(operations: Sequence[Operation]) -> None:
    for field in ("lot", "route", "step", "unit", "start", "end", "leave"):
        column = list(map(attrgetter(field), operations))
        if set(map(type, column)) - {int} or min(column, default=0) < 0:
            culprit = next(row for row, value in enumerate(column) if type(value) is not int or value < 0)
            fail("numbers must be whole and not negative", operations[culprit])


def _scheduled_lots(problem: Problem, operations: Sequence[Operation]) -> dict[LotKey, ScheduledLot]:
    positions: dict[LotKey, list[int]] = defaultdict(list)
    for position, operation in enumerate(operations):
        positions[operation.order, operation.lot].append(position)
    for name, number in positions:
        order = problem.order_named.get(name)
        if order is None or _pieces(order, number) <= 0:
            fail("there is no such lot", (name, number))
    lots = {}
    for order in problem.orders:
        job_type = problem.job_type_named[order.job_type]
        for number, _ in enumerate(range(0, order.quantity, order.lot_size or order.quantity)):
            key = order.name, number
            started = problem.started_lots.get(key)
            route = _route(key, job_type, started, [operations[position] for position in positions.get(key, ())])
            if key in positions:
                lots[key] = ScheduledLot(order, started, route, positions[key])
    return {key: lots[key] for key in positions}


def _pieces(order: Order, lot: int) -> int:
    size = order.lot_size or order.quantity
    return min(size, order.quantity - lot * size)


def _route(key: LotKey, job_type: JobType, started: Started | None, operations: list[Operation]) -> Route:
    """The one route that the lot follows, through every step that it has left."""
    number = operations[0].route if operations else 0
    if started:
        number = started.route
    require(number < len(job_type.routes), "there is no such route", key)
    require({operation.route for operation in operations} <= {number}, "the lot leaves its route", key)
    route = job_type.routes[number]
    left = list(range(len(route.steps)))
    if started:
        left = [step for step in left if step not in started.done]
    steps = [operation.step for operation in operations]
    if steps != left:
        is_chain = not route.any_order and all(step.after is None for step in route.steps)
        require(not is_chain and sorted(steps) == left, "steps are missing, extra or out of order", key)
    return route


def _requirements(
    problem: Problem, operations: Sequence[Operation], lots: dict[LotKey, ScheduledLot], calendars: Calendars
) -> list[Requirement]:
    found: dict[int, Requirement] = {}
    alike: dict[tuple[str, int], dict[tuple[int, int, str], Requirement]] = defaultdict(dict)
    for (_, number), lot in lots.items():
        pieces = _pieces(lot.order, number)
        job_type = problem.job_type_named[lot.order.job_type]
        known = alike[job_type.name, pieces]
        for position in lot.positions:
            operation = operations[position]
            key = operation.route, operation.step, operation.machine
            if key not in known:
                known[key] = _requirement(problem, operation, job_type, pieces, calendars)
            found[position] = _resumed(known[key], operation, lot.started) if lot.started else known[key]
    return [found[position] for position in range(len(operations))]


def _requirement(
    problem: Problem, operation: Operation, job_type: JobType, pieces: int, calendars: Calendars
) -> Requirement:
    step = job_type.routes[operation.route].steps[operation.step]
    for option in step.options:
        if option.machine == operation.machine:
            break
    else:
        fail("the machine is no option of the step", operation)
    staying = [need.machine for need in step.all_needs if need.during != "setup"]
    calendar = calendars.of(option.machine, *staying)
    attended = _ticks(option, 0) if len(staying) < len(step.all_needs) else 0
    attended_calendar = (
        calendars.of(option.machine, *(need.machine for need in step.all_needs)) if attended else calendar
    )
    machine = problem.machine_named[option.machine]
    family = job_type.family or job_type.name
    return Requirement(step, machine, family, pieces, _ticks(option, pieces), calendar, attended, attended_calendar)


def _ticks(option: Option, pieces: int) -> int:
    """duration + per_piece × pieces, rounded up, in whole-number arithmetic."""
    fixed, fixed_divisor = option.duration.as_integer_ratio()
    each, each_divisor = option.per_piece.as_integer_ratio()
    total = fixed * each_divisor + each * pieces * fixed_divisor
    return -(-total // (fixed_divisor * each_divisor))


def _resumed(requirement: Requirement, operation: Operation, started: Started) -> Requirement:
    """A step that is under way stays where it is, is past its setup, and has only its remaining ticks to go."""
    for on in started.on:
        if on.step == operation.step:
            stays = (operation.machine, operation.unit, operation.start) == (on.machine, on.unit, 0)
            require(stays, "was running, and has moved", operation)
            return requirement._replace(
                ticks=on.remaining, attended=0, attended_calendar=requirement.calendar, running=True
            )
    return requirement
