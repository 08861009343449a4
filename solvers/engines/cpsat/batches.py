"""Batches. The longest step of each leads it and takes the unit, and the others are its guests, with its times."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from ortools.sat.python.cp_model import IntVar, LinearExpr

from solvers.engines.cpsat.model import Model, Slot

Guests = list[tuple[Slot, IntVar]]
"""Guest slots, each with the literal that says that it is in one leader's batch."""


def add_batches(model: Model) -> None:
    guest_slots = defaultdict(list)
    for activity in model.activities():
        for slot in activity.guest_slots:
            guest_slots[slot.machine].append(slot)
    for name, slots in guest_slots.items():
        slots.sort(key=lambda slot: -slot.ticks)
        for leader, guests in _add_memberships(model, slots).items():
            _add_batch_size(model, leader, guests)
        for on_unit in model.slots_by_unit(name).values():
            _separate_instants(model, on_unit)


def _add_memberships(model: Model, longest_first: Sequence[Slot]) -> dict[Slot, Guests]:
    guests: dict[Slot, Guests] = defaultdict(list)
    leaders: list[Slot] = []
    for guest in longest_first:
        model.checkpoint()
        candidates = [leader for leader in leaders if _may_join(model, guest, leader)]
        guest.leaders = list(zip(candidates, model.one_of(len(candidates), guest.chosen), strict=True))
        for leader, joins in guest.leaders:
            _add_joining(model, guest, leader, joins)
            guests[leader].append((guest, joins))
        if candidates and guest.activity.task.running:
            model.cp.add(guest.chosen == 1)
        leaders += [slot for slot in guest.activity.slots if slot.machine == guest.machine]
    return guests


def _may_join(model: Model, guest: Slot, leader: Slot) -> bool:
    one = guest.activity
    other = leader.activity
    if one.family != other.family or one.task.running != other.task.running:
        return False
    unit = other.task.unit if leader.unit is None else leader.unit
    if one.task.unit not in (None, unit):
        return False
    return one.work is other.work or one.work.lot.pieces <= _room_beside(model, leader)


def _room_beside(model: Model, leader: Slot) -> int:
    return model.problem.batch_machines[leader.machine] - leader.activity.work.lot.pieces


def _add_joining(model: Model, guest: Slot, leader: Slot, joins: IntVar) -> None:
    cp = model.cp
    activity = guest.activity
    cp.add_implication(joins, leader.chosen)
    cp.add(activity.start == leader.activity.start).only_enforce_if(joins)
    cp.add(activity.end == leader.activity.end).only_enforce_if(joins)
    if not activity.task.pausable:
        cp.add(activity.end == activity.start + leader.ticks).only_enforce_if(joins)
    if model.turns:
        cp.add(activity.turn >= leader.turn).only_enforce_if(joins)


def _add_batch_size(model: Model, leader: Slot, guests: Guests) -> None:
    """A lot counts once, even if two of its steps are in the batch."""
    model.checkpoint()
    by_lot: dict[tuple[str, int], Guests] = defaultdict(list)
    for guest, joins in guests:
        work = guest.activity.work
        if work is not leader.activity.work:
            by_lot[work.lot.order.name, work.lot.number].append((guest, joins))
    literals = []
    pieces = []
    for steps in by_lot.values():
        guest, is_inside = steps[0]
        if len(steps) > 1:
            is_inside = model.cp.new_bool_var("")
            model.cp.add_max_equality(is_inside, [joins for _, joins in steps])
        literals.append(is_inside)
        pieces.append(guest.activity.work.lot.pieces)
    if literals:
        model.cp.add(LinearExpr.weighted_sum(literals, pieces) <= _room_beside(model, leader) * leader.chosen)


def _separate_instants(model: Model, on_unit: Sequence[Slot]) -> None:
    """Steps of no time on one unit at one tick are one batch, so two such batches need different ticks."""
    for one, other in combinations([slot for slot in on_unit if not slot.ticks], 2):
        model.checkpoint()
        model.cp.add(one.activity.start != other.activity.start).only_enforce_if(one.chosen, other.chosen)
