"""What the tokens of a shop's net still have to do, whichever way they go. The heuristics are built on it.

These are the weighted resource times of Huang, Zhou, Abusorrah and Sedraoui, before division by a machine's units.
"""

from collections.abc import Callable
from graphlib import TopologicalSorter

from solvers.nets.deadlocks import holding_places
from solvers.nets.limits import unless_stopped
from solvers.nets.net import Net
from solvers.nets.timing import FiringRule, Stamps


class RemainingWork:
    """For a net whose routes run in order. Machines are known by their resource places."""

    def __init__(self, net: Net, stopped: Callable[[], bool] = bool) -> None:
        self.net = net
        self._place_of = {net.places[place].machine: place for place in net.resources}
        self.path = [0] * len(net.places)
        """The least ticks from a token's being ready in a place to the end of its lot."""
        self.owed: list[dict[int, int]] = [{} for _ in net.places]
        """The least ticks for which a token in a place will yet take each machine."""
        self.tail: list[dict[int, int]] = [{} for _ in net.places]
        """For the machines that it is sure to take, the least ticks between leaving one for good and its end."""
        self.lot_places = [index for index, place in enumerate(net.places) if net.moves_from[index]]
        following = {
            place: [net.transitions[move].target for move in net.moves_from[place]] for place in self.lot_places
        }
        for place in unless_stopped(TopologicalSorter(following).static_order(), stopped):
            if place in following:
                self._take_least_over_moves(place)
        initial = FiringRule(net).initial()
        self.units = {place: len(initial[place]) for place in net.resources}
        self.holders = {place: [place] for place in net.resources}
        """The places whose tokens stand for a machine's units, once every lot that can leave it has done so."""
        for index in holding_places(net):
            self.holders[self._place_of[net.places[index].machine]].append(index)

    def _take_least_over_moves(self, place: int) -> None:
        paths, owed, tails = zip(*map(self._after, self.net.moves_from[place]), strict=True)
        certain = set(owed[0]).intersection(*owed)
        self.path[place] = min(paths)
        self.owed[place] = {machine: min(way[machine] for way in owed) for machine in sorted(certain)}
        self.tail[place] = {machine: min(way[machine] for way in tails) for machine in sorted(certain)}

    def _after(self, move: int) -> tuple[int, dict[int, int], dict[int, int]]:
        transition = self.net.transitions[move]
        target = transition.target or 0
        path = self.net.places[target].delay + self.path[target]
        owed = dict(self.owed[target])
        tail = dict(self.tail[target])
        if activity := transition.starts:
            taken = {self._place_of[activity.machine]: 1} | dict(transition.pre[1:])
            for machine, units in taken.items():
                owed[machine] = owed.get(machine, 0) + units * activity.duration
                tail.setdefault(machine, path - activity.duration)
        return path, owed, tail

    def lower_bound(self, stamps: Stamps) -> tuple[int, float]:
        """A makespan that no continuation can beat, and the machines' summed finishing times, to break ties by.

        No lot ends before its shortest path does, and no machine before its units have shared out the work owed.
        """
        bound = 0
        owed = dict.fromkeys(self.units, 0)
        tails: dict[int, int] = {}
        for place in self.lot_places:
            if tokens := stamps[place]:
                bound = max(bound, tokens[-1] + self.path[place])
                tail = self.tail[place]
                for machine, ticks in self.owed[place].items():
                    owed[machine] += ticks * len(tokens)
                    if tail[machine] < tails.get(machine, tail[machine] + 1):
                        tails[machine] = tail[machine]
        total = 0.0
        for machine, units in self.units.items():
            free_from = [stamp for place in self.holders[machine] for stamp in stamps[place]]
            finish = (sum(free_from) + owed[machine] + units - 1) // units
            bound = max(bound, finish + (tails.get(machine, 0) if units == 1 else 0), *free_from)
            total += finish
        return bound, total
