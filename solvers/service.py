"""The one door to the solvers. Importing it loads neither numba nor OR-Tools."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from solvers import analysis
from solvers.errors import InputFault, OptionsError, unknown
from solvers.model.features import features_of
from solvers.model.work import work_left
from solvers.problem import Problem
from solvers.result import Progress, Result
from solvers.search.catalog import SOLVERS
from solvers.search.compiling import prepare, samples
from solvers.search.declaration import Solver, parse_parameters
from solvers.search.options import Options, available_cores
from solvers.search.state import Search
from solvers.shop.bounds import lower_bound
from solvers.shop.bounds.shortage import shortage
from solvers.shop.objective import plain, total_time
from solvers.verify import verify

__all__ = ["Options", "analyze", "catalog", "check", "solve", "solvers_for", "warm_up"]

# From so many operations on, the first schedule is more urgent than the lower bound.
BOUND_CAN_WAIT = 5000

OnProgress = Callable[[Progress], None]
ShouldStop = Callable[[], bool]


def catalog() -> tuple[Solver, ...]:
    return SOLVERS


def solvers_for(problem: Problem) -> list[Solver]:
    features = features_of(problem)
    return [solver for solver in SOLVERS if solver.fits(features)]


def check(problem: Problem, options: Options) -> Solver:
    """Return the chosen solver, or raise OptionsError if it or its settings do not fit the problem."""
    named = {solver.name: solver for solver in SOLVERS}
    if options.solver not in named:
        raise OptionsError(InputFault("solver", f"{unknown('solver', options.solver, named)}; {_advice(problem)}"))
    solver, features = named[options.solver], features_of(problem)
    faults = list(options.faults())
    if unmodelled := ", ".join(sorted(features - solver.features)):
        faults.append(InputFault("solver", f"{solver.name} does not model {unmodelled}; {_advice(problem)}"))
    elif missing := " and ".join(sorted(solver.requires - features)):
        faults.append(InputFault("solver", f"{solver.name} needs a problem with {missing}; {_advice(problem)}"))
    if faults:
        raise OptionsError(*faults)
    parse_parameters(solver.parameters, options.parameters)
    return solver


def solve(
    problem: Problem,
    options: Options | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Result:
    """Search until the time limit, a proof or `should_stop`, and return the best schedule, verified.

    Both callbacks are called a few times a second, one at a time, and possibly from another thread.
    """
    options = options or Options()
    solver = check(problem, options)
    prepare(solver, problem, on_progress)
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

    if problem.operation_count < BOUND_CAN_WAIT:
        prove_simple_bound()
    else:
        search.findings.after_first_schedule = prove_simple_bound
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
    if result.has_schedule:
        verify(problem, result)
    return result


def analyze(
    problem: Problem, parameters: Mapping[str, object] | None = None, should_stop: ShouldStop | None = None
) -> analysis.Analysis:
    """Build the problem's Petri net and describe it."""
    return analysis.analyze(problem, parameters or {}, should_stop)


def warm_up(on_progress: OnProgress | None = None) -> None:
    """Compile every kernel that is not in the cache yet, so that no solve has to wait for one."""
    for problem in samples():
        for solver in solvers_for(problem):
            prepare(solver, problem, on_progress)


def _advice(problem: Problem) -> str:
    return f"these solvers fit: {', '.join(solver.name for solver in solvers_for(problem))}"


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
