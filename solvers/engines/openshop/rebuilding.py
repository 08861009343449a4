"""The search: keep the beginning of a schedule, and build the rest anew with a blurred priority rule.

The schedules are dense, or nearly so: a machine seldom waits while a lot that needs it is free. In all but small open
shops, one of those keeps the busiest machine or the longest lot at work throughout, and so is optimal.
"""

import math
from typing import NamedTuple

from solvers.engines.openshop.partial import PartialSchedule, Work, clear, earliest_start, place
from solvers.shop.kernel import NEVER, Floats, Ints, Random, below, hot, inlined, uniform

# As shares of the mean duration.
TEMPERATURE = 0.01
LEAST_BLUR = 0.2
MOST_BLUR = 4.0
# The share of trials in which a machine may wait for a lot although another is there.
PATIENT_SHARE = 0.3

TRIAL, ACCEPTED, BEST = range(3)
BLUR, LENGTH, PATIENCE = range(3)
PLACED, LIMIT = range(2)


class RebuildingState(NamedTuple):
    sequences: Ints
    """Operations in the order of placing: the TRIAL being built, the ACCEPTED one that it began as, and the BEST."""
    makespans: Ints
    """Likewise. That of an unfinished trial is a bound."""
    counters: Ints
    """The operations PLACED in the trial, and the LIMIT above which it is given up."""
    rule: Floats
    """The trial's BLUR of priorities, its bonus for the LENGTH of a step, and the PATIENCE of a machine in ticks."""
    mean_duration: float


@hot
def advance(work: Work, partial: PartialSchedule, walk: RebuildingState, random: Random, steps: int) -> int:
    """A step places one operation, or finds that a machine has to wait. Returns the steps run: at least so many."""
    done = 0
    while done < steps:
        done += 1
        is_complete = walk.counters[PLACED] == len(work.lot)
        if is_complete or walk.makespans[TRIAL] > walk.counters[LIMIT]:
            _begin_trial(work, partial, walk, random)
            done += walk.counters[PLACED]
        operation = _choose(work, partial, walk, random, _next_machine(partial, walk, random))
        if operation >= 0:
            _append(work, partial, walk, operation)
            if walk.counters[PLACED] == len(work.lot):
                _judge(walk)
    return done


@hot
def replay(work: Work, partial: PartialSchedule, sequence: Ints) -> int:
    """Place these operations in an empty shop, and return the makespan or its bound."""
    clear(work, partial)
    makespan = 0
    for operation in sequence:
        makespan = max(makespan, place(work, partial, operation))
    return makespan


@inlined
def _begin_trial(work: Work, partial: PartialSchedule, walk: RebuildingState, random: Random) -> None:
    mean = walk.mean_duration
    kept = below(random, len(work.lot)) * (walk.counters[LIMIT] >= 0)
    walk.makespans[TRIAL] = replay(work, partial, walk.sequences[ACCEPTED, :kept])
    for position in range(kept):
        walk.sequences[TRIAL, position] = walk.sequences[ACCEPTED, position]
    walk.counters[PLACED] = kept
    walk.counters[LIMIT] = walk.makespans[ACCEPTED] - int(TEMPERATURE * mean * math.log(1 - uniform(random)))
    walk.rule[BLUR] = mean * LEAST_BLUR * (MOST_BLUR / LEAST_BLUR) ** uniform(random)
    walk.rule[LENGTH] = 2 * uniform(random)
    walk.rule[PATIENCE] = mean * uniform(random) ** 3 if uniform(random) < PATIENT_SHARE else 0


@inlined
def _next_machine(partial: PartialSchedule, walk: RebuildingState, random: Random) -> int:
    """Of the machines that open first, the one with the most work left."""
    chosen = 0
    soonest = NEVER
    highest = 0.0
    for machine, opens in enumerate(partial.opens):
        if opens <= soonest:
            priority = partial.machine_left[machine] + walk.rule[BLUR] * uniform(random)
            if opens < soonest or priority > highest:
                chosen = machine
                soonest = opens
                highest = priority
    return chosen


@inlined
def _choose(work: Work, partial: PartialSchedule, walk: RebuildingState, random: Random, machine: int) -> int:
    """The operation whose lot has the most work left; or -1, and a later opening, if no lot comes soon enough."""
    chosen = -1
    highest = -1.0
    soonest = NEVER
    latest = partial.opens[machine] + int(walk.rule[PATIENCE])
    for operation in partial.queue[work.first[machine] : work.first[machine] + partial.queued[machine]]:
        start = earliest_start(work, partial, operation)
        soonest = min(soonest, start)
        if start <= latest:
            bonus = walk.rule[LENGTH] * work.duration[operation] + walk.rule[BLUR] * uniform(random)
            if partial.lot_left[work.lot[operation]] + bonus > highest:
                chosen = operation
                highest = partial.lot_left[work.lot[operation]] + bonus
    partial.opens[machine] = soonest
    return chosen


@inlined
def _append(work: Work, partial: PartialSchedule, walk: RebuildingState, operation: int) -> None:
    walk.makespans[TRIAL] = max(walk.makespans[TRIAL], place(work, partial, operation))
    walk.sequences[TRIAL, walk.counters[PLACED]] = operation
    walk.counters[PLACED] += 1


@inlined
def _judge(walk: RebuildingState) -> None:
    if walk.makespans[TRIAL] <= walk.counters[LIMIT]:
        _keep(walk, ACCEPTED)
    if walk.makespans[TRIAL] < walk.makespans[BEST]:
        _keep(walk, BEST)


@inlined
def _keep(walk: RebuildingState, row: int) -> None:
    walk.makespans[row] = walk.makespans[TRIAL]
    for position in range(walk.sequences.shape[1]):
        walk.sequences[row, position] = walk.sequences[TRIAL, position]
