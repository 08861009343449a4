"""`gfbs`: generation filtered beam search on the basis reachability graph, once or with ever wider beams."""

from itertools import cycle
from math import ceil

from solvers.methods.beam import FilteredBeam
from solvers.methods.common import by_release, lot_by_lot, offer, stoppable
from solvers.methods.fitness import GUIDES, FitnessWeights
from solvers.methods.timed_basis import TimedBasisGraph
from solvers.nets.limits import Limits
from solvers.nets.remaining_work import RemainingWork
from solvers.nets.schedules import starts_of
from solvers.nets.shop_net import shop_net
from solvers.nets.timing import unwind
from solvers.problem import Problem
from solvers.search.net_parameters import read_partition
from solvers.search.state import Search

GROWTH = 1.4
PARTITION_SHARE = 0.25
"""The most of the time limit that finding a partition may take."""


@stoppable
def run(problem: Problem, search: Search) -> None:
    net = shop_net(problem, search.stopped)
    limits = Limits(search.parameters["max_markings"], search.stopped)
    work = RemainingWork(net, search.stopped)
    partition = read_partition(
        net, search.parameters, search.part(seconds=PARTITION_SHARE * search.remaining()).stopped
    )
    beam = FilteredBeam(TimedBasisGraph(partition, work, limits))
    fallback = lot_by_lot(beam.graph.timing, work, by_release(problem.lots), search.stopped)
    capacity = limits.markings_of(4 * len(net.places))
    global_width = search.parameters.get("global_width")
    local_width = search.parameters.get("local_width")
    if global_width:
        _search(beam, search, *_widths(global_width, local_width, capacity), GUIDES[0])
    else:
        offer(search, net, fallback)
        _widen(beam, search, local_width, capacity)
    if search.best is None:
        offer(search, net, fallback)
    search.statistics.update(expanded=beam.expanded, explicit_transitions=len(partition.explicit))


def _widths(global_width: int, local_width: int | None, capacity: int) -> tuple[int, int]:
    """Widths under which a generation and its candidates stay within the cap on stored markings."""
    local_width = min(local_width or global_width.bit_length() + 1, max(1, capacity - 1))
    return max(1, min(global_width, capacity // (local_width + 1))), local_width


def _widen(beam: FilteredBeam, search: Search, local_width: int | None, capacity: int) -> None:
    """Until time is up, a beam drops nothing, or each guide has had the widest beam that the cap allows."""
    width = 1
    turns_at_cap = 0
    for guide in cycle(GUIDES):
        widths = _widths(width, local_width, capacity)
        _search(beam, search, *widths, guide)
        turns_at_cap += widths[0] < width
        if search.stopped() or not beam.was_cut or turns_at_cap == len(GUIDES):
            return
        width = ceil(GROWTH * width)


def _search(beam: FilteredBeam, search: Search, global_width: int, local_width: int, guide: FitnessWeights) -> None:
    final = beam.search(global_width, local_width, guide)
    is_better = final and (search.best_value is None or final.cost < search.best_value)
    if final and is_better and offer(search, beam.graph.net, starts_of(beam.graph.net, unwind(final.trail))):
        search.statistics.update(global_width=global_width, local_width=local_width)
