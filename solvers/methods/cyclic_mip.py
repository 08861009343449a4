"""`cyclic-mip`: the best sequence of a cyclic flow shop, by programs (6) and (7) of Ren, Xu, Wang and Tan.

Both are the linear program of the line's event graph with the lots' positions left open. They differ only in that
graph: (6) has buffers and (7) has none.
"""

import math
import threading
from collections.abc import Sequence
from fractions import Fraction

from ortools.linear_solver.pywraplp import MPSolverParameters, Solver, Variable  # type: ignore[import-untyped]

from solvers.methods.common import offer, stoppable
from solvers.nets.cycle_program import add_cycle_time
from solvers.nets.event_graph import flow_shop_event_graph
from solvers.nets.limits import unless_stopped
from solvers.nets.line import Line, cyclic_net, fire_line
from solvers.nets.schedules import starts_of
from solvers.problem import Lot, Problem
from solvers.search.state import POLL_SECONDS, Search

MAX_COEFFICIENTS = 300_000
"""Lots² × machines. Beyond this the solver could not be stopped in good time, and finds nothing anyway."""

RELATIVE_TOLERANCE = 1e-7

Positions = list[list[Variable]]
"""The paper's δ: `[i][k]` is 1 when lot k has position i."""


@stoppable
def run(problem: Problem, search: Search) -> None:
    line = Line(problem, problem.lots)
    net = cyclic_net(line, search.stopped)
    offer(search, net, starts_of(net, fire_line(net)))
    if len(line.lots) ** 2 * len(line.machines) > MAX_COEFFICIENTS:
        search.statistics["program"] = "too large to solve, so the lots are in the listed order"
        return
    program = Solver.CreateSolver("SCIP")
    positions = _add_positions(program, len(line.lots), search)
    _add_event_graph(program, line, positions, search)
    search.statistics.update(variables=program.NumVariables(), constraints=program.NumConstraints())
    if _solve(program, search) in (Solver.OPTIMAL, Solver.FEASIBLE):
        rows = [[variable.solution_value() for variable in row] for row in positions]
        _offer(search, [line.lots[row.index(max(row))] for row in rows])
        _prove(search, line, program.Objective().BestBound())


def _add_positions(program: Solver, lots: int, search: Search) -> Positions:
    """Constraints (1) and (2). A cycle has no beginning, so the first lot may as well stay first."""
    positions = [[program.BoolVar("") for _ in range(lots)] for _ in unless_stopped(range(lots), search.stopped)]
    for group in unless_stopped((*positions, *zip(*positions, strict=True)), search.stopped):
        _add_equation(program, group, [1] * lots, 1)
    positions[0][0].SetLb(1)
    return positions


def _add_event_graph(program: Solver, line: Line, positions: Positions, search: Search) -> None:
    """Equation (3) gives the time at each position, and those times are the delays."""
    times = []
    for row in unless_stopped(positions, search.stopped):
        for column in zip(*line.durations, strict=True):
            times.append(program.NumVar(0, program.infinity(), ""))
            _add_equation(program, [*row, times[-1]], [*column, -1], 0)
    # With every time at 1, a place has a delay exactly when it holds the operation that its input transition starts.
    graph = flow_shop_event_graph([[1] * len(line.machines)] * len(line.lots), line.blocking)
    add_cycle_time(program, graph, [times[arc.source] if arc.delay else 0 for arc in graph.arcs])


def _add_equation(program: Solver, variables: Sequence[Variable], factors: Sequence[int], total: int) -> None:
    equation = program.Constraint(total, total)
    for variable, factor in zip(variables, factors, strict=True):
        equation.SetCoefficient(variable, factor)


def _solve(program: Solver, search: Search) -> int:
    """SCIP runs until it is interrupted, so a second thread watches for a stop. Ctrl-C is left to the caller."""
    is_done = threading.Event()

    def watch() -> None:
        while not is_done.wait(POLL_SECONDS):
            if search.stopped():
                program.InterruptSolve()

    settings = MPSolverParameters()
    settings.SetDoubleParam(settings.RELATIVE_MIP_GAP, 0)
    program.SetTimeLimit(math.ceil(1000 * min(search.remaining(), 1e9)) + 1)
    program.SetSolverSpecificParametersAsString(
        f"misc/catchctrlc = FALSE\nrandomization/randomseedshift = {search.seed % 2**30}"
    )
    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        return int(program.Solve(settings))
    finally:
        is_done.set()
        watcher.join()


def _prove(search: Search, line: Line, bound: float) -> None:
    """Round a floating-point bound up to the next value that a cycle time can have: whole ticks for each token."""
    if math.isfinite(bound) and bound > 0:
        safe = Fraction(bound * (1 - RELATIVE_TOLERANCE) - RELATIVE_TOLERANCE)
        most_tokens = len(line.lots) + len(line.machines)
        rounded = min(Fraction(math.ceil(safe * tokens), tokens) for tokens in range(1, most_tokens + 1))
        search.prove(min(rounded, search.best_value or 0))


def _offer(search: Search, lots: Sequence[Lot]) -> None:
    net = cyclic_net(Line(search.problem, lots))
    offer(search, net, starts_of(net, fire_line(net)))
