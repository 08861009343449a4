"""One solver's search on one problem, from the start of its clock to a result."""

from collections.abc import Callable
from dataclasses import replace

from solvers.model.work import work_left
from solvers.problem import Problem
from solvers.result import Progress, Result
from solvers.search.declaration import Solver, parse_parameters
from solvers.search.options import Options, available_cores
from solvers.search.state import Search
from solvers.shop.bounds import lower_bound
from solvers.shop.bounds.shortage import shortage
from solvers.shop.objective import plain, total_time

# From so many operations on, the first schedule is more urgent than the lower bound.
BOUND_CAN_WAIT = 5000

OnProgress = Callable[[Progress], None]
ShouldStop = Callable[[], bool]


def run_solver(
    solver: Solver, problem: Problem, options: Options, on_progress: OnProgress | None, should_stop: ShouldStop | None
) -> Result:
    """The solver's kernels must be loaded."""
    search = Search(
        problem,
        time_limit=options.time_limit,
        workers=options.workers or available_cores(),
        seed=options.seed,
        parameters=parse_parameters(solver.parameters, options.parameters),
        on_progress=on_progress,
        should_stop=should_stop,
    )

    def prove_simple_bound() -> None:
        search.prove(*lower_bound(problem, search.once(work_left)))

    def prove_bound_in_time() -> None:
        """With no queues, few orders of a large plant are late, so that bound is not worth a longer wait."""
        is_waited_for = not search.has_time_to_offer() or (search.calm and search.calm.only_repairs)
        if not (is_waited_for and problem.counts_due_dates):
            prove_simple_bound()

    if problem.operation_count < BOUND_CAN_WAIT:
        prove_simple_bound()
    else:
        search.findings.after_first_schedule = prove_bound_in_time
    lack = shortage(problem, search.once(work_left)) if problem.items else None
    if lack and lack.is_proved:
        search.prove_infeasible(lack.message)
    elif problem.orders:
        solver.run(problem, search)
    else:
        search.offer(())
    search.report()
    result = _result(solver, search)
    if lack and not lack.is_proved and not result.has_schedule:
        result = replace(result, message=f"{result.message} {lack.message}")
    return result


def _result(solver: Solver, search: Search) -> Result:
    findings = search.findings
    result = Result(
        status="unknown",
        solver=solver.name,
        lower_bound=plain(search.bound),
        seconds=round(search.elapsed(), 3),
        statistics=search.statistics,
    )
    chosen = findings.chosen
    if chosen is None:
        if findings.infeasible:
            return replace(result, status="infeasible", lower_bound=None, message=findings.message)
        ending = "Stopped before a schedule was found." if findings.cancelled else "No schedule was found in time."
        return replace(result, message=findings.message or ending)
    makespan = max((operation.end for operation in chosen.operations), default=0)
    return replace(
        result,
        status="optimal" if chosen.score.objective == search.bound else "feasible",
        objective=plain(chosen.score.objective),
        makespan=makespan,
        total_time=total_time(search.problem, makespan),
        operations=chosen.operations,
        history=tuple(findings.history),
        firing_sequence=chosen.firing_sequence,
    )
