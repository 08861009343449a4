"""The solves behind a quote. They run in a solving process, so this imports no Django."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from solvers.problem import Pin, Planned, Previous, Problem
from solvers.result import Operation, Result
from solvers.service import Options, solve
from solvers.shop.objective import order_finishes

SECONDS_A_SOLVE = 0.3
PRIORITY = 1000  # How many ticks of one order's delay a tick of a more important one's is worth.


class QuotedFinishes(NamedTuple):
    """Finishes by order, in ticks. `planned` is without the quoted order, and no sooner than published."""

    planned: dict[str, int]
    finish: int
    rushed: dict[str, int]
    reach: int  # The last tick that any of its schedules uses.


def answer(problem: Problem, name: str, published: Mapping[str, int], workers: int | None) -> QuotedFinishes | str:
    """When order `name` can be finished, or why no schedule was found. `published` has the promised finishes."""

    def solved(**parts: Any) -> Result:
        changed = Problem.model_construct(**(_parts(problem) | parts))
        return solve(changed, Options(time_limit=SECONDS_A_SOLVE, workers=workers))

    def repaired(plan: Previous | None, **parts: Any) -> Result:
        return solved(previous=plan and plan.model_copy(update={"tolerance": Decimal(1)}), **parts)

    quoted = problem.order_named[name]
    others = tuple(order for order in problem.orders if order is not quoted)

    # The published plan, repaired for what has happened since.
    base = repaired(problem.previous, orders=others)
    if not base.has_schedule:
        return base.message or ""
    places = tuple(Planned.model_construct(**_place(op)) for op in base.operations)
    plan = (problem.previous or Previous(operations=())).model_copy(update={"operations": places})
    planned = {order: max(tick, published.get(order, 0)) for order, tick in order_finishes(base.operations).items()}

    # Rushed, it outweighs all other orders together. Planning afresh finds its date, and a replan who slips for that.
    soonest = quoted.model_copy(update={"due": 0, "weight": Decimal(1)})
    outweighs = PRIORITY * max(Decimal(1), sum((order.weight for order in others), Decimal(0)))
    urgent = soonest.model_copy(update={"weight": outweighs})
    afresh = solved(previous=None, orders=(*others, urgent))
    due = order_finishes(afresh.operations).get(name, 0)
    rushed = solved(previous=plan, orders=(*others, urgent.model_copy(update={"due": due})))

    # Otherwise it takes the gaps that the plan leaves, or those that open where other orders have time to spare.
    promise = {"weight": Decimal(PRIORITY), "early_weight": Decimal(0)}
    promised = tuple(order.model_copy(update={"due": planned.get(order.name), **promise}) for order in others)
    in_gaps = repaired(plan, orders=(*promised, soonest), fixed=_all_pinned(problem, base.operations))
    making_room = repaired(plan, orders=(*promised, soonest))

    results = [result for result in (in_gaps, making_room, rushed) if result.has_schedule]
    outcomes = [order_finishes(result.operations) for result in results]
    harmless = [finishes for finishes in outcomes if all(finishes[order] <= planned[order] for order in planned)]
    if not harmless:
        return "No place was found for it that leaves every other order as planned."
    finish = min(finishes[name] for finishes in harmless)
    fastest = min(harmless + outcomes, key=lambda finishes: finishes[name])
    return QuotedFinishes(planned, finish, fastest, reach=max(result.makespan or 0 for result in results))


def _parts(problem: Problem) -> dict[str, Any]:
    return {name: getattr(problem, name) for name in Problem.model_fields}


def _place(operation: Operation) -> dict[str, Any]:
    return {name: getattr(operation, name) for name in ("order", "lot", "route", "step", "machine", "unit", "start")}


def _all_pinned(problem: Problem, operations: Iterable[Operation]) -> tuple[Pin, ...]:
    return tuple(
        Pin.model_construct(**_place(op)) for op in operations if not problem.running(op.order, op.lot, op.step)
    )
