"""How a beam ranks the states of one generation: the cost so far, and the weighted resource time that is left."""

from collections.abc import Iterable
from typing import NamedTuple

from solvers.nets.remaining_work import RemainingWork
from solvers.nets.timing import Stamps


class FitnessWeights(NamedTuple):
    """One way to weigh a state. None is best on every shop, so a search that widens takes them in turn."""

    power: int
    """The machines' finishing times are averaged at this power. The higher it is, the more the bottleneck counts."""
    counts_idling: bool
    """Whether a unit that has been free since before the last firing is taken to have lost that time."""
    urgency: float
    """The weight given to moving first the lots that have far to go."""


GUIDES = (FitnessWeights(6, False, 0.06), FitnessWeights(2, True, 0.0), FitnessWeights(6, True, 0.4))


class WorkToDo(NamedTuple):
    """The ticks that tokens owe each machine, and the sum of the squares of their remaining paths."""

    owed: tuple[int, ...]
    distance: int

    def plus(self, change: "WorkToDo") -> "WorkToDo":
        return WorkToDo(tuple(map(int.__add__, self.owed, change.owed)), self.distance + change.distance)


class Fitness:
    """The paper adds one g, the latest end, to the largest weighted resource time. That cannot tell a machine that
    stood idle from one that worked, so here each machine adds its own g, the time from which its units are free.
    """

    def __init__(self, work: RemainingWork) -> None:
        self._work = work
        self._machines = [(units, work.holders[machine]) for machine, units in work.units.items()]
        self._longest_path = max(1, *work.path)

    def account(self, tokens: Iterable[tuple[int, int]]) -> WorkToDo:
        """For so many tokens in each place. Tokens that leave a place count as negative."""
        owed = dict.fromkeys(self._work.units, 0)
        distance = 0
        for place, count in tokens:
            distance += count * self._work.path[place] ** 2
            for machine, ticks in self._work.owed[place].items():
                owed[machine] += count * ticks
        return WorkToDo(tuple(owed.values()), distance)

    def of(self, stamps: Stamps, account: WorkToDo, last_firing: int, guide: FitnessWeights) -> float:
        clock = last_firing * guide.counts_idling
        total = 0.0
        for ticks, (units, holders) in zip(account.owed, self._machines, strict=True):
            for place in holders:
                for stamp in stamps[place]:
                    ticks += stamp if stamp > clock else clock
            total += (ticks / units) ** guide.power
        finish: float = (total / len(self._machines)) ** (1 / guide.power)
        return finish + guide.urgency * account.distance / self._longest_path
