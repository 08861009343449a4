"""The check that every result passes before anyone sees it. It shares no scheduling logic with the solvers."""

from collections import defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from solvers.errors import VerificationError
from solvers.problem import Lot, Problem
from solvers.result import Operation, Result
from solvers.shop.objective import order_finishes, plain, score, total_time
from solvers.shop.timeline import setup_before, step_of

LotKey = tuple[str, int]
Lots = dict[LotKey, list[Operation]]


def verify(problem: Problem, result: Result) -> None:
    """Raise VerificationError, naming the first broken rule, unless the schedule and its figures are right."""
    verify_schedule(problem, result.operations)
    objective, makespan = score(problem, result.operations)
    _require(result.makespan == makespan, f"the makespan is {makespan}", result.makespan)
    _require(result.objective == plain(objective), f"the objective is {plain(objective)}", result.objective)
    _require(result.total_time == total_time(problem, makespan), "the total time is wrong", result.total_time)
    bound = result.lower_bound
    _require(bound is not None and bound <= plain(objective), "the lower bound is above the objective", bound)
    _require((result.status == "optimal") == (bound == result.objective), "the status denies the bound", result.status)


def verify_schedule(problem: Problem, operations: Sequence[Operation]) -> None:
    lots: Lots = defaultdict(list)
    for operation in operations:
        numbers = operation[1:4] + operation[5:]
        _require(all(type(n) is int and n >= 0 for n in numbers), "numbers must be whole and not negative", operation)
        lots[operation.order, operation.lot].append(operation)
    strays = lots.keys() - {(lot.order.name, lot.number) for lot in problem.lots}
    _require(not strays, "there is no such lot", sorted(strays)[:3])
    finishes = order_finishes(operations)
    for lot in problem.lots:
        _check_lot(problem, lot, lots[lot.order.name, lot.number], finishes)
    _check_units(problem, operations, lots)
    _check_needs(problem, operations)
    _check_pins(problem, lots)
    if problem.permutation:
        _check_permutation(operations)


def _require(holds: object, rule: str, culprit: object) -> None:
    if not holds:
        raise VerificationError(f"{rule}: {culprit}")


def _check_lot(problem: Problem, lot: Lot, operations: list[Operation], finishes: dict[str, int]) -> None:
    key = lot.order.name, lot.number
    started = problem.started_lots.get(key)
    index = started.route if started else operations[0].route if operations else 0
    _require(index < len(lot.job_type.routes), "there is no such route", key)
    _require(all(operation.route == index for operation in operations), "the lot leaves its route", key)
    route, steps = lot.job_type.routes[index], [operation.step for operation in operations]
    left = [step for step in range(len(route.steps)) if not started or step not in started.done]
    _require((sorted(steps) if route.any_order else steps) == left, "steps are missing, extra or out of order", key)
    if not operations:
        return
    first = operations[0]
    if started:
        _require(first.start >= started.ready, "starts before its lot is ready", first)
        _require(all(first.step == on.step for on in started.running), "the running step is not the first", first)
    else:
        _require(first.start >= lot.order.release, "starts before its release", first)
        complete = max((finishes.get(name, 0) for name in lot.order.after), default=0)
        _require(first.start >= complete, "starts before an order that it comes after is complete", first)
    for operation, following in zip(operations, [*operations[1:], None], strict=True):
        _check_work(problem, operation, lot.pieces)
        _check_handover(problem, operation, following)


def _check_work(problem: Problem, operation: Operation, pieces: int) -> None:
    step, start, end = step_of(problem, operation), operation.start, operation.end
    option = step.option_on(operation.machine)
    if option is None:
        raise VerificationError(f"the machine is no option of the step: {operation}")
    _require(operation.unit < problem.machine_named[operation.machine].capacity, "there is no such unit", operation)
    if on := problem.running(operation.order, operation.lot, operation.step):
        _require((operation.machine, operation.unit, start) == (on.machine, on.unit, 0), "was running", operation)
    ticks = on.remaining if on else option.ticks(pieces)
    clock = problem.clock(operation.machine, *step.needs)
    _require(start <= end and clock.worked(start, end) == ticks, "the working time is wrong", operation)
    if ticks:
        _require(on or clock.next_open(start) == start, "starts in downtime", operation)
        _require(clock.next_open(end - 1) == end - 1, "ends in downtime", operation)
    _require(end - start == ticks or (ticks and (on or step.pausable)), "pauses but may not", operation)


def _check_handover(problem: Problem, operation: Operation, following: Operation | None) -> None:
    leave = operation.end
    if following:
        _require(following.start >= leave + step_of(problem, operation).wait, "the next step is too early", operation)
        if problem.machine_named[operation.machine].blocking:
            leave = following.start
    _require(operation.leave == leave, "leaves its unit at the wrong time", operation)


def _check_units(problem: Problem, operations: Sequence[Operation], lots: Lots) -> None:
    """Replay the firing order. A lot gives up a blocking unit only once it is on its next, so a swap fails."""
    for earlier, later in pairwise(operations):
        _require(earlier.start <= later.start, "is not in firing order", later)
    last: dict[tuple[str, int], Operation] = {}
    latest_of_lot: dict[LotKey, Operation] = {}
    for operation in operations:
        lot, previous = (operation.order, operation.lot), last.get((operation.machine, operation.unit))
        latest_of_lot[lot] = last[operation.machine, operation.unit] = operation
        if previous:
            other = previous.order, previous.lot
            _require(previous.leave <= operation.start, "overlaps another operation", operation)
            is_held = latest_of_lot[other] is previous and previous is not lots[other][-1]
            is_blocking = problem.machine_named[operation.machine].blocking
            _require(not (is_blocking and is_held), "its unit is still held (a swap or deadlock)", operation)
            _require(not problem.running(*lot, operation.step), "a running step is not its unit's first", operation)
        if setup := setup_before(problem, previous, operation):
            room = problem.clock(operation.machine).worked(previous.leave if previous else 0, operation.start)
            _require(room >= setup, "has no room for its setup", operation)


def _check_needs(problem: Problem, operations: Sequence[Operation]) -> None:
    changes: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for operation in operations:
        for name in step_of(problem, operation).needs:
            changes[name] += (operation.start, 1), (operation.end, -1)
    for operation in operations:
        if operation.machine in changes:
            changes[operation.machine] += (operation.start, 1), (operation.leave, -1)
    for name, events in changes.items():
        load, capacity = 0, problem.machine_named[name].capacity
        for time, change in sorted(events):
            load += change
            _require(load <= capacity, "is needed beyond its capacity", (name, time))


def _check_pins(problem: Problem, lots: Lots) -> None:
    for pin in problem.fixed:
        wanted = pin.model_dump(exclude_none=True).items()
        kept = any(wanted <= operation._asdict().items() for operation in lots[pin.order, pin.lot])
        _require(kept, "the pin is not kept", pin)


def _check_permutation(operations: Sequence[Operation]) -> None:
    """One sequence must explain every machine's. Started lots are missing from the machines that they have passed."""
    sequence: TopologicalSorter[LotKey] = TopologicalSorter()
    last: dict[str, LotKey] = {}
    for operation in operations:
        if operation.machine in last:
            sequence.add((operation.order, operation.lot), last[operation.machine])
        last[operation.machine] = operation.order, operation.lot
    try:
        sequence.prepare()
    except CycleError as error:
        raise VerificationError(f"the machines see different sequences: {error.args[1]}") from None
