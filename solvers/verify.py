"""The check that every schedule passes before anyone sees it.

It reads the problem's fields and works out everything else for itself, in `solvers.verification`: working time,
which step waits for which, changeovers and the objective. So a mistake in the solvers' rules is not repeated here.
"""

from collections import Counter, deque
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from solvers.collector import collector_paused
from solvers.problem import Problem
from solvers.result import Operation, Result
from solvers.verification import lots, machines, people, stock
from solvers.verification.cycle import steady_cycle_time
from solvers.verification.schedule import Schedule, read_schedule, require

REMEMBERED = 3


class Figures(NamedTuple):
    objective: int | Fraction
    makespan: int


def verify(problem: Problem, result: Result) -> None:
    """Raise VerificationError, naming the first broken rule, unless the schedule and its figures are right."""
    exact, makespan = verify_schedule(problem, result.operations)
    objective = int(exact) if exact.denominator == 1 else float(exact)
    require(result.makespan == makespan, f"the makespan is {makespan}", result.makespan)
    require(result.objective == objective, f"the objective is {objective}", result.objective)
    total_time = problem.repeat.cycles * (makespan + problem.repeat.setup) if problem.repeat else None
    require(result.total_time == total_time, "the total time is wrong", result.total_time)
    bound = result.lower_bound
    require(bound is not None and bound <= objective, "the lower bound is above the objective", bound)
    require((result.status == "optimal") == (bound == objective), "the status denies the bound", result.status)


@collector_paused()
def verify_schedule(problem: Problem, operations: Sequence[Operation]) -> Figures:
    """Return the exact objective and the makespan, or raise VerificationError with the first broken rule."""
    # A search returns one of the last schedules that it has had checked. A tuple cannot have changed since.
    passed: deque[tuple[Sequence[Operation], Figures]] = problem.memo.setdefault(Figures, deque(maxlen=REMEMBERED))
    for known, figures in tuple(passed):
        if known is operations:
            return figures
    figures = _checked(problem, operations)
    if isinstance(operations, tuple):
        passed.append((operations, figures))
    return figures


def _checked(problem: Problem, operations: Sequence[Operation]) -> Figures:
    schedule = read_schedule(problem, operations)
    lots.check(schedule)
    people.check(schedule)
    machines.check(schedule)
    stock.check(schedule)
    makespan = max(schedule.finishes.values(), default=0)
    if problem.objective == "weighted_tardiness":
        return Figures(_cost_of_missed_dates(schedule), makespan)
    if problem.objective == "cycle_time" and operations:
        return Figures(steady_cycle_time(schedule), makespan)
    return Figures(makespan, makespan)


def _cost_of_missed_dates(schedule: Schedule) -> Fraction:
    """An order with nothing left to do costs nothing."""
    ticks_by_weight: Counter[Decimal] = Counter()
    for name, finish in schedule.finishes.items():
        order = schedule.problem.order_named[name]
        if order.due is not None:
            weight = order.weight if finish > order.due else order.early_weight
            ticks_by_weight[weight] += abs(finish - order.due)
    return sum((Fraction(weight) * ticks for weight, ticks in ticks_by_weight.items()), Fraction(0))
