"""Packing, the relaxed shop and windows: each search's plans must keep every rule of the whole shop."""

import numpy as np
import pytest

from solvers.engines.general.dispatch.tuning import Tuner
from solvers.engines.general.packing.packer import Packer, can_pack
from solvers.engines.general.plant import bottlenecks, cooling
from solvers.engines.general.plant.team import Team
from solvers.engines.pacing import Cooling
from solvers.problem import Planned, Previous
from solvers.search.catalog import PLANT
from solvers.search.state import Search
from solvers.shop.compiler import compile_shop
from solvers.shop.goals import for_objective
from solvers.shop.kernel import new_random
from solvers.shop.plan import NOW
from solvers.shop.schedules import operations_of
from solvers.verify import verify_schedule
from tests.solvers.generate import random_problem
from tests.solvers.shops import shop, step


def dispatched(problem):
    compiled = compile_shop(problem)
    tuner = Tuner(compiled, for_objective(compiled), 0)
    tuner.try_rule()
    return compiled, tuner.best if tuner.has_schedule else None


def test_an_op_drops_into_the_gap_before_a_pin():
    # By priority the long op comes first, and has to go behind the pin. The short one then fits before it.
    jobs = {"long": [step("bench", 6)], "short": [step("bench", 3)], "pinned": [step("bench", 2)]}
    compiled, plan = dispatched(shop(jobs, fixed=[{"order": "pinned", "lot": 0, "step": 0, "start": 4}]))
    packer = Packer(compiled, plan.nodes["mode"], new_random(0))
    packer.start(np.arange(3))
    assert packer.starts.tolist() == [6, 0, 4]


def test_the_bottleneck_is_the_machine_that_late_orders_queue_for():
    jobs = {name: [step(f"saw {name}", 1), step("oven", 10), step(f"bench {name}", 1)] for name in "ABCD"}
    problem = shop(jobs, orders={name: {"due": 12} for name in jobs}, objective="weighted_tardiness")
    compiled, plan = dispatched(problem)
    is_kept = bottlenecks.bottlenecks_of(compiled, [plan], [0.9])
    assert [machine.name for machine, kept in zip(problem.machines, is_kept, strict=True) if kept] == ["oven"]


def test_a_relaxed_shop_loses_no_op_that_a_previous_plan_had_on_another_machine():
    either = {"options": [{"machine": saw, "duration": 2} for saw in ("old", "new")]}
    jobs = {name: [either, step("oven", 10)] for name in "ABCDEF"}
    problem = shop(jobs, orders={name: {"due": 12} for name in jobs}, objective="weighted_tardiness")
    planned = [Planned(order=name, lot=0, step=0, machine="new", start=0) for name in jobs]
    compiled, plan = dispatched(problem.replace(previous=Previous(operations=tuple(planned))))
    team = Team(compiled, Search(problem, time_limit=600, parameters={"iterations": 20_000}))
    loose = bottlenecks.relaxed(compiled, plan, np.array([one.name == "oven" for one in problem.machines]), 0)
    guide = cooling.anneal(team, bottlenecks.carried_over(loose.shop, plan), team.goal, 1, Cooling(3, 1), loose)
    # The oven ends an order at 12, 22, ... 62.
    assert team.goal.objective(guide) == 10 + 20 + 30 + 40 + 50


@pytest.mark.parametrize("seed", range(30))
def test_every_search_keeps_every_rule(seed, monkeypatch):
    monkeypatch.setattr(cooling, "SMALLEST_WINDOW", 2)
    problem = random_problem(seed, PLANT.features, orders=5)
    if compile_shop(problem) is None or (found := dispatched(problem))[1] is None:
        return
    compiled, first = found
    team = Team(compiled, Search(problem, time_limit=600, workers=2, parameters={"iterations": 4000}))
    plans = [cooling.anneal(team, first, team.goal, 0.4, Cooling(3, 1))]
    if can_pack(compiled.shop):
        packer = Packer(compiled, first.nodes["mode"], new_random(seed))
        packer.start(first.nodes["start"])
        packer.anneal(30, team.goal.scale)
        plans.append(packer.plan())
    facts = compiled.shop.facts
    if not (facts.has_blocking or facts.permutation):
        is_kept = np.array([number % 2 and not machine.skills for number, machine in enumerate(problem.machines)], bool)
        loose = bottlenecks.relaxed(compiled, first, is_kept, 0.3)
        if start := bottlenecks.carried_over(loose.shop, first):
            guide = cooling.anneal(team, start, team.goal, 0.8, Cooling(3, 1), loose)
            exact = bottlenecks.carried_over(loose.shop, guide)
            assert exact is None or team.goal.objective(exact) <= team.goal.objective(guide) + 1e-6
            plans.append(bottlenecks.subordinated(compiled, loose, guide, team.goal, team.workers[0], 0.81))
    for plan in plans:
        if plan and not plan.totals[NOW].excess:
            assert verify_schedule(problem, operations_of(compiled, plan)).objective == pytest.approx(
                team.goal.objective(plan)
            )
