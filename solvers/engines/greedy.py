"""Iterated greedy on a sequence of lots (Ruiz and Stützle, 2007), but for finding the best place of a lot.

It takes out a few lots, puts each back at its best place, and then moves single lots until none gains. A kernel runs it
one insertion at a time, so that it can stop after any of them:

    length = pick_lot(greedy, random)
    note_cost(greedy, ...)  # After moving the last of `length` lots of the trial to its best place.

Started with no lot placed, its first sequence is that of Nawaz, Enscore and Ham.
"""

import math
from typing import Any

from numpy.typing import NDArray

from solvers.shop.arrays import Bundle, Index, Record, Table
from solvers.shop.kernel import Random, below, inlined, uniform


class Course(Record):
    """The settings of a search, and how far it has come."""

    fewest_removed: Index
    most_removed: Index
    share_of_runs: float
    """How often the lots that are taken out are neighbours."""
    temperature: float
    trial_cost: float
    accepted_cost: float
    best_cost: float
    placed: Index
    """The trial's other lots wait behind these."""
    fruitless: Index
    cursor: Index
    same_front: Index
    same_back: Index
    """So many placed lots at each end are as they were when the caller last set these, to keep their times."""


class Greedy(Bundle):
    trial: Table[int]
    accepted: Table[int]
    best: Table[int]
    course: Course


def new_course(placed: int, removed: tuple[int, int], share_of_runs: float, temperature: float = 0.0) -> Course:
    return Course.single(
        fewest_removed=removed[0],
        most_removed=removed[1],
        share_of_runs=share_of_runs,
        temperature=temperature,
        trial_cost=math.inf,
        accepted_cost=math.inf,
        best_cost=math.inf,
        placed=placed,
    )


@inlined
def pick_lot(greedy: Greedy, random: Random) -> int:
    """Put the lot that is to find its place behind those that are placed. Returns how many they are with it."""
    course = greedy.course
    lots = len(greedy.trial)
    if course.fruitless >= lots:
        _judge(greedy, random)
        _take_out_some(greedy, random)
    if course.placed < lots:
        course.trial_cost = math.inf
    else:
        course.cursor = (course.cursor + 1) % lots
        _take_out(greedy, course.cursor)
    course.placed += 1
    return course.placed


@inlined
def note_cost(greedy: Greedy, cost: float) -> None:
    course = greedy.course
    course.fruitless = 0 if cost < course.trial_cost else course.fruitless + 1
    course.trial_cost = cost
    if course.placed == len(greedy.trial) and cost < course.best_cost:
        course.best_cost = cost
        copy_places(greedy.trial, greedy.best, 0, len(greedy.trial))


@inlined
def _judge(greedy: Greedy, random: Random) -> None:
    """Accept a better trial, and now and then a slightly worse one. Otherwise go back."""
    course = greedy.course
    if course.trial_cost <= course.accepted_cost - course.temperature * math.log(1 - uniform(random)):
        course.accepted_cost = course.trial_cost
        copy_places(greedy.trial, greedy.accepted, 0, len(greedy.trial))
    else:
        copy_places(greedy.accepted, greedy.trial, 0, len(greedy.trial))
        course.same_front = 0
        course.same_back = 0


@inlined
def _take_out_some(greedy: Greedy, random: Random) -> None:
    course = greedy.course
    lots = len(greedy.trial)
    count = min(lots, course.fewest_removed + below(random, course.most_removed - course.fewest_removed + 1))
    run_from = below(random, lots - count + 1)
    is_run = uniform(random) < course.share_of_runs
    for left in range(count, 0, -1):
        _take_out(greedy, run_from + below(random, left) if is_run else below(random, course.placed))
    course.cursor = below(random, lots)


@inlined
def _take_out(greedy: Greedy, place: int) -> None:
    course = greedy.course
    course.placed -= 1
    shift(greedy.trial, place, course.placed)
    course.same_front = min(course.same_front, place)
    course.same_back = min(course.same_back, course.placed - place)


@inlined
def shift(sequence: Table[int] | NDArray[Any], source: int, target: int) -> None:
    """Move the lot at `source` to `target`, and those between up by one place."""
    lot = sequence[source]
    for place in range(source, target):
        sequence[place] = sequence[place + 1]
    for place in range(source, target, -1):
        sequence[place] = sequence[place - 1]
    sequence[target] = lot


@inlined
def copy_places(source: Table[int], target: Table[int], first: int, stop: int) -> None:
    for place in range(first, stop):
        target[place] = source[place]
