"""A schedule as a token game on a drawing of its net. It takes time in proportion to the schedule, and no search."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from solvers.formats.dot import nodes_of, write_dot
from solvers.nets.choice import net_of
from solvers.nets.line import has_line_net
from solvers.nets.net import Net, PlaceKind
from solvers.nets.sequences import lot_name, sequence_of
from solvers.nets.token_game import TokenMove, token_game
from solvers.problem import Problem
from solvers.result import Operation


class ShownFiring(NamedTuple):
    """A firing at a tick, and its change to each place shown. `transition` is None when that is not in the drawing."""

    time: int
    transition: int | None
    name: str
    text: str
    changes: list[tuple[int, int]]


class NetView(NamedTuple):
    """In `dot`, place i has the id `p<i>` and transition i `t<i>`, whichever part of the net is drawn."""

    dot: str
    machine_arcs: list[tuple[str, str]]
    """The ids at the tail and the head of each arc that `dot` leaves out."""
    initial: dict[int, int]
    """The tokens of each place in the drawing. `dot` shows none."""
    firings: list[ShownFiring]


class ScheduledNet:
    """The net of a problem, with a verified schedule of it from any solver."""

    def __init__(self, problem: Problem, operations: Sequence[Operation]) -> None:
        self.problem = problem
        self.operations = operations
        self.net: Net = net_of(problem, sequence_of(problem, operations))

    @property
    def size(self) -> tuple[int, int]:
        """Places and transitions of the whole net."""
        return len(self.net.places), len(self.net.transitions)

    @property
    def job_types(self) -> list[str]:
        """Those that have a part in the net."""
        return list(dict.fromkeys(each.job_type for each in self.net.transitions if each.job_type))

    def view(self, job_type: str | None = None) -> NetView:
        """The whole net, or one job type with its machines and the other firings that take or free those."""
        places, transitions = map(set, nodes_of(self.net, job_type))
        firings = []
        for move in token_game(self.net, self.operations) if self.operations else ():
            transition = self.net.transitions[move.transition]
            changes = [change for change in transition.effect if change[0] in places]
            drawn = move.transition if move.transition in transitions else None
            if changes or drawn is not None:
                firings.append(ShownFiring(move.time, drawn, transition.name, self._text(move), changes))
        initial = {place: self.net.initial[place] for place in sorted(places)}
        dot = write_dot(self.net, job_type=job_type, bare=True)
        return NetView(dot, list(self._machine_arcs(sorted(transitions))), initial, firings)

    def _machine_arcs(self, transitions: list[int]) -> Iterator[tuple[str, str]]:
        machines = {index for index, place in enumerate(self.net.places) if place.kind is PlaceKind.RESOURCE}
        for index in transitions:
            transition = self.net.transitions[index]
            yield from ((f"p{place}", f"t{index}") for place, _ in transition.pre if place in machines)
            yield from ((f"t{index}", f"p{place}") for place, _ in transition.post if place in machines)

    def _text(self, move: TokenMove) -> str:
        action = self.net.transitions[move.transition].action
        if move.lot is None:
            return action.capitalize()
        several = self.problem.order_named[move.lot.order].lot_count > 1
        return f"{move.lot.order} lot {move.lot.lot + 1} {action}" if several else f"{move.lot.order} {action}"


def analysis_parameters(problem: Problem, operations: Sequence[Operation]) -> dict[str, Any]:
    """The parameters with which `analyze` describes the same net that `ScheduledNet` draws."""
    return {"sequence": [lot_name(lot) for lot in sequence_of(problem, operations)]} if has_line_net(problem) else {}
