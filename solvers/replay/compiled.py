"""The walk, compiled and played with working times that vary."""

import inspect
import math
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from solvers.replay import walk
from solvers.replay.rows import Arc, Hold, Lists, Node, Pool, Shift, Times
from solvers.shop.kernel import Floats, Ints, hot, inlined

for _, _function in inspect.getmembers(walk, inspect.isfunction):
    register_jitable(_nrt=False, forceinline=_function is not walk.work_with_people)(_function)

QUANTILE_BITS = 12
NORMAL_QUANTILES = np.array([NormalDist().inv_cdf((k + 0.5) / 2**QUANTILE_BITS) for k in range(2**QUANTILE_BITS)])


class Luck(NamedTuple):
    seed: int
    quantiles: Floats


def as_arrays(lists: Lists) -> Lists:
    def records(kind: Any, values: Any) -> Any:
        return np.array(values, np.dtype(list(kind.__annotations__.items()), align=True))

    return Lists(
        nodes=records(Node, lists.nodes),
        arcs=records(Arc, lists.arcs),
        holds=records(Hold, lists.holds),
        pools=records(Pool, lists.pools),
        able=np.array(lists.able, np.int64),  # type: ignore[arg-type]
        shifts=records(Shift, lists.shifts),
        calendars=np.array(lists.calendars, np.int64),  # type: ignore[arg-type]
    )


def times_as_arrays(times: Times) -> Times:
    return Times._make(
        np.array(column, float if name == "share" else np.int64) for name, column in times._asdict().items()
    )


@inlined
def _played_work(node: Node, luck: Luck, play: int) -> int:
    """The planned time by a lognormal factor with mean 1. SplitMix64 turns the node's hash into its draw."""
    if node.sigma == 0 or node.work == 0:
        return node.work
    bits = np.uint64(node.luck) * np.uint64(0xD1342543DE82EF95) + np.uint64(luck.seed) * np.uint64(0xA0761D6478BD642F)
    bits += np.uint64(play) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    normal = luck.quantiles[bits >> np.uint64(64 - QUANTILE_BITS)]
    return max(1, round(node.work * math.exp(node.sigma * (normal - node.sigma / 2))))


@hot
def play_many(lists: Lists, times: Times, luck: Luck, begins: Ints, finishes: Ints) -> None:
    """Fill one row of `begins` and `finishes` for each play, with a column for each order."""
    for play in range(len(begins)):
        walk.clear(lists, times)
        for index in range(len(lists.nodes)):
            node = lists.nodes[index]
            work = _played_work(node, luck, play)
            start = walk.first_start(lists, times, node, walk.ready_time(lists, times, node, work))
            walk.carry_out(lists, times, index, start, work)
        for order in range(len(times.begin)):
            begins[play, order] = times.begin[order]
            finishes[play, order] = times.finish[order]
