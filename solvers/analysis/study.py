"""Running an analysis within its limits of time and memory."""

import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from solvers.analysis import sections
from solvers.analysis.report import Analysis
from solvers.errors import InputFault, OptionsError
from solvers.nets.basis import basis_graph
from solvers.nets.choice import net_of
from solvers.nets.coloured import has_coloured_net
from solvers.nets.deadlocks import holding_places, tell_deadlock
from solvers.nets.invariants import minimal_place_invariants
from solvers.nets.limits import Limits
from solvers.nets.line import Line, has_line_net
from solvers.nets.net import Net
from solvers.nets.periodic import START
from solvers.nets.reachability import reachability_graph
from solvers.nets.sequences import lot_name, read_sequence
from solvers.nets.shop_net import left_out
from solvers.problem import Problem
from solvers.search.declaration import Parameter, parse_parameters
from solvers.search.net_parameters import EXPLICIT, IMPLICIT, MAX_MARKINGS, SEQUENCE, read_partition

PARAMETERS = (
    SEQUENCE,
    EXPLICIT,
    IMPLICIT,
    MAX_MARKINGS,
    Parameter(
        "order", "text", "Explore reachable markings by breadth or depth.", "breadth", choices=("breadth", "depth")
    ),
    Parameter("time_limit", "number", "Seconds after which counting stops.", default=60, minimum=0.001),
)

MAX_STORIES = 10
MAX_INVARIANTS_SHOWN = 100
MAX_MATRIX_ENTRIES = 10_000
POLL_SECONDS = 0.05


class _Budget:
    """Hands each part of the analysis a share of the time that is left, so that what one saves goes to the next."""

    def __init__(self, settings: Mapping[str, Any], should_stop: Callable[[], bool] | None) -> None:
        self.max_markings = settings["max_markings"]
        self.deadline = time.monotonic() + settings["time_limit"]
        self.should_stop = should_stop or bool
        self.next_poll = 0.0
        self.cancelled = False

    def share(self, fraction: float) -> Limits:
        deadline = time.monotonic() + fraction * (self.deadline - time.monotonic())

        def stopped() -> bool:
            now = time.monotonic()
            if now >= self.next_poll and not self.cancelled:
                self.next_poll = now + POLL_SECONDS
            self.cancelled = self.should_stop()
            return self.cancelled or now >= deadline

        return Limits(self.max_markings, stopped)


def analysed_net(problem: Problem, parameters: Mapping[str, object]) -> Net:
    """The net that `analyze` describes."""
    line = _line(problem, parse_parameters(PARAMETERS, parameters))
    return net_of(problem, line.lots if line else ())


def analyze(
    problem: Problem, parameters: Mapping[str, object] | None = None, should_stop: Callable[[], bool] | None = None
) -> Analysis:
    """Describe the net of a problem. When a limit or `should_stop` ends a count, the result says so."""
    settings = parse_parameters(PARAMETERS, parameters or {})
    budget = _Budget(settings, should_stop)
    line = _line(problem, settings)
    net = net_of(problem, line.lots if line else ())
    partition = read_partition(net, settings, budget.share(0.2).stopped)
    invariants, has_all_invariants = minimal_place_invariants(net, budget.share(0.1).stopped)
    process_net = sections.process_net(net, budget.share(0.1)) if START in net.transition_named else None
    coloured = sections.coloured_space(problem, budget.share(0.3)) if has_coloured_net(problem) else None
    reachability = _reachability(net, settings, budget)
    basis = basis_graph(partition, budget.share(1))
    analysis = Analysis(
        net=_kind(problem, net),
        places=len(net.places),
        transitions=len(net.transitions),
        arcs=sum(len(transition.pre) + len(transition.post) for transition in net.transitions),
        **reachability,
        basis_markings=len(basis.markings),
        basis_complete=basis.complete,
        complete=basis.complete and reachability["reachability_complete"],
        explicit_transitions=[net.transitions[index].name for index in partition.explicit],
        invariant_count=len(invariants),
        invariants_complete=has_all_invariants,
        invariants=[sections.tell_invariant(net, weights) for weights in invariants[:MAX_INVARIANTS_SHOWN]],
        sequence=[lot_name(lot) for lot in line.lots] if line else None,
        makespan=sections.makespan(net) if line and not problem.is_cyclic else None,
        cycle=sections.cycle(line, net) if line and problem.is_cyclic else None,
        process_net=process_net,
        coloured=coloured,
        notes=[],
        place_names={place.name: place.label for place in net.places},
        transition_names={transition.name: transition.label for transition in net.transitions},
        incidence_matrix=net.incidence_matrix()
        if len(net.places) * len(net.transitions) <= MAX_MATRIX_ENTRIES
        else None,
    )
    analysis.notes = list(_notes(problem, analysis))
    return analysis


def _line(problem: Problem, settings: Mapping[str, Any]) -> Line | None:
    if has_line_net(problem):
        return Line(problem, read_sequence(problem, settings["sequence"]))
    if settings["sequence"]:
        raise OptionsError(InputFault("parameters.sequence", "only a permutation flow shop has a net for one sequence"))
    return None


def _kind(problem: Problem, net: Net) -> str:
    if has_line_net(problem):
        return "timed event graph" if problem.is_cyclic else "flow shop net"
    return "periodic shop net" if START in net.transition_named else "shop net"


def _reachability(net: Net, settings: Mapping[str, Any], budget: _Budget) -> dict[str, Any]:
    """The fields that come from the reachability graph, which is let go before the basis graph is built."""
    graph = reachability_graph(net, budget.share(0.4), settings["order"])
    blocking_machines = {net.places[place].machine for place in holding_places(net)}
    is_settled = graph.complete or graph.deadlocks or len(blocking_machines) < 2
    stories = dict.fromkeys(tell_deadlock(net, marking) for marking in graph.deadlocks[: 100 * MAX_STORIES])
    return {
        "reachable_markings": len(graph.markings),
        "reachability_complete": graph.complete,
        "deadlocks": len(graph.deadlocks),
        "can_deadlock": bool(graph.deadlocks) if is_settled else None,
        "deadlock_stories": list(stories)[:MAX_STORIES],
        "shortest_deadlock": sections.shortest_deadlock(graph, budget.share(0.3)),
    }


def _notes(problem: Problem, analysis: Analysis) -> Iterator[str]:
    if omitted := left_out(problem):
        yield f"The net shows the routes and the machines that they hold. It leaves out {', '.join(omitted)}."
    if problem.permutation and problem.started:
        yield "With lots under way, the net does not hold the lots to one sequence."
    if not analysis.reachability_complete:
        yield f"There are more reachable markings than the {analysis.reachable_markings:,} counted within the limits."
    if not analysis.basis_complete:
        yield f"There may be more basis markings than the {analysis.basis_markings:,} counted within the limits."
    if not analysis.invariants_complete:
        yield "The search for place invariants stopped at a limit, so there may be more."
    if analysis.invariant_count > len(analysis.invariants):
        yield f"Of the {analysis.invariant_count:,} place invariants, the first {len(analysis.invariants)} are listed."
