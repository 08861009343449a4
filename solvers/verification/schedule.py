"""A schedule matched with its problem: each lot's operations, and what the problem asks of each operation."""

from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple, NoReturn

from solvers.errors import VerificationError
from solvers.problem import Machine, Need, Option, Order, Problem, Route, Started, Step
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
    option: Option
    skills: tuple[Need, ...]
    running: bool = False


class ScheduledLot(NamedTuple):
    order: Order
    started: Started | None
    route: Route
    pieces: int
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


def has_changeovers(machine: Machine) -> bool:
    return bool(machine.setups or machine.setup_matrix or machine.default_setup)


def batch_of(operation: Operation) -> BatchKey:
    return operation.machine, operation.unit, operation.start, operation.end


def end_of_setup(operation: Operation, requirement: Requirement) -> int:
    """When the setup's crews go."""
    if operation.stints:
        left = requirement.attended
        for start, end, _ in operation.stints:
            if left <= end - start:
                return start + left
            left -= end - start
    calendar = requirement.attended_calendar
    unbroken = operation.start + requirement.attended
    if unbroken <= calendar.open_until(operation.start):
        return unbroken
    return calendar.time_after(operation.start, requirement.attended, operation.end)


def worked_by(operation: Operation, requirement: Requirement, time: int) -> int:
    """The working ticks that the operation has had by then."""
    time = max(operation.start, min(time, operation.end))
    if operation.stints:
        return sum(max(0, min(time, end) - start) for start, end, _ in operation.stints)
    alone = end_of_setup(operation, requirement)
    attended = requirement.attended_calendar.worked(operation.start, min(time, alone))
    return attended + requirement.calendar.worked(alone, max(time, alone))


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
    calendars = problem.memo.setdefault(Calendars, Calendars(problem))
    requirements = _requirements(problem, operations, lots, calendars)
    batches: dict[BatchKey, list[int]] = defaultdict(list)
    if batch_machines := {machine.name for machine in problem.machines if machine.batch_size}:
        for position, operation in enumerate(operations):
            if operation.machine in batch_machines:
                batches[batch_of(operation)].append(position)
    finishes = dict(sorted(map(attrgetter("order", "end"), operations), key=itemgetter(1)))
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
    sizes = {order.name: _lot_sizes(order) for order in problem.orders}
    for name, number in positions:
        if number >= len(sizes.get(name, ())):
            fail("there is no such lot", (name, number))
    lots = {}
    for order in problem.orders:
        usual = problem.job_type_named[order.job_type].routes
        for number, pieces in enumerate(sizes[order.name]):
            key = order.name, number
            started = problem.started_lots.get(key)
            routes = (order.lots and order.lots[number].routes) or usual
            own = positions.get(key, [])
            lots[key] = ScheduledLot(order, started, _route(key, routes, started, operations, own), pieces, own)
    return {key: lots[key] for key in positions}


def _lot_sizes(order: Order) -> list[int]:
    if order.lots:
        return [lot.pieces for lot in order.lots]
    full, rest = divmod(order.quantity, order.lot_size or order.quantity)
    return [order.lot_size or order.quantity] * full + [rest] * (rest > 0)


def _route(
    key: LotKey, routes: Sequence[Route], started: Started | None, operations: Sequence[Operation], positions: list[int]
) -> Route:
    """The one route that the lot follows, through every step that it has left."""
    number = operations[positions[0]].route if positions else 0
    if started:
        number = started.route
    if number >= len(routes):
        fail("there is no such route", key)
    steps = []
    for position in positions:
        operation = operations[position]
        if operation.route != number:
            fail("the lot leaves its route", key)
        steps.append(operation.step)
    route = routes[number]
    left = list(range(len(route.steps)))
    if started:
        left = [step for step in left if step not in started.done]
    if steps != left:
        is_chain = not route.any_order and all(step.after is None for step in route.steps)
        require(not is_chain and sorted(steps) == left, "steps are missing, extra or out of order", key)
    return route


def _requirements(
    problem: Problem, operations: Sequence[Operation], lots: dict[LotKey, ScheduledLot], calendars: Calendars
) -> list[Requirement]:
    found: list[Any] = [None] * len(operations)
    for lot in lots.values():
        job_type = problem.job_type_named[lot.order.job_type]
        family = job_type.family or job_type.name
        # A route keeps its requirements for the next schedule, and for an edited problem that has the same machines.
        machines, alike = lot.route.memo.get(Requirement, ((), {}))
        if machines is not problem.machines:
            _, alike = lot.route.memo[Requirement] = problem.machines, {}
        known = alike.setdefault((family, lot.pieces), {})
        for position in lot.positions:
            operation = operations[position]
            key = operation.step, operation.machine
            requirement = known.get(key)
            if requirement is None:
                requirement = known[key] = _requirement(problem, operation, lot, family, calendars)
            found[position] = _resumed(requirement, operation, lot.started) if lot.started else requirement
    return found


def _requirement(
    problem: Problem, operation: Operation, lot: ScheduledLot, family: str, calendars: Calendars
) -> Requirement:
    step = lot.route.steps[operation.step]
    for option in step.options:
        if option.machine == operation.machine:
            break
    else:
        fail("the machine is no option of the step", operation)
    machine = problem.machine_named[option.machine]
    pieces = lot.pieces if step.pieces is None else step.pieces
    ticks = _ticks(option, pieces)
    needs = step.needs
    if not needs:
        calendar = calendars.of(machine.name)
        return Requirement(step, machine, family, pieces, ticks, calendar, 0, calendar, option, ())
    crews = [need for need in needs if need.machine]
    calendar = calendars.of(machine.name, *(need.machine for need in crews if need.during != "setup"))
    attended = _ticks(option, 0) if any(need.during == "setup" for need in needs) else 0
    attended_calendar = calendars.of(machine.name, *(need.machine for need in crews)) if attended else calendar
    skills = tuple(need for need in needs if need.skill)
    return Requirement(step, machine, family, pieces, ticks, calendar, attended, attended_calendar, option, skills)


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
