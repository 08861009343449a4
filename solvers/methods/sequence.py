"""`sequence`: times a given order of lots (Medina-Marín et al.) or a given firing sequence (Ahmad and Khan)."""

from collections.abc import Sequence

from solvers.errors import InputFault, OptionsError
from solvers.methods.common import lot_by_lot, offer, stoppable
from solvers.nets.choice import net_of
from solvers.nets.deadlocks import tell_deadlock
from solvers.nets.line import fire_line, has_line_net
from solvers.nets.net import Marking, Net
from solvers.nets.periodic import START, SYNCHRONISE
from solvers.nets.remaining_work import RemainingWork
from solvers.nets.schedules import starts_of
from solvers.nets.sequences import read_sequence
from solvers.nets.shop_net import shop_net
from solvers.nets.timing import FiringRule
from solvers.problem import Problem
from solvers.search.net_parameters import read_transitions
from solvers.search.state import Search


@stoppable
def run(problem: Problem, search: Search) -> None:
    names = search.parameters.get("sequence")
    firing = search.parameters.get("firing")
    if names and firing and not has_line_net(problem):
        raise OptionsError(
            InputFault("parameters.firing", "give either sequence or firing, which fixes the sequence too")
        )
    lots = read_sequence(problem, names)
    net = net_of(problem, lots, search.stopped) if has_line_net(problem) else shop_net(problem, search.stopped)
    search.statistics.update(places=len(net.places), transitions=len(net.transitions))
    if firing:
        starts = starts_of(net, FiringRule(net).play(_read_firing(problem, net, firing)))
    elif has_line_net(problem):
        starts = starts_of(net, fire_line(net))
    else:
        starts = lot_by_lot(FiringRule(net), RemainingWork(net, search.stopped), lots, search.stopped)
    offer(search, net, starts)


def _read_firing(problem: Problem, net: Net, names: Sequence[str]) -> list[int]:
    """A sequence that leads from the initial to the final marking. A periodic one may have its t0 and ts or not."""
    skipped = int(bool(problem.repeat) and names[0] == START)
    names = names[skipped : -1 if problem.repeat and names[-1] == SYNCHRONISE else None]
    transitions = read_transitions(net, "firing", names)
    tokens = list(net.initial)
    for position, index in enumerate(transitions, start=skipped + 1):
        transition = net.transitions[index]
        if any(tokens[place] < weight for place, weight in transition.pre):
            reason = f"number {position}, {transition.name} ({transition.label}), cannot fire"
            raise OptionsError(InputFault("parameters.firing", f"{reason}; {_what_next(net, tuple(tokens))}"))
        for place, change in transition.effect:
            tokens[place] += change
    if tuple(tokens) != net.final:
        raise OptionsError(InputFault("parameters.firing", f"it ends too soon; {_what_next(net, tuple(tokens))}"))
    if has_line_net(problem) and len(transitions) != len(net.transitions):
        raise OptionsError(InputFault("parameters.firing", "must be one cycle, in which each transition fires once"))
    return transitions


def _what_next(net: Net, marking: Marking) -> str:
    if enabled := [net.transitions[index].name for index in sorted(net.enabled(marking))]:
        return f"at that point these can fire: {', '.join(enabled[:20])}"
    if marking == net.final:
        return "every lot is done by then"
    return f"the shop is then in a deadlock: {tell_deadlock(net, marking)}"
