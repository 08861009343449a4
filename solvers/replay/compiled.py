"""The walks, compiled and played with working times that vary."""

import inspect
import math
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from solvers.replay import latest, walk
from solvers.replay.latest import Latest
from solvers.replay.rows import PLAIN_TIMES, Arc, Hold, Lists, Node, Pool, Shift, Times
from solvers.shop import kernel
from solvers.shop.kernel import Floats, Ints, hot, inlined

# Each call passes every array of the rows, so the functions that run for each node are inlined.
_RARE = (walk.work_with_people, walk.choose_person, walk.fed_from, walk.take, latest.walk_back)
for _, _function in inspect.getmembers(walk, inspect.isfunction) + inspect.getmembers(latest, inspect.isfunction):
    register_jitable(_nrt=False, forceinline=_function not in _RARE, no_cpython_wrapper=True, no_cfunc_wrapper=True)(
        _function
    )

__all__ = ["NORMAL_QUANTILES", "Outcomes", "as_arrays", "kernel", "play_many"]

QUANTILE_BITS = 12
NORMAL_QUANTILES = np.array([NormalDist().inv_cdf((k + 0.5) / 2**QUANTILE_BITS) for k in range(2**QUANTILE_BITS)])


class Outcomes(NamedTuple):
    """A row for each play and a column for each order. With no rows in `releases`, nothing is walked back."""

    begins: Ints
    finishes: Ints
    releases: Ints


def as_arrays(lists: Lists, times: Times) -> tuple[Lists, Times, Latest]:
    def records(kind: Any, values: Any) -> Any:
        return np.array(values, np.dtype(list(kind.__annotations__.items()), align=True))

    def numbers(values: Any, kind: Any = np.int64) -> Any:
        return np.array(values, kind)

    return (
        Lists(
            nodes=records(Node, lists.nodes),
            arcs=records(Arc, lists.arcs),
            holds=records(Hold, lists.holds),
            pools=records(Pool, lists.pools),
            able=numbers(lists.able),
            shifts=records(Shift, lists.shifts),
            calendars=numbers(lists.calendars),
        ),
        Times._make(map(numbers, times))._replace(share=numbers(times.share, np.float64)),
        Latest._make(map(numbers, [times.start] * 3 + [times.begin] * 3)),
    )


@inlined
def _played_work(node: Node, quantiles: Floats, seed: int, play: int) -> int:
    """The planned time by a lognormal factor with mean 1. SplitMix64 turns the node's hash into its draw."""
    if node.sigma == 0 or node.work == 0 or seed == PLAIN_TIMES:
        return node.work
    bits = np.uint64(node.luck) * np.uint64(0xD1342543DE82EF95) + np.uint64(seed) * np.uint64(0xA0761D6478BD642F)
    bits += np.uint64(play) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    normal = quantiles[bits >> np.uint64(64 - QUANTILE_BITS)]
    return max(1, round(node.work * math.exp(node.sigma * (normal - node.sigma / 2))))


@hot
def play_many(lists: Lists, times: Times, last: Latest, quantiles: Floats, seed: int, outcomes: Outcomes) -> None:
    for play in range(len(outcomes.begins)):
        walk.clear(lists, times)
        for index in range(len(lists.nodes)):
            node = lists.nodes[index]
            work = last.work[index] = _played_work(node, quantiles, seed, play)
            start = walk.first_start(lists, times, node, walk.ready_time(lists, times, node, work))
            walk.carry_out(lists, times, index, start, work)
        for order in range(len(times.begin)):
            outcomes.begins[play, order] = times.begin[order]
            outcomes.finishes[play, order] = times.finish[order]
        if len(outcomes.releases):
            latest.walk_back(lists, times, last)
            for order in range(len(times.begin)):
                outcomes.releases[play, order] = last.release[order]
