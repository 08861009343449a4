"""Simulated annealing with a cursor that walks through the plan.

Every move starts at the cursor, so the floor up to there is known and only the rest has to be timed again.
"""

import math
from typing import NamedTuple

from solvers.engines.plant.firing import copy, copy_floor, fire
from solvers.engines.plant.moves import propose
from solvers.engines.plant.replay import replay
from solvers.engines.plant.tables import Floor, Plan, Record, Records, Shop, Trial
from solvers.shop.kernel import Ints, hot, inlined, uniform

# The chance that the cursor moves on by one more operation before the next move.
STRIDE = 0.6


class Goal(NamedTuple):
    """The weights of a plan's totals in its cost."""

    tardiness: float
    makespan: float
    flow: float


class Walk(NamedTuple):
    """One thread's search."""

    plan: Plan
    best: Plan
    empty: Floor
    """Before any operation."""
    reached: Floor
    """After the operations in front of the cursor."""
    trial: Trial
    saved: Ints
    """The slots of the lot under the cursor, to undo a change of route."""
    running: int
    """The operations that are under way at tick 0. They head the list, and never move."""
    typical: int
    """The mean ticks of an operation."""


@hot
def anneal(shop: Shop, walk: Walk, goal: Goal, temperature: float, moves: int) -> None:
    plan, trial = walk.plan, walk.trial
    for _ in range(moves):
        cursor = _advance(shop, walk)
        lot = plan.entries[cursor].lot
        first_slot, end_slot = shop.lots[lot].first_slot, plan.end_slots[lot]
        copy(plan.choices, walk.saved, first_slot, end_slot)
        copy_floor(walk.reached, trial.floor)
        trial.floating[0] = 0
        allowed = _cost(goal, plan.totals[0]) - temperature * math.log(1.0 - uniform(trial.random))
        is_timed = propose(shop, plan, trial, cursor, walk.typical) and replay(shop, plan, trial, cursor)
        if is_timed and _cost(goal, trial.floor.totals[0]) <= allowed:
            _accept(walk, cursor)
        else:
            copy(walk.saved, plan.choices, first_slot, end_slot)
            plan.end_slots[lot] = end_slot


@hot
def retime(shop: Shop, walk: Walk) -> bool:
    """Keep the order and machines of a plan whose times may be stale, and time it afresh. False if that deadlocks."""
    _rewind(shop, walk)
    copy_floor(walk.reached, walk.trial.floor)
    walk.trial.floating[0] = 0
    if not replay(shop, walk.plan, walk.trial, walk.running):
        return False
    _accept(walk, walk.running)
    return True


@hot
def add_up(shop: Shop, walk: Walk) -> None:
    """Work out the totals of a plan whose times are right. The next move starts at its beginning."""
    copy_floor(walk.empty, walk.reached)
    for position in range(walk.plan.totals[0].fired):
        fire(shop, walk.plan, walk.reached, walk.plan.entries[position])
    walk.plan.totals[0] = walk.reached.totals[0]
    _rewind(shop, walk)


@inlined
def _cost(goal: Goal, totals: Record) -> float:
    return float(goal.tardiness * totals.tardiness + goal.makespan * totals.makespan + goal.flow * totals.flow)


@inlined
def _advance(shop: Shop, walk: Walk) -> int:
    """Move the cursor on by an operation or two, and back to the beginning from the end."""
    plan, reached = walk.plan, walk.reached
    while reached.totals[0].fired < plan.totals[0].fired and uniform(walk.trial.random) < STRIDE:
        fire(shop, plan, reached, plan.entries[reached.totals[0].fired])
    if reached.totals[0].fired >= plan.totals[0].fired:
        _sort(plan.entries, walk.trial.entries, walk.running, plan.totals[0].fired)
        _rewind(shop, walk)
    return int(reached.totals[0].fired)


@inlined
def _rewind(shop: Shop, walk: Walk) -> None:
    copy_floor(walk.empty, walk.reached)
    for position in range(walk.running):
        fire(shop, walk.plan, walk.reached, walk.plan.entries[position])


@inlined
def _accept(walk: Walk, cursor: int) -> None:
    plan, best, totals = walk.plan, walk.best, walk.trial.floor.totals[0]
    for position in range(cursor, totals.fired):
        entry = walk.trial.entries[position]
        plan.entries[position] = entry
        plan.choices[entry.slot] = entry.choice
    _sort(plan.entries, walk.trial.entries, cursor, totals.fired)
    plan.totals[0] = totals
    if (totals.tardiness, totals.makespan) < (best.totals[0].tardiness, best.totals[0].makespan):
        best.totals[0] = totals
        copy(plan.entries, best.entries, 0, totals.fired)


@inlined
def _sort(entries: Records, spare: Records, first: int, end: int) -> None:
    """By start. The list is nearly sorted, and ties must keep their order, as it rules out swaps."""
    for position in range(first + 1, end):
        if entries[position].start < entries[position - 1].start:
            spare[0] = entries[position]
            hole = position
            while hole > first and entries[hole - 1].start > spare[0].start:
                entries[hole] = entries[hole - 1]
                hole -= 1
            entries[hole] = spare[0]
