"""The one door to the solvers. Importing it loads neither numba nor OR-Tools."""

from collections.abc import Mapping

from solvers import analysis
from solvers.errors import InputFault, OptionsError, unknown
from solvers.model.features import features_of
from solvers.problem import Problem
from solvers.result import Result
from solvers.search.catalog import DISPATCH, SOLVERS
from solvers.search.compiling import prepare, samples
from solvers.search.declaration import Solver, parse_parameters
from solvers.search.options import Options
from solvers.search.promising import makes_promises, prepare_plays, run_promising
from solvers.search.running import OnProgress, ShouldStop, run_solver
from solvers.verify import verify

__all__ = ["Options", "analyze", "catalog", "check", "solve", "solvers_for", "warm_up"]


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
    if makes_promises(problem):
        prepare(DISPATCH, problem, on_progress)
        prepare_plays(on_progress)
        return run_promising(solver, problem, options, on_progress, should_stop)
    result = run_solver(solver, problem, options, on_progress, should_stop)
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
        prepare_plays(on_progress)


def _advice(problem: Problem) -> str:
    return f"these solvers fit: {', '.join(solver.name for solver in solvers_for(problem))}"
