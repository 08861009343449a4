"""The cycle time as a linear program: Models 1 and 2 of Ren, Xu, Wang and Tan. Importing this loads OR-Tools."""

from collections.abc import Sequence

from ortools.linear_solver.pywraplp import Solver, Variable  # type: ignore[import-untyped]

from solvers.nets.event_graph import EventGraph


def add_cycle_time(program: Solver, graph: EventGraph, delays: Sequence[Variable | int]) -> None:
    """Minimise λ, subject to s(output) - s(input) + tokens × λ ≥ delay for each place."""
    cycle, *starts = (program.NumVar(0, program.infinity(), "") for _ in range(graph.size + 1))
    for arc, delay in zip(graph.arcs, delays, strict=True):
        program.Add(starts[arc.target] - starts[arc.source] + arc.tokens * cycle >= delay)
    program.Minimize(cycle)


def linear_program(graph: EventGraph) -> float | None:
    """The cycle time in floating point, or None if the solver cannot find it."""
    program = Solver.CreateSolver("GLOP")
    add_cycle_time(program, graph, [arc.delay for arc in graph.arcs])
    return float(program.Objective().Value()) if program.Solve() == Solver.OPTIMAL else None
