"""Getting from a problem to its first schedules."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import islice

from solvers.collector import collector_paused
from solvers.engines.general.annealing.walker import Walker
from solvers.engines.general.dispatch.repair import in_old_turns, repair
from solvers.engines.general.dispatch.tuning import Tuner
from solvers.engines.general.sample import compiled_sample
from solvers.model.work import work_left
from solvers.problem import Problem
from solvers.search.state import Search
from solvers.shop.compiled import CompiledShop, copied
from solvers.shop.compiler import compile_shop
from solvers.shop.goals import for_objective, for_windows
from solvers.shop.kernel import new_random
from solvers.shop.latest import note_carefree_ends
from solvers.shop.plan import NOW, Plan, copy_of, new_plan
from solvers.shop.retiming import retime_all
from solvers.shop.schedules import latest_op, operations_of, placing_of, rebuild
from solvers.shop.tables import NONE
from solvers.shop.turns import load_turns

# Passes of the simulation that tune its rule, when `dispatch` is the whole solver.
TUNING_PASSES = 30
# Tries to get round pins and blocked lots, and the effort of each try's annealing for each op.
ATTEMPTS = 30
ATTEMPTS_WITH_ANNEALING = 6
EFFORT_AN_OP = 2000


def prepare(problem: Problem) -> None:
    _load_simulation()
    if problem.fixed or problem.started:
        load_annealing()
    if problem.people_with:
        _load_rosters()


@cache
def _load_simulation() -> None:
    compiled = compiled_sample()
    tuner = Tuner(compiled, for_objective(compiled), 0)
    tuner.try_rule()
    copy_of(compiled.shop, tuner.best)
    rebuild(compiled.shop, tuner.best, placing_of(compiled.shop, tuner.best))


@cache
def _load_rosters() -> None:
    shop = compiled_sample().shop
    empty = new_plan(shop)
    empty.nodes["mode"] = NONE
    retime_all(shop, empty)
    load_turns(shop, empty)


@cache
def load_annealing() -> None:
    compiled = compiled_sample()
    Walker(compiled, new_random(0)).prepare()
    note_carefree_ends(replace(compiled.shop, ops=copied(compiled.shop.ops)))


def run(problem: Problem, search: Search, *, first_only: bool = False) -> None:
    """The first schedule is finished whatever the time limit says."""
    compiled = compiled_for(search)
    if compiled is None:
        search.offer(())
        return
    if not first_plans(compiled, search) or first_only:
        return
    tuner = Tuner(compiled, for_objective(compiled), search.seed)
    for _ in range(TUNING_PASSES):
        if not search.stopped():
            tuner.step()
    if tuner.has_schedule:
        search.offer(operations_of(compiled, tuner.best))


@collector_paused()
def compiled_for(search: Search) -> CompiledShop | None:
    return search.once(compile_shop, search.once(work_left))


@collector_paused()
def first_plans(compiled: CompiledShop, search: Search) -> list[Plan]:
    """Offer a schedule from each starting point, once in a solve. A repair of the previous plan comes first."""
    plans = search.once(_plans_found)
    if plans or search.best is not None or search.cancelled():
        return plans
    tuner = Tuner(compiled, for_objective(compiled), search.seed)
    tuner.try_rule()
    if plan := repaired(compiled, search, tuner):
        plans.append(plan)
        search.offer(operations_of(compiled, in_old_turns(compiled, plan, math.inf)))
    # A repair with no news is the result, whatever else there is. With news it may be far worse than the rule's plan.
    is_kept = bool(search.findings.chosen and search.findings.chosen.is_unchanged and not search.has_time_to_offer())
    if not (plans and search.calm and (search.calm.only_repairs or is_kept)):
        attempts = _attempts(compiled, search, tuner, 1 if plans and search.calm else ATTEMPTS)
        for plan in islice(attempts, 1):
            plans.append(plan)
            search.offer(operations_of(compiled, plan))
    return plans


def repaired(compiled: CompiledShop, search: Search, tuner: Tuner | None) -> Plan | None:
    """The earlier plan, made to hold. The tuner's plan places the lots that are new."""
    if compiled.earlier is None or (compiled.earlier.turns == NONE).all():
        return None
    plan = repair(compiled, compiled.earlier, tuner.best if tuner and tuner.has_plan else None)
    return plan and with_windows_kept(compiled, search, plan)


def _plans_found(_: Problem) -> list[Plan]:
    return []


def _attempts(compiled: CompiledShop, search: Search, tuner: Tuner, attempts: int) -> Iterator[Plan]:
    for attempt in range(attempts):
        if attempt:
            if search.stopped():
                return
            tuner.try_by_chance()
        if tuner.has_schedule:
            yield tuner.best
        anneals = tuner.has_plan and attempts > 1 and attempt % (ATTEMPTS // ATTEMPTS_WITH_ANNEALING) == 0
        if anneals and (kept := with_windows_kept(compiled, search, tuner.best, attempt)):
            yield kept
        _explain(compiled, search, tuner.culprit)


def with_windows_kept(compiled: CompiledShop, search: Search, plan: Plan, attempt: int = 0) -> Plan | None:
    """The plan, annealed if need be until it misses no pin and no `by`."""
    if not plan.totals[NOW].excess:
        return plan
    walker = Walker(compiled, new_random(search.seed, attempt))
    walker.start(plan, for_windows(compiled))
    if walker.keep_windows(EFFORT_AN_OP * (len(compiled.shop.ops) + 100), search.stopped):
        return walker.plan
    _explain(compiled, search, latest_op(walker.best()))
    return None


def _explain(compiled: CompiledShop, search: Search, op: int) -> None:
    first_of_order = compiled.shop.orders[compiled.shop.ops[op].order].ops_from
    order, lot, _, _ = compiled.keys[op] or compiled.keys[first_of_order] or ("", 0, 0, 0)
    is_tied_down = compiled.problem.fixed or compiled.problem.started
    obstacle = "around the pinned and running work" if is_tied_down else "within its longest waits"
    search.explain(f"No way was found to finish order {order!r} lot {lot} {obstacle}.")
