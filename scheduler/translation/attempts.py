"""Solving a run's problem until its schedule is true. Three results call for another attempt, on a changed problem."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from scheduler.errors import Invalid
from scheduler.translation.horizon import MAX_YEARS, furthest_horizon, with_closed_time
from scheduler.translation.notices import listed
from scheduler.translation.reading import grid_of, horizon_of, label_of
from solvers.problem import Problem
from solvers.replay.stock import pegs
from solvers.result import Operation, Result


class Attempt(NamedTuple):
    problem: Problem
    result: Result
    notices: list[str]


def solve_within_calendars(problem: Problem, solve: Callable[[Problem], Result]) -> Attempt:
    """The last problem and its result. Raises Invalid if no order can be made within the furthest horizon."""
    notices: list[str] = []
    while True:
        result = solve(problem)
        changed = _within_reach(problem, result, notices) if result.has_schedule else _less_frozen(problem, notices)
        if changed is None:
            return Attempt(problem, result, notices)
        problem = changed


def _within_reach(problem: Problem, result: Result, notices: list[str]) -> Problem | None:
    """Beyond its horizon the solver saw no closed time, so a schedule that ends there is untrue."""
    grid = grid_of(problem)
    furthest = furthest_horizon(grid)
    horizon = horizon_of(problem) or furthest
    makespan = result.makespan or 0
    if makespan <= horizon:
        return None
    if makespan <= furthest:
        # The overrun was worked around the clock, and takes about five times as long on a single shift.
        return with_closed_time(problem, min(furthest, 2 * horizon + 5 * (makespan - horizon)))

    beyond = _with_dependants(problem, result.operations, {op.order for op in result.operations if op.end > furthest})
    names = listed([order.name for order in problem.orders if order.name in beyond])
    advice = "Look for a mistyped date or quantity, a machine that stays down, or a calendar that has ended."
    if len(beyond) == len(problem.orders):
        raise Invalid(f"These orders would take more than {MAX_YEARS} years: {names}. {advice}")
    notices.append(f"These orders would take more than {MAX_YEARS} years, and are left out: {names}. {advice}")
    return _without(problem, beyond)


def _with_dependants(problem: Problem, operations: Sequence[Operation], orders: set[str]) -> set[str]:
    """These orders, and all that take what they give, directly or through others."""
    for peg in sorted(pegs(problem, operations), key=lambda peg: peg.taker):
        if peg.giver is not None and operations[peg.giver].order in orders:
            orders.add(operations[peg.taker].order)
    return orders


def _without(problem: Problem, names: Collection[str]) -> Problem:
    orders = (order for order in problem.orders if order.name not in names)
    return problem.replace(
        orders=tuple(order.replace(after=tuple(one for one in order.after if one not in names)) for order in orders),
        started=tuple(started for started in problem.started if started.order not in names),
        fixed=tuple(pin for pin in problem.fixed if pin.order not in names),
    )


def _less_frozen(problem: Problem, notices: list[str]) -> Problem | None:
    """Frozen work leaves a pinned operation its own place, but may leave the rest of that lot no way there or onwards.

    Only a solver can tell. The window gives way from the earliest pinned time on, and then altogether. The moves that
    a replan has inherited give way last. None if nothing is left to let go.
    """
    held = [pin for pin in problem.fixed if pin.reason != "frozen"]
    frozen = [pin for pin in problem.fixed if pin.reason == "frozen"]
    earliest = min((pin.start for pin in held if pin.start is not None), default=0)
    released = [pin for pin in frozen if pin.start is None or pin.start >= earliest] or frozen
    words = "left the frozen window to make way for the pins"
    is_repair = problem.previous is not None and problem.previous.tolerance >= 1
    if not released and not is_repair:
        released = [pin for pin in held if pin.reason == "move"]
        words = "were moved, but no schedule holds them there"
    if not released:
        return None
    notices.append(
        f"These {words}: {listed([label_of(problem, p.order, p.lot, p.route or 0, p.step) for p in released])}."
    )
    gone = set(map(id, released))
    return problem.replace(fixed=tuple(pin for pin in problem.fixed if id(pin) not in gone))
