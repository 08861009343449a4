"""Minimal place invariants by Farkas's algorithm: the weighted sums of tokens that no firing changes."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from heapq import heapify, heappop, heapreplace
from math import gcd

from solvers.nets.net import Net

MAX_ENTRIES = 2_000_000
"""Numbers that the table may hold. Some nets, such as that of a long flow shop, have exponentially many invariants."""

Vector = dict[int, int]


@dataclass(frozen=True, eq=False)
class _Row:
    """A weighting of places, and what each transition does to its sum. Zeros are left out of both."""

    weights: Vector
    changes: Vector


class _Table:
    """The rows, indexed by the transitions that change them and by their first place."""

    def __init__(self, net: Net) -> None:
        self.changed_by: list[dict[_Row, None]] = [{} for _ in net.transitions]
        self.starting_at: dict[int, dict[_Row, None]] = defaultdict(dict)
        self.entries = 0
        changes: list[Vector] = [{} for _ in net.places]
        for index, transition in enumerate(net.transitions):
            for place, change in transition.effect:
                changes[place][index] = change
        for place, row in enumerate(changes):
            self.add(_Row({place: 1}, row))

    def add(self, row: _Row) -> None:
        self.starting_at[min(row.weights)][row] = None
        self.entries += len(row.weights) + len(row.changes)
        for transition in row.changes:
            self.changed_by[transition][row] = None

    def remove(self, row: _Row) -> None:
        del self.starting_at[min(row.weights)][row]
        self.entries -= len(row.weights) + len(row.changes)
        for transition in row.changes:
            del self.changed_by[transition][row]

    def growth(self, transition: int) -> int:
        """By how many rows the table can grow when this transition is eliminated."""
        rows = self.changed_by[transition]
        gaining = sum(row.changes[transition] > 0 for row in rows)
        return gaining * (len(rows) - gaining) - len(rows)

    def eliminate(self, transition: int, stopped: Callable[[], bool]) -> bool:
        """Replace the rows that the transition changes by their sums that it does not. False if a limit was hit."""
        rows = list(self.changed_by[transition])
        for row in rows:
            self.remove(row)
        losing = [row for row in rows if row.changes[transition] < 0]
        sums = []
        entries = self.entries
        for gaining in (row for row in rows if row.changes[transition] > 0):
            for other in losing:
                sums.append(_cancel(gaining, other, transition))
                entries += len(sums[-1].weights) + len(sums[-1].changes)
                if entries > MAX_ENTRIES or stopped():
                    return False
        for row in sorted(sums, key=lambda row: len(row.weights)):
            if stopped():
                return False
            if not self._has_row_within(row.weights):
                self.add(row)
        return True

    def _has_row_within(self, support: Vector) -> bool:
        return any(row.weights.keys() <= support.keys() for place in support for row in self.starting_at[place])


def _cancel(gaining: _Row, losing: _Row, transition: int) -> _Row:
    factors = -losing.changes[transition], gaining.changes[transition]
    weights = _combine(gaining.weights, losing.weights, *factors)
    changes = _combine(gaining.changes, losing.changes, *factors)
    divisor = gcd(*weights.values())

    def divided(vector: dict[int, int]) -> dict[int, int]:
        return {key: value // divisor for key, value in vector.items() if value}

    return _Row(divided(weights), divided(changes))


def _combine(first: Vector, second: Vector, first_factor: int, second_factor: int) -> Vector:
    total = {key: value * first_factor for key, value in first.items()}
    for key, value in second.items():
        total[key] = total.get(key, 0) + value * second_factor
    return total


def minimal_place_invariants(net: Net, stopped: Callable[[], bool] = bool) -> tuple[list[Vector], bool]:
    """The invariants as weights by place, and whether these are all of them or a limit cut the search short."""
    table = _Table(net)
    queue = [(table.growth(transition), transition) for transition in range(len(net.transitions))]
    heapify(queue)
    while queue and not stopped():
        expected, transition = queue[0]
        if (growth := table.growth(transition)) > expected:
            heapreplace(queue, (growth, transition))
        elif table.eliminate(transition, stopped):
            heappop(queue)
        else:
            break
    rows = [row for place in sorted(table.starting_at) for row in table.starting_at[place] if not row.changes]
    return [dict(sorted(row.weights.items())) for row in rows], not queue
