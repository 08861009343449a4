"""What a schedule means between its starts and ends: changeovers, pauses, batches, and the work of crews and people."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from solvers.model.clock import Span
from solvers.problem import Need, Problem, Step
from solvers.result import Operation, Stint


class Assistance(NamedTuple):
    """A crew's part in an operation. It holds its share from the operation's start `until` it goes."""

    machine: str
    share: Decimal
    until: int
    working_spans: list[Span]


class Attendance(NamedTuple):
    """A span for which a person works on an operation, or on the changeover before it."""

    person: str
    skill: str
    share: Decimal
    start: int
    end: int
    is_changeover: bool = False


class Timing(NamedTuple):
    operation: Operation
    step: Step
    pieces: int
    setup: int
    """Working ticks of changeover. Those of a batch count for its first operation."""
    setup_start: int
    """A changeover that needs nobody is done as late as it can be. Without one, this is the operation's start."""
    setup_spans: list[Span]
    working_spans: list[Span]
    crews: tuple[Assistance, ...] = ()
    """Those that work on it for a tick or more."""
    batch: tuple[Operation, ...] = ()
    """On a batch machine, all the operations that are treated together, itself included."""
    people: tuple[Attendance, ...] = ()
    """In the order of their starts."""

    @property
    def joins_batch(self) -> bool:
        """Whether an earlier timing already accounts for its machine's time."""
        return bool(self.batch) and self.batch[0] != self.operation

    @property
    def worked(self) -> int:
        return _length(self.working_spans)

    def loads(self) -> Iterator[tuple[str, int | Decimal]]:
        """The working ticks of one unit that it takes from its machine, crews and people. A batch counts once."""
        if not self.joins_batch:
            yield self.operation.machine, self.worked
        for crew in self.crews:
            yield crew.machine, crew.share * _length(crew.working_spans)
        for each in self.people:
            yield each.person, each.share * (each.end - each.start)


def changeovers(problem: Problem, operations: Iterable[Operation]) -> Iterator[int]:
    """The working ticks of changeover before each operation, in firing order. A batch's count for its first."""
    between = {machine.name: cache(machine.setup) for machine in problem.machines if machine.longest_changeover}
    family_of = cache(lambda order: problem.job_type_of(order).setup_family)
    batch_machines = problem.batch_machines
    last_on_unit: dict[tuple[str, int], Operation] = {}
    for operation in operations:
        if (machine := operation.machine) not in between:
            yield 0
            continue
        last = last_on_unit.get((machine, operation.unit))
        last_on_unit[machine, operation.unit] = operation
        if last is None:
            is_running = problem.running(operation.order, operation.lot, operation.step)
            family = None if is_running else problem.machine_named[machine].last_family
        elif machine in batch_machines:
            family = None if _batch_key(last) == _batch_key(operation) else family_of(last.order)
        else:
            family = None if last.order == operation.order and last.lot == operation.lot else family_of(last.order)
        yield between[machine](family, family_of(operation.order))


def timings(problem: Problem, operations: Iterable[Operation]) -> Iterator[Timing]:
    """One timing for each operation of a verified schedule, in its firing order."""
    operations = list(operations)
    batches = _batches(problem, operations)
    clocks = {machine.name: problem.clock(machine.name) for machine in problem.machines}

    @cache
    def steps_and_pieces(order: str, number: int, route: int) -> tuple[tuple[Step, ...], int]:
        return problem.routes_of(order, number)[route].steps, problem.order_named[order].pieces(number)

    for operation, setup in zip(operations, changeovers(problem, operations), strict=True):
        order, lot, route, number, machine, _, start, end = operation[:8]
        batch = batches.get(_batch_key(operation), ()) if batches else ()
        setup_start = clocks[machine].latest_start(start, setup) if setup else start
        setup_spans = clocks[machine].working_spans(setup_start, start) if setup else []
        if operation.changeover_stints:
            setup_spans = _joined(stint[:2] for stint in operation.changeover_stints)
            setup_start = setup_spans[0][0]
        steps, pieces = steps_and_pieces(order, lot, route)
        step = steps[number]
        spans, crews = (
            _work(problem, step, operation) if step.needs else (clocks[machine].working_spans(start, end), ())
        )
        people = tuple(_people(problem, step, operation)) if operation.stints or operation.changeover_stints else ()
        pieces = step.pieces_of(pieces)
        yield Timing(operation, step, pieces, setup, setup_start, setup_spans, spans, crews, batch, people)


def _batch_key(operation: Operation) -> tuple[str, int, int, int]:
    return operation.machine, operation.unit, operation.start, operation.end


def _batches(
    problem: Problem, operations: Iterable[Operation]
) -> dict[tuple[str, int, int, int], tuple[Operation, ...]]:
    members = defaultdict(list)
    for operation in operations:
        if operation.machine in problem.batch_machines:
            members[_batch_key(operation)].append(operation)
    return {key: tuple(batch) for key, batch in members.items()}


def _work(problem: Problem, step: Step, operation: Operation) -> tuple[list[Span], tuple[Assistance, ...]]:
    """When the operation works, and when each of its crews does."""
    attended_until = _attended_until(problem, step, operation)
    if operation.stints:
        spans = _joined(stint[:2] for stint in operation.stints)
        attended = [(start, min(end, attended_until)) for start, end in spans if start < attended_until]
    else:
        attended = problem.clock(operation.machine, *step.crew_names).working_spans(operation.start, attended_until)
        staying = [need.machine for need in step.crews if not need.setup_only]
        rest = problem.clock(operation.machine, *staying).working_spans(attended_until, operation.end)
        spans = _joined(attended + rest)
    crews = [
        Assistance(need.machine, need.share, attended_until, attended)
        if need.setup_only
        else Assistance(need.machine, need.share, operation.end, spans)
        for need in step.crews
    ]
    return spans, tuple(crew for crew in crews if crew.working_spans)


def _attended_until(problem: Problem, step: Step, operation: Operation) -> int:
    """When the crews and people go that are needed for the setup alone."""
    option = step.option_on(operation.machine)
    has_setter = any(need.setup_only for need in step.needs)
    if not option or not has_setter or problem.running(operation.order, operation.lot, operation.step):
        return operation.start
    left = option.ticks(0)
    for start, end, _ in operation.stints:
        if left <= end - start:
            return start + left
        left -= end - start
    return problem.clock(operation.machine, *step.crew_names).finish(operation.start, left)


def _people(problem: Problem, step: Step, operation: Operation) -> Iterator[Attendance]:
    def attending(stint: Stint, needs: Iterable[Need], is_changeover: bool) -> Iterator[Attendance]:
        for person, need in zip(stint.people, needs, strict=True):
            yield Attendance(person, need.skill, need.share, stint.start, stint.end, is_changeover)

    for stint in operation.changeover_stints:
        yield from attending(stint, step.changeover_needs, True)
    attended_until = _attended_until(problem, step, operation)
    for stint in operation.stints:
        needs = [need for need in step.skills if stint.start < attended_until or not need.setup_only]
        yield from attending(stint, needs, False)


def _joined(spans: Iterable[Span]) -> list[Span]:
    """Spans that touch become one."""
    joined: list[Span] = []
    for start, end in spans:
        if joined and joined[-1][1] == start:
            joined[-1] = joined[-1][0], end
        else:
            joined.append((start, end))
    return joined


def _length(spans: Iterable[Span]) -> int:
    return sum(end - start for start, end in spans)
