"""Batches. The longest step of each leads it and takes the unit, and the others are its followers, with its times."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from ortools.sat.python.cp_model import IntVar, LinearExpr

from solvers.engines.cpsat.model import Model, UnitSlot

Followers = list[tuple[UnitSlot, IntVar]]
"""Follower slots, each with the literal that says that it is in one leader's batch."""


def add_batches(model: Model) -> None:
    follower_slots = defaultdict(list)
    for activity in model.activities():
        for slot in activity.follower_slots:
            follower_slots[slot.machine].append(slot)
    for name, slots in follower_slots.items():
        slots.sort(key=lambda slot: -slot.ticks)
        for leader, followers in _add_memberships(model, slots).items():
            _add_batch_size(model, leader, followers)
        for on_unit in model.slots_by_unit(name).values():
            _separate_instants(model, on_unit)


def _add_memberships(model: Model, longest_first: Sequence[UnitSlot]) -> dict[UnitSlot, Followers]:
    followers: dict[UnitSlot, Followers] = defaultdict(list)
    leaders: list[UnitSlot] = []
    for follower in longest_first:
        model.checkpoint()
        candidates = [leader for leader in leaders if _may_join(model, follower, leader)]
        follower.leaders = list(zip(candidates, model.one_of(len(candidates), follower.chosen), strict=True))
        for leader, joins in follower.leaders:
            _add_joining(model, follower, leader, joins)
            followers[leader].append((follower, joins))
        if candidates and follower.activity.task.running:
            model.cp.add(follower.chosen == 1)
        leaders += [slot for slot in follower.activity.slots if slot.machine == follower.machine]
    return followers


def _may_join(model: Model, follower: UnitSlot, leader: UnitSlot) -> bool:
    one = follower.activity
    other = leader.activity
    if one.family != other.family or one.task.running != other.task.running:
        return False
    unit = other.task.unit if leader.unit is None else leader.unit
    if one.task.unit not in (None, unit):
        return False
    return one.work is other.work or one.task.pieces <= _room_beside(model, leader)


def _room_beside(model: Model, leader: UnitSlot) -> int:
    return model.problem.batch_machines[leader.machine] - leader.activity.task.pieces


def _add_joining(model: Model, follower: UnitSlot, leader: UnitSlot, joins: IntVar) -> None:
    cp = model.cp
    activity = follower.activity
    cp.add_implication(joins, leader.chosen)
    cp.add(activity.start == leader.activity.start).only_enforce_if(joins)
    cp.add(activity.end == leader.activity.end).only_enforce_if(joins)
    if not activity.task.pausable:
        cp.add(activity.end == activity.start + leader.ticks).only_enforce_if(joins)
    if model.turns:
        cp.add(activity.turn >= leader.turn).only_enforce_if(joins)


def _add_batch_size(model: Model, leader: UnitSlot, followers: Followers) -> None:
    """A lot counts once, even if two of its steps are in the batch."""
    model.checkpoint()
    by_lot: dict[tuple[str, int], Followers] = defaultdict(list)
    for follower, joins in followers:
        work = follower.activity.work
        if work is not leader.activity.work:
            by_lot[work.lot.order.name, work.lot.number].append((follower, joins))
    literals = []
    pieces = []
    for steps in by_lot.values():
        _, is_inside = steps[0]
        if len(steps) > 1:
            is_inside = model.cp.new_bool_var("")
            model.cp.add_max_equality(is_inside, [joins for _, joins in steps])
        literals.append(is_inside)
        pieces.append(max(slot.activity.task.pieces for slot, _ in steps))
    if literals:
        model.cp.add(LinearExpr.weighted_sum(literals, pieces) <= _room_beside(model, leader) * leader.chosen)


def _separate_instants(model: Model, on_unit: Sequence[UnitSlot]) -> None:
    """Steps of no time on one unit at one tick are one batch, so two such batches need different ticks."""
    for one, other in combinations([slot for slot in on_unit if not slot.ticks], 2):
        model.checkpoint()
        model.cp.add(one.activity.start != other.activity.start).only_enforce_if(one.chosen, other.chosen)
