"""`cyclic-mip`: the best sequence of a cyclic flow shop, by programs (6) and (7) of Ren, Xu, Wang and Tan.

Both are the linear program of the line's event graph with the lots' positions left open. They differ only in that
graph: (6) has buffers and (7) has none.
"""

import math
import threading
from collections.abc import Sequence
from datetime import timedelta
from fractions import Fraction

from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from solvers.methods.common import offer
from solvers.nets.cycle_program import add_cycle_time
from solvers.nets.event_graph import flow_shop_event_graph
from solvers.nets.line import Line, cyclic_net, in_sequence
from solvers.nets.schedules import starts_of
from solvers.nets.timing import Timing
from solvers.problem import Lot, Problem
from solvers.search import POLL_SECONDS, Search

MAX_COEFFICIENTS = 300_000
"""Lots² × machines. Beyond this the solver could not be stopped in good time, and finds nothing anyway."""

RELATIVE_TOLERANCE = 1e-7

Positions = list[list[mathopt.Variable]]
"""The paper's δ: `[i][k]` is 1 when lot k has position i."""


def run(problem: Problem, search: Search) -> None:
    line = Line(problem, problem.lots)
    _offer(search, line.lots)
    if len(line.lots) ** 2 * len(line.machines) > MAX_COEFFICIENTS:
        search.statistics["program"] = "too large to solve, so the lots are in the listed order"
        return
    model = mathopt.Model()
    positions = _add_positions(model, len(line.lots))
    if not _add_event_graph(model, line, positions, search):
        return
    search.statistics.update(variables=model.get_num_variables(), constraints=model.get_num_linear_constraints())
    result = _solve(model, search)
    if result.has_primal_feasible_solution():
        rows = [result.variable_values(row) for row in positions]
        _offer(search, [line.lots[row.index(max(row))] for row in rows])
    _prove(search, line, result.best_objective_bound())


def _add_positions(model: mathopt.Model, lots: int) -> Positions:
    """Constraints (1) and (2). A cycle has no beginning, so the first lot may as well stay first."""
    positions = [[model.add_binary_variable() for _ in range(lots)] for _ in range(lots)]
    for group in (*positions, *zip(*positions, strict=True)):
        model.add_linear_constraint(mathopt.fast_sum(group) == 1)
    positions[0][0].lower_bound = 1
    return positions


def _add_event_graph(model: mathopt.Model, line: Line, positions: Positions, search: Search) -> bool:
    """Equation (3) gives the time at each position, and those times are the delays. False if it was stopped."""
    times = []
    for row in positions:
        if search.stopped():
            return False
        for column in zip(*line.durations, strict=True):
            times.append(model.add_variable(lb=0))
            model.add_linear_constraint(times[-1] == mathopt.fast_sum(t * v for t, v in zip(column, row, strict=True)))
    # With every time at 1, a place has a delay exactly when it holds the operation that its input transition starts.
    graph = flow_shop_event_graph([[1] * len(line.machines)] * len(line.lots), line.blocking)
    add_cycle_time(model, graph, [times[arc.source] if arc.delay else 0 for arc in graph.arcs])
    return not search.stopped()


def _solve(model: mathopt.Model, search: Search) -> mathopt.SolveResult:
    """SCIP runs until it is interrupted, so a second thread watches for a stop."""
    interrupter, is_done = SolveInterrupter(), threading.Event()

    def watch() -> None:
        while not is_done.wait(POLL_SECONDS):
            if search.stopped():
                interrupter.interrupt()

    settings = mathopt.SolveParameters(
        time_limit=timedelta(seconds=min(search.remaining(), 1e9)),
        relative_gap_tolerance=0,
        absolute_gap_tolerance=0,
        random_seed=search.seed % 2**30,
    )
    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        return mathopt.solve(model, mathopt.SolverType.GSCIP, params=settings, interrupter=interrupter)
    finally:
        is_done.set()
        watcher.join()


def _prove(search: Search, line: Line, bound: float) -> None:
    """Round a floating-point bound up to the next value that a cycle time can have: whole ticks for each token."""
    if math.isfinite(bound) and bound > 0:
        safe = Fraction(bound * (1 - RELATIVE_TOLERANCE) - RELATIVE_TOLERANCE)
        most_tokens = len(line.lots) + len(line.machines)
        search.prove(min(Fraction(math.ceil(safe * tokens), tokens) for tokens in range(1, most_tokens + 1)))


def _offer(search: Search, lots: Sequence[Lot]) -> None:
    net = cyclic_net(Line(search.problem, lots))
    offer(search, net, starts_of(net, Timing(net).play(in_sequence(net))))
