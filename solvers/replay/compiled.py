"""The kernels that walk a schedule, for its reasons and for its plays."""

import inspect
import math
from collections.abc import Callable, Sequence
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from solvers.replay import latest, waits, walk
from solvers.replay.latest import Latest
from solvers.replay.rows import Lists, Node, Times, Why
from solvers.shop.kernel import Floats, Ints, hot, inlined, when_compiling

# A call passes every array of the rows, so the functions that run for each node are inlined.
_RARE = (walk.work_with_people, walk.choose_person, walk.fed_from, walk.take, latest.walk_back, waits.note_holds)
for _module in walk, latest, waits:
    for _, _function in inspect.getmembers(_module, inspect.isfunction):
        _options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        register_jitable(forceinline=_function not in _RARE, **_options)(_function)

QUANTILE_BITS = 12
NORMAL_QUANTILES = np.array([NormalDist().inv_cdf((k + 0.5) / 2**QUANTILE_BITS) for k in range(2**QUANTILE_BITS)])


class Outcomes(NamedTuple):
    """A row for each play and a column for each order. With no rows in `releases`, nothing is walked back."""

    begins: Ints
    finishes: Ints
    releases: Ints


@inlined
def _played_work(node: Node, quantiles: Floats, seed: int, play: int) -> int:
    """The planned time by a lognormal factor with mean 1. With no quantiles, nothing varies."""
    if node.sigma == 0 or node.work == 0 or len(quantiles) == 0:
        return node.work
    # SplitMix64 turns the node's hash into its draw.
    bits = np.uint64(node.luck) * np.uint64(0xD1342543DE82EF95) + np.uint64(seed) * np.uint64(0xA0761D6478BD642F)
    bits += np.uint64(play) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    normal = quantiles[bits >> np.uint64(64 - QUANTILE_BITS)]
    return max(1, round(node.work * math.exp(node.sigma * (normal - node.sigma / 2))))


@hot
def _play_many(lists: Lists, times: Times, last: Latest, quantiles: Floats, seed: int, outcomes: Outcomes) -> None:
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


@hot
def explain_all(lists: Lists, times: Times, whys: Sequence[Why]) -> None:
    waits.explain_all(lists, times, whys, True)


def play(lists: Lists, times: Times, plays: int, seed: int | None, goals: Ints | None) -> Outcomes:
    """With no seed, nothing varies. With `goals`, each play is also walked back."""
    orders = len(times.begin)
    outcomes = Outcomes(*(np.zeros((rows, orders), np.int64) for rows in (plays, plays, 0 if goals is None else plays)))
    by_node: Any = np.zeros((3, len(lists.nodes)), np.int64)
    by_order: Any = np.zeros((3, orders), np.int64)
    by_order[0] = 0 if goals is None else goals
    quantiles = NORMAL_QUANTILES[:0] if seed is None else NORMAL_QUANTILES
    _play_many(lists, times, Latest(*by_node, *by_order), quantiles, seed or 0, outcomes)
    return outcomes


def load(lists: Lists, times: Times, tell_of_compiling: Callable[[], None]) -> None:
    with when_compiling(tell_of_compiling):
        play(lists, times, 1, 0, None)
        explain_all(lists, times, Why.table(len(lists.nodes)))
