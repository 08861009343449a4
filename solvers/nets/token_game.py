"""From a schedule to a firing sequence: the moves that any solver's result makes in the problem's net."""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from solvers.nets.net import LotId, Net, PlaceKind
from solvers.nets.periodic import START, SYNCHRONISE
from solvers.result import Operation


class TokenMove(NamedTuple):
    time: int
    transition: int
    lot: LotId | None


def token_game(net: Net, operations: Sequence[Operation]) -> list[TokenMove]:
    """The firings of a verified schedule, each enabled in its turn, from the initial to the final marking."""
    moves = list(_Game(net).play(operations))
    if START in net.transition_named:
        start, end = (net.transition_named[name] for name in (START, SYNCHRONISE))
        return [TokenMove(0, start, None), *moves, TokenMove(moves[-1].time, end, None)]
    return moves


class _Game:
    def __init__(self, net: Net) -> None:
        self.net = net
        self.position = {lot: index for index, place in enumerate(net.places) for lot in place.lots}
        self.starting = {
            (transition.lot or transition.source, *transition.starts[:3]): index
            for index, transition in enumerate(net.transitions)
            if transition.starts
        }
        self.passing = [[move for move in moves if not net.transitions[move].starts] for moves in net.moves_from]

    def play(self, operations: Sequence[Operation]) -> Iterator[TokenMove]:
        """Starts keep the order of the schedule. An end fires as soon as its time has come, and frees its machines."""
        last = {(operation.order, operation.lot): index for index, operation in enumerate(operations)}
        ends: list[tuple[int, int, list[TokenMove]]] = []
        for index, operation in enumerate(operations):
            lot = LotId(operation.order, operation.lot)
            while ends and ends[0][0] <= operation.start:
                yield from heappop(ends)[2]
            yield from (TokenMove(operation.start, transition, lot) for transition in self._start(lot, operation))
            ending = [TokenMove(operation.end, transition, lot) for transition in self._end(lot, last[lot] == index)]
            heappush(ends, (operation.end, index, ending))
        while ends:
            yield from heappop(ends)[2]

    def _start(self, lot: LotId, operation: Operation) -> list[int]:
        """The transition that starts the operation, after the one that enters its route if that is an open one."""
        activity = operation.route, operation.step, operation.machine
        transitions = self.net.transitions
        place = self.position.get(lot)
        if (direct := self.starting.get((lot, *activity), self.starting.get((place, *activity)))) is not None:
            path = [direct]
        else:
            entries = self.passing[self.position[lot]]
            entry = next(move for move in entries if (transitions[move].target, *activity) in self.starting)
            path = [entry, self.starting[transitions[entry].target, *activity]]
        self._follow(lot, path[-1])
        return path

    def _end(self, lot: LotId, is_last: bool) -> Iterator[int]:
        """The transitions that follow from the end of an operation. Only the last one leads to the end place."""
        while lot in self.position and (moves := self.passing[self.position[lot]]):
            target = self.net.transitions[moves[0]].target
            if target is not None and self.net.places[target].kind is PlaceKind.END and not is_last:
                return
            self._follow(lot, moves[0])
            yield moves[0]

    def _follow(self, lot: LotId, transition: int) -> None:
        if (target := self.net.transitions[transition].target) is None:
            self.position.pop(lot, None)
        else:
            self.position[lot] = target
