"""The parts of an analysis that only some nets have, and the wording of the others."""

from importlib import import_module

from solvers.analysis.report import ColouredSpace, Cycle, Deadlock, ProcessNet
from solvers.nets.coloured import coloured_net
from solvers.nets.cycle_time import howard, karp
from solvers.nets.deadlocks import tell_deadlock
from solvers.nets.limits import Limits
from solvers.nets.line import Line, fire_line
from solvers.nets.net import Net
from solvers.nets.periodic import process_net_conditions, with_final_place
from solvers.nets.reachability import ReachabilityGraph
from solvers.nets.state_space import StateSpace
from solvers.problem import Problem
from solvers.shop.objective import plain

MAX_CHECKED_TRANSITIONS = 2000
MAX_TERMS = 30


def shortest_deadlock(graph: ReachabilityGraph, limits: Limits) -> Deadlock | None:
    path = graph.shortest_deadlock(limits)
    net = graph.net
    if path is None:
        return None
    return Deadlock(
        story=tell_deadlock(net, net.fire(net.initial, *path)),
        firing_sequence=[net.transitions[index].name for index in path],
        steps=[net.transitions[index].label for index in path],
    )


def tell_invariant(net: Net, weights: dict[int, int]) -> str:
    """As an equation, with any machine first: "r2 free + b1 step 2 on r2 = 1"."""
    places = sorted(weights, key=lambda place: net.places[place].job_type is not None)
    terms = [f"{weights[at]} × " * (weights[at] > 1) + net.places[at].label for at in places[:MAX_TERMS]]
    if len(places) > MAX_TERMS:
        terms.append(f"… ({len(places)} places in all)")
    return f"{' + '.join(terms)} = {sum(weight * net.initial[place] for place, weight in weights.items())}"


def process_net(closed: Net, limits: Limits) -> ProcessNet:
    conditions = process_net_conditions(with_final_place(closed), limits)
    verdicts = set(conditions.values())
    is_undecided = None in verdicts and False not in verdicts
    return ProcessNet(holds=None if is_undecided else all(verdicts), conditions=conditions)


def cycle(line: Line, net: Net) -> Cycle:
    graph = line.event_graph()
    critical = howard(graph)
    is_small = graph.size <= MAX_CHECKED_TRANSITIONS
    place_of = dict(zip(graph.arcs, net.places, strict=True))
    # By name, because the web process imports this package and must not load OR-Tools.
    program = import_module("solvers.nets.cycle_program").linear_program(graph) if is_small else None
    return Cycle(
        live=graph.is_live,
        strongly_connected=graph.is_strongly_connected,
        bounded=graph.is_bounded,
        cycle_time=plain(critical.ratio),
        delay=sum(arc.delay for arc in critical.arcs),
        tokens=sum(arc.tokens for arc in critical.arcs),
        critical_circuit=[f"{place_of[arc].label} ({arc.delay})" for arc in critical.arcs],
        karp=plain(karp(graph)) if is_small else None,
        linear_program=None if program is None else round(program, 6),
    )


def coloured_space(problem: Problem, limits: Limits) -> ColouredSpace:
    space = StateSpace(coloured_net(problem), limits)
    space.depth_first(limits.stopped)
    return ColouredSpace(
        untimed_markings=len(space.nodes), s_old_nodes=len(space.s_old) + space.rejected, complete=space.is_complete
    )


def makespan(flow_shop: Net) -> int:
    return max(firing.time for firing in fire_line(flow_shop))
