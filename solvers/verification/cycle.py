"""The steady-state time of one cycle of a flow line, as the largest circuit ratio of its event graph."""

from fractions import Fraction
from typing import NamedTuple

from solvers.verification.schedule import Schedule


class Arc(NamedTuple):
    """Operation `target` starts at least `ticks` after operation `source` did, `cycles` cycles earlier."""

    source: int
    target: int
    ticks: int
    cycles: int


def steady_cycle_time(schedule: Schedule) -> Fraction:
    """Raise a trial value to the ratio of a circuit that does not fit in it, until every circuit does."""
    arcs = _event_graph(schedule)
    cycle_time = Fraction(0)
    while circuit := _circuit_longer_than(cycle_time, arcs, len(schedule.operations)):
        cycle_time = Fraction(sum(arc.ticks for arc in circuit), sum(arc.cycles for arc in circuit))
    return cycle_time


def _event_graph(schedule: Schedule) -> list[Arc]:
    """Operations are numbered lot by lot, so that an arc within a cycle always leads to a higher number."""
    lots = list(schedule.lots.values())
    width = len(lots[0].positions)
    arcs = []
    for row, lot in enumerate(lots):
        is_last_lot = row == len(lots) - 1
        for column, position in enumerate(lot.positions):
            operation = schedule.operations[position]
            ticks = operation.end - operation.start
            here = row * width + column
            next_lot = column if is_last_lot else here + width
            is_last_step = column == width - 1
            # After the last step the lot's pallet goes back to the first.
            arcs.append(Arc(here, row * width if is_last_step else here + 1, ticks, int(is_last_step)))
            if schedule.requirements[position].machine.blocking and not is_last_step:
                arcs.append(Arc(here + 1, next_lot, 0, int(is_last_lot)))
            else:
                arcs.append(Arc(here, next_lot, ticks, int(is_last_lot)))
    return sorted(arcs)


def _circuit_longer_than(cycle_time: Fraction, arcs: list[Arc], size: int) -> list[Arc]:
    """Bellman-Ford for longest paths. A circuit among the arcs that last delayed each start is one that is too long."""
    lengths = [arc.ticks * cycle_time.denominator - arc.cycles * cycle_time.numerator for arc in arcs]
    starts = [0] * size
    delayed_by: dict[int, Arc] = {}
    while True:
        is_settled = True
        for arc, length in zip(arcs, lengths, strict=True):
            if starts[arc.source] + length > starts[arc.target]:
                starts[arc.target] = starts[arc.source] + length
                delayed_by[arc.target] = arc
                is_settled = False
        if is_settled:
            return []
        if circuit := _circuit_in(delayed_by):
            return circuit


def _circuit_in(arc_into: dict[int, Arc]) -> list[Arc]:
    reached_from: dict[int, int] = {}
    for origin in arc_into:
        node = origin
        while node in arc_into and node not in reached_from:
            reached_from[node] = origin
            node = arc_into[node].source
        if reached_from.get(node) == origin and node in arc_into:
            circuit = [arc_into[node]]
            while circuit[-1].source != node:
                circuit.append(arc_into[circuit[-1].source])
            return circuit
    return []
