"""A schedule that stays compiled, so that each edit to its problem is repaired quickly and on a budget of work."""

import copy
import math
from collections.abc import Callable, Iterator, Sequence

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
from solvers.shop.kernel import NEVER
from solvers.shop.objective import plain, total_time
from solvers.shop.patching import not_before, patched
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
        """`operations` are a schedule for the problem, or for all but some new orders of it.

        Disturbing an operation within `horizon` ticks costs most.
        """
        prepare(problem)
        load_annealing()
        self._horizon = horizon
        self._compiled = compile_shop(problem)
        self._stand_on(operations)

    def after(self, operations: Sequence[Operation]) -> "Workbench":
        """The bench for another schedule of the same problem, such as a draft's."""
        bench = copy.copy(self)
        bench._stand_on(operations)
        return bench

    @collector_paused()
    def _stand_on(self, operations: Sequence[Operation]) -> None:
        """Find the ops that wait on purpose, as for a release. Only they are kept from starting sooner."""
        self._operations = operations
        self._earlier = self._compiled and self._compiled.read(operations)
        if not self._compiled or not self._earlier:
            return
        shop = self._compiled.near(self._earlier, self._horizon).shop
        known = self._earlier.placing
        if len(operations) != np.count_nonzero(known.modes != NONE):
            return
        # New lots go last, on their first routes.
        lots = shop.ops["lot"]
        is_new = ~np.isin(lots, lots[known.turns != NONE]) & (shop.ops["path"] == shop.lots["paths_from"][lots])
        placing = known._replace(
            modes=np.where(is_new, shop.ops["modes_from"], known.modes),
            starts=np.where(is_new, NEVER, known.starts),
            holds=np.maximum(0, known.starts),
        )
        if rebuild(shop, plan := new_plan(shop), placing, drops_idle_holds=True):
            np.maximum(known.holds, plan.nodes["hold"], out=known.holds)

    @collector_paused()
    def repair(
        self,
        edited: Problem,
        effort: float = 1.0,
        seed: int = 0,
        hold_before: int = 0,
        is_calm: bool = True,
        needs_search: Callable[[Sequence[Operation]], bool] | None = None,
    ) -> Result:
        """A verified schedule for the edited problem, as near to the bench's as pays.

        An `effort` of 1 is about a quarter of a second's work, and 0 only makes the schedule hold. Nothing is moved
        to before the tick `hold_before`. Unless it `is_calm`, the search may disturb anything for any gain.
        `needs_search` is shown the schedule that merely holds, and says whether to spend the effort on it.
        """
        search = Search(edited, time_limit=math.inf, seed=seed)
        for compiled, earlier in self._shops_for(edited):
            if hold_before:
                is_past = (earlier.placing.turns != NONE) & (earlier.placing.starts < hold_before)
                compiled = not_before(compiled, np.where(is_past, earlier.placing.starts, hold_before))
            compiled = compiled.near(earlier, self._horizon)
            if (plan := _made_to_hold(compiled, search)) is None:
                continue
            price = price_in_a_repair(for_objective(compiled).objective(plan), self._horizon) if is_calm else None
            operations = operations_of(compiled, polished(compiled, plan, price, 0 if needs_search else effort, search))
            if needs_search and needs_search(operations):
                operations = operations_of(compiled, polished(compiled, plan, price, effort, search))
            if _has_units_as_pinned(edited, operations):
                return _result(search, operations)
        return self._solved(edited, seed)

    def _shops_for(self, edited: Problem) -> Iterator[tuple[CompiledShop, EarlierPlan]]:
        """The edited problem's shop with the bench's schedule in it: patched if it can be, and then compiled anew."""
        if self._compiled and self._earlier and (compiled := patched(self._compiled, edited)):
            placing, ops = self._earlier.placing, compiled.shop.ops
            is_open = (ops["modes_from"] <= placing.modes) & (placing.modes < ops["modes_to"])
            placing = placing._replace(modes=np.where(is_open, placing.modes, NONE))
            yield compiled, self._earlier._replace(placing=placing)
        if compiled := compile_shop(edited):
            earlier = compiled.read(self._operations)
            if self._compiled and self._earlier:
                holds = self._earlier.placing.holds
                for old in np.flatnonzero(holds).tolist():
                    if (key := self._compiled.keys[old]) in compiled.op_numbers:
                        earlier.placing.holds[compiled.op_numbers[key]] = holds[old]
            yield compiled, earlier

    def _solved(self, edited: Problem, seed: int) -> Result:
        problem = staying_near(edited, self._operations, tolerance=1, horizon=self._horizon)
        plant.prepare(problem)
        search = Search(problem, time_limit=LONGEST_SECONDS, seed=seed)
        plant.run(problem, search)
        if search.best is not None:
            return _result(search, search.best)
        status: Status = "infeasible" if search.findings.infeasible else "unknown"
        return Result(status=status, solver="plant", message=search.findings.message or "No schedule was found.")


def _made_to_hold(compiled: CompiledShop, search: Search) -> Plan | None:
    """A dispatching rule places the lots that are new."""
    assert compiled.earlier is not None
    tuner = None
    lots_known = np.unique(compiled.shop.ops["lot"][compiled.earlier.turns != NONE])
    if len(lots_known) < len(compiled.shop.lots):
        tuner = Tuner(compiled, for_objective(compiled), search.seed)
        tuner.try_rule()
        ops = compiled.shop.ops
        if tuner.has_schedule and (ops["earliest"] == ops["latest"])[compiled.earlier.turns != NONE].all():
            return tuner.best  # All else is pinned, so there is nothing to repair.
    return repaired(compiled, search, tuner)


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
