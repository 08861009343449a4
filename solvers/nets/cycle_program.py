"""The cycle time as a linear program: Models 1 and 2 of Ren, Xu, Wang and Tan. Importing this loads OR-Tools."""

from collections.abc import Sequence

from ortools.math_opt.python import mathopt

from solvers.nets.event_graph import EventGraph


def add_cycle_time(model: mathopt.Model, graph: EventGraph, delays: Sequence[mathopt.LinearTypes]) -> mathopt.Variable:
    """Minimise λ, subject to s(output) - s(input) + tokens × λ ≥ delay for each place. Returns λ."""
    cycle = model.add_variable(lb=0, name="cycle_time")
    starts = [model.add_variable(lb=0) for _ in range(graph.size)]
    for arc, delay in zip(graph.arcs, delays, strict=True):
        model.add_linear_constraint(starts[arc.target] - starts[arc.source] + arc.tokens * cycle - delay >= 0)
    model.minimize(cycle)
    return cycle


def linear_program(graph: EventGraph) -> float | None:
    """The cycle time in floating point, or None if the solver cannot find it."""
    model = mathopt.Model()
    add_cycle_time(model, graph, [arc.delay for arc in graph.arcs])
    result = mathopt.solve(model, mathopt.SolverType.GLOP)
    return result.objective_value() if result.termination.reason == mathopt.TerminationReason.OPTIMAL else None
