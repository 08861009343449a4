"""The `cpsat` solver: an exact model for OR-Tools CP-SAT, started from the best schedule so far.

Each step of each route of each lot has a start, an end and a literal for each machine (`model`). Every solution of
the model is a valid schedule, and some optimal schedule is a solution, so CP-SAT's bounds hold for the problem.
It shares no timing code with the compiled shop, and so is a check on it. Changeovers, batches and blocking need a
literal for each pair of operations on a machine, which limits it to small problems.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpSolver, CpSolverSolutionCallback, CpSolverStatus

from solvers.engines.cpsat.building import Formulation, formulate
from solvers.engines.cpsat.model import Abandoned, Model
from solvers.engines.cpsat.objectives import Total
from solvers.engines.cpsat.schedules import add_hints, read_schedule, set_hints
from solvers.engines.general import dispatch
from solvers.model.features import Feature, features_of
from solvers.problem import Problem
from solvers.search.state import POLL_SECONDS, Search
from solvers.shop.objective import Value


def run(problem: Problem, search: Search) -> None:
    if search.best is None:
        dispatch.run(problem, search)
    try:
        _solve_in_stages(formulate(problem, search), search)
    except Abandoned as reason:
        if reason.args:
            search.statistics["cpsat_skipped"] = str(reason)
            search.explain(str(reason))


def _solve_in_stages(formulation: Formulation, search: Search) -> None:
    """First the objective, and once that is proved, the tie-break among the schedules that reach it."""
    model, objective, tie_break = formulation
    if tie_break is None:
        _minimise(model, objective, lambda bound: search.prove(bound, bound))
        return
    if search.best_value is not None:
        model.cp.add(objective.variable <= objective.scaled(search.best_value))
    if search.best_value != search.bound:
        _minimise(model, objective, search.prove)
    least = search.bound
    if search.best_value == least and objective.is_exact:
        model.cp.add(objective.variable <= objective.scaled(least))
        _minimise(model, tie_break, lambda bound: search.prove(least, bound))


def _minimise(model: Model, total: Total, prove: Callable[[Value], None]) -> None:
    search = model.search
    if search.best is not None:
        add_hints(model, search.best)
        _complete_hints(model)
    model.cp.minimize(total.variable)
    solver = _new_solver(search, search.workers)
    solver.best_bound_callback = lambda bound: prove(total.value_of(math.floor(bound)))
    status = _solve(model, solver, _Reporter(model))
    search.statistics["cpsat_conflicts"] = search.statistics.get("cpsat_conflicts", 0) + solver.num_conflicts
    if status == cp_model.OPTIMAL:
        prove(total.value_of(solver.value(total.variable)))
    elif status == cp_model.INFEASIBLE and search.best is None:
        search.prove_infeasible(f"No schedule can keep {_hard_limits(model.problem)}.")


def _hard_limits(problem: Problem) -> str:
    """What can leave a problem without any schedule."""
    features = features_of(problem)
    limits = []
    if features & {Feature.FIXED, Feature.STARTED}:
        limits.append("all the pinned and running work")
    if features & {Feature.MAX_WAIT, Feature.STARTED_WINDOW}:
        limits.append("every longest wait between steps")
    if Feature.STOCK in features:
        limits.append("the level of every item at 0 or above")
    return " and ".join(limits)


def _complete_hints(model: Model) -> None:
    """CP-SAT takes a hint as its first solution only if every variable has a value."""
    model.cp.clear_objective()
    solver = _new_solver(model.search, workers=1)
    solver.parameters.fix_variables_to_their_hinted_value = True
    if _solve(model, solver) == cp_model.OPTIMAL:
        values = list(solver.response_proto.solution)
        set_hints(model, range(len(values)), values)


def _new_solver(search: Search, workers: int) -> CpSolver:
    solver = CpSolver()
    parameters = solver.parameters
    parameters.num_workers = workers
    parameters.random_seed = search.seed % 2**31
    parameters.catch_sigint_signal = False
    # A linear relaxation says little about a schedule and slows the search, so the first worker does without.
    parameters.linearization_level = 0
    parameters.extra_subsolvers.append("no_lp")
    if any(machine.downtime for machine in search.problem.machines):
        # Calendars make many literals, and probing them would take seconds before the first schedule.
        parameters.cp_model_probing_level = 0
    if conflicts := search.parameters.get("iterations"):
        parameters.max_number_of_conflicts = conflicts
    return solver


def _solve(model: Model, solver: CpSolver, reporter: CpSolverSolutionCallback | None = None) -> CpSolverStatus:
    """CP-SAT can be stopped only from another thread, and forgets a stop that comes before it has begun."""
    model.checkpoint()
    solver.parameters.max_time_in_seconds = model.search.remaining()
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.solve, model.cp, reporter)
        try:
            while not model.search.stopped() and wait([solving], POLL_SECONDS).not_done:
                pass
        finally:
            while not solving.done():
                solver.stop_search()
                wait([solving], POLL_SECONDS)
    if solving.result() == cp_model.MODEL_INVALID:
        raise Abandoned(f"CP-SAT cannot take this problem: {model.cp.validate()[:200]}")
    return solving.result()


class _Reporter(CpSolverSolutionCallback):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model = model

    def on_solution_callback(self) -> None:
        self._model.search.offer(read_schedule(self._model, self.value))
