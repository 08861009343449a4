"""Untangling lots that block each other when a schedule begins, by a search that leaves time aside."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from solvers.model.work import Task
from solvers.problem import Machine

MAX_STATES = 20_000


class Blocker(NamedTuple):
    lot: int
    machine: str
    step: int
    """Index of its next task."""


class Move(NamedTuple):
    lot: int
    machine: str


State = frozenset[Blocker]


def first_move(
    standing: Mapping[int, str], tasks: Mapping[int, Sequence[Task]], machines: Mapping[str, Machine]
) -> Move | None:
    """The first of a series of single steps after which every lot can reach a buffer, if there is such a series."""
    jam = _Jam(tasks, machines)
    begin = frozenset(Blocker(lot, machine, 0) for lot, machine in standing.items())
    stack, seen = list(jam.moves(begin)), {begin}
    while stack and len(seen) < MAX_STATES:
        move, state = stack.pop()
        state = jam.drained(state)
        if not state:
            return move
        if state not in seen:
            seen.add(state)
            stack += [(move, following) for _, following in jam.moves(state)]
    return None


class _Jam(NamedTuple):
    tasks: Mapping[int, Sequence[Task]]
    machines: Mapping[str, Machine]

    def moves(self, state: State) -> Iterator[tuple[Move, State]]:
        load = Counter(blocker.machine for blocker in state)
        for blocker in sorted(state):
            if blocker.step + 1 < len(self.tasks[blocker.lot]):
                for name in self._free(blocker, blocker.step, load):
                    yield Move(blocker.lot, name), state - {blocker} | {Blocker(blocker.lot, name, blocker.step + 1)}

    def drained(self, state: State) -> State:
        """Without the lots that can get to a buffer, one after another."""
        while True:
            load = Counter(blocker.machine for blocker in state)
            leaving = {blocker for blocker in state if self._can_leave(blocker, load)}
            if not leaving:
                return state
            state -= leaving

    def _can_leave(self, blocker: Blocker, load: Counter[str]) -> bool:
        for step in range(blocker.step, len(self.tasks[blocker.lot])):
            free = self._free(blocker, step, load)
            if not free or not all(self.machines[name].blocking for name in free):
                return bool(free)
        return True

    def _free(self, blocker: Blocker, step: int, load: Counter[str]) -> list[str]:
        names = (choice.machine for choice in self.tasks[blocker.lot][step].choices)
        return [name for name in names if name == blocker.machine or load[name] < self.machines[name].capacity]
