"""A schedule that stays compiled, so that each edit to its problem is repaired quickly and on a budget of work."""

import copy
import math
from collections.abc import Callable, Sequence

import numpy as np

from solvers.collector import collector_paused
from solvers.edits import staying_near
from solvers.engines.general.dispatch.solver import load_annealing, prepare, repaired
from solvers.engines.general.dispatch.tuning import Tuner
from solvers.engines.general.plant import solver as plant
from solvers.engines.general.plant.polishing import polished
from solvers.problem import Problem
from solvers.result import Operation, Result, Status
from solvers.search.calm import price_in_a_repair
from solvers.search.state import Search
from solvers.shop.compiled import CompiledShop, EarlierPlan
from solvers.shop.compiler import compile_shop
from solvers.shop.goals import for_objective
from solvers.shop.objective import plain, total_time
from solvers.shop.patching import not_before, with_dates, with_pins
from solvers.shop.plan import Plan, new_plan
from solvers.shop.schedules import operations_of, rebuild
from solvers.shop.tables import NONE
from solvers.verify import verify_schedule

# Where no repair holds, the whole engine is asked. Its search is on a budget too, so this is only a cap.
LONGEST_SECONDS = 20


class Workbench:
    """Safe to share between threads. Equal edits, efforts and seeds give equal results on any machine."""

    @collector_paused()
    def __init__(self, problem: Problem, operations: Sequence[Operation], horizon: int = 1440) -> None:
        """`operations` are a schedule for the problem. Disturbing one within `horizon` ticks costs most."""
        prepare(problem)
        load_annealing()
        self._horizon = horizon
        self._problem = problem
        self._compiled = compile_shop(problem)
        self._stand_on(operations)

    def after(self, problem: Problem, operations: Sequence[Operation]) -> "Workbench":
        """The bench for another schedule, such as a draft's. The same problem is not compiled again."""
        if problem is not self._problem:
            return Workbench(problem, operations, self._horizon)
        bench = copy.copy(self)
        bench._stand_on(operations)
        return bench

    @collector_paused()
    def _stand_on(self, operations: Sequence[Operation]) -> None:
        """Find the ops that wait on purpose, as for a release. Only they are kept from starting sooner."""
        self._operations = operations
        self._objective = -math.inf
        self._last_edit: tuple[CompiledShop, EarlierPlan] | None = None
        self._earlier = self._compiled and self._compiled.read(operations)
        if (
            self._compiled
            and self._earlier
            and len(operations) == np.count_nonzero(self._earlier.placing.modes != NONE)
        ):
            shop = self._compiled.near(self._earlier, self._horizon).shop
            placing = self._earlier.placing
            plan = new_plan(shop)
            if rebuild(shop, plan, placing._replace(holds=np.maximum(0, placing.starts)), drops_idle_holds=True):
                np.maximum(placing.holds, plan.nodes["hold"], out=placing.holds)
                self._objective = for_objective(self._compiled).objective(plan)

    @collector_paused()
    def repair(
        self,
        edited: Problem,
        effort: float = 1.0,
        seed: int = 0,
        hold_before: int = 0,
        is_calm: bool = True,
        should_stop: Callable[[], bool] | None = None,
    ) -> Result:
        """A verified schedule for the edited problem, as near to the bench's as pays.

        An `effort` of 1 is about a quarter of a second's work, and 0 only makes the schedule hold. Nothing is moved
        to before the tick `hold_before`. Unless it `is_calm`, the search may disturb anything for any gain.
        """
        search = Search(edited, time_limit=math.inf, seed=seed, should_stop=should_stop)
        for compile_edited in (self._with_more_pins, self._compiled_again):
            if (found := compile_edited(edited)) is None:
                continue
            compiled, earlier = found
            if hold_before:
                is_past = (earlier.placing.turns != NONE) & (earlier.placing.starts < hold_before)
                compiled = not_before(compiled, np.where(is_past, earlier.placing.starts, hold_before))
            compiled = compiled.near(earlier, self._horizon)
            has_more_pins = compile_edited == self._with_more_pins
            # A move that costs nothing is no reason to change anything else.
            enough = self._objective if has_more_pins and is_calm else -math.inf
            if plan := self._repaired(compiled, search, effort, is_calm, enough):
                operations = operations_of(compiled, plan)
                if not has_more_pins or _has_units_as_pinned(edited, operations):
                    return _result(search, operations)
        return self._solved(edited, seed, should_stop)

    def _with_more_pins(self, edited: Problem) -> tuple[CompiledShop, EarlierPlan] | None:
        problem = self._problem
        others = (name for name in Problem.model_fields if name != "fixed")
        if any(getattr(edited, name) is not getattr(problem, name) for name in others):
            return None
        old = set(map(id, problem.fixed))
        added = [pin for pin in edited.fixed if id(pin) not in old]
        if not self._compiled or not self._earlier or len(edited.fixed) != len(old) + len(added):
            return None
        if (compiled := with_pins(self._compiled, edited, added)) is None:
            return None
        placing = self._earlier.placing
        is_open = (compiled.shop.ops["modes_from"] <= placing.modes) & (placing.modes < compiled.shop.ops["modes_to"])
        return compiled, self._earlier._replace(placing=placing._replace(modes=np.where(is_open, placing.modes, NONE)))

    def _compiled_again(self, edited: Problem) -> tuple[CompiledShop, EarlierPlan] | None:
        if (last := self._last_edit) and (compiled := with_dates(last[0], edited)):
            return compiled, last[1]
        if (compiled := compile_shop(edited)) is None:
            return None
        earlier = compiled.read(self._operations)
        if self._compiled and self._earlier:
            holds = self._earlier.placing.holds
            for old in np.flatnonzero(holds).tolist():
                if (key := self._compiled.keys[old]) in compiled.op_numbers:
                    earlier.placing.holds[compiled.op_numbers[key]] = holds[old]
        self._last_edit = compiled, earlier
        return compiled, earlier

    def _repaired(
        self, compiled: CompiledShop, search: Search, effort: float, is_calm: bool, enough: float
    ) -> Plan | None:
        """It is searched further only if its objective is above `enough`."""
        assert compiled.earlier is not None
        goal = for_objective(compiled)
        tuner = None
        lots_known = np.unique(compiled.shop.ops["lot"][compiled.earlier.turns != NONE])
        if len(lots_known) < len(compiled.shop.lots):
            tuner = Tuner(compiled, goal, search.seed)
            tuner.try_rule()
        if (plan := repaired(compiled, search, tuner)) is None:
            return None
        price = price_in_a_repair(goal.objective(plan), self._horizon) if is_calm else None
        return polished(compiled, plan, price, effort * (goal.objective(plan) > enough), search)

    def _solved(self, edited: Problem, seed: int, should_stop: Callable[[], bool] | None) -> Result:
        problem = staying_near(edited, self._operations, tolerance=1, horizon=self._horizon)
        plant.prepare(problem)
        search = Search(problem, time_limit=LONGEST_SECONDS, seed=seed, should_stop=should_stop)
        plant.run(problem, search)
        if search.best is not None:
            return _result(search, search.best)
        status: Status = "infeasible" if search.findings.infeasible else "unknown"
        return Result(status=status, solver="plant", message=search.findings.message or "No schedule was found.")


def _has_units_as_pinned(problem: Problem, operations: Sequence[Operation]) -> bool:
    units = {(pin.order, pin.lot, pin.step): pin.unit for pin in problem.fixed if pin.unit is not None}
    return not units or all(units.get((op.order, op.lot, op.step), op.unit) == op.unit for op in operations)


def _result(search: Search, operations: Sequence[Operation]) -> Result:
    objective, makespan = verify_schedule(search.problem, operations)
    return Result(
        status="feasible" if objective else "optimal",
        solver="plant",
        objective=plain(objective),
        lower_bound=0,
        makespan=makespan,
        total_time=total_time(search.problem, makespan),
        seconds=round(search.elapsed(), 3),
        operations=tuple(operations),
    )
