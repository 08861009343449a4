"""Iterated greedy (Ruiz and Stützle): take out a few lots, put each back at its best place, then move single lots.

It advances one insertion at a time, so that it can stop after any of them. Started with no lot placed, its first
sequence is that of Nawaz, Enscore and Ham.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.engines.flowshop.insertion import Tables, insert_best, shift
from solvers.engines.flowshop.line import FRONT, Kinds, LineArrays
from solvers.shop.kernel import Floats, Ints, Random, below, hot, inlined, uniform

REMOVED = 4
# As a share of the mean duration.
TEMPERATURE = 0.04

TRIAL, ACCEPTED, BEST = range(3)
PLACED, FRUITLESS, CURSOR = range(3)


class GreedyState(NamedTuple):
    sequences: Kinds
    """The TRIAL being built, the ACCEPTED one that it was made from, and the BEST."""
    costs: Floats
    counters: Ints
    """The lots PLACED at the start of the trial, its FRUITLESS moves in a row, and the CURSOR of the last lot moved."""
    temperature: float


def new_walk(line: LineArrays, sequence: Kinds, placed: int) -> GreedyState:
    """Start with so many of the sequence's lots in place. The others are inserted in turn."""
    temperature = TEMPERATURE * float(line.duration[FRONT][:, sequence].mean())
    return GreedyState(np.tile(sequence, (3, 1)), np.full(3, np.inf), np.array([placed, 0, 0]), temperature)


@hot
def advance(line: LineArrays, tables: Tables, walk: GreedyState, random: Random, insertions: int) -> None:
    trial = walk.sequences[TRIAL]
    counters = walk.counters
    lots = walk.sequences.shape[1]
    for _ in range(insertions):
        if counters[FRUITLESS] >= lots:
            _judge(walk, random)
            _take_out(walk, random)
        if counters[PLACED] < lots:
            counters[PLACED] += 1
            walk.costs[TRIAL] = np.inf
        else:
            counters[CURSOR] = (counters[CURSOR] + 1) % lots
            shift(trial, counters[CURSOR], lots - 1)
        cost = insert_best(line, tables, trial[: counters[PLACED]], random)
        counters[FRUITLESS] = 0 if cost < walk.costs[TRIAL] else counters[FRUITLESS] + 1
        walk.costs[TRIAL] = cost
        if counters[PLACED] == lots and cost < walk.costs[BEST]:
            _copy(walk, TRIAL, BEST)


@inlined
def _judge(walk: GreedyState, random: Random) -> None:
    """Accept a better trial, and now and then a slightly worse one. Otherwise go back."""
    if walk.costs[TRIAL] <= walk.costs[ACCEPTED] - walk.temperature * math.log(1 - uniform(random)):
        _copy(walk, TRIAL, ACCEPTED)
    else:
        _copy(walk, ACCEPTED, TRIAL)


@inlined
def _take_out(walk: GreedyState, random: Random) -> None:
    lots = walk.sequences.shape[1]
    for _ in range(min(REMOVED, lots)):
        shift(walk.sequences[TRIAL], below(random, walk.counters[PLACED]), lots - 1)
        walk.counters[PLACED] -= 1
    walk.counters[CURSOR] = below(random, lots)


@inlined
def _copy(walk: GreedyState, source: int, target: int) -> None:
    walk.costs[target] = walk.costs[source]
    for place in range(walk.sequences.shape[1]):
        walk.sequences[target, place] = walk.sequences[source, place]
