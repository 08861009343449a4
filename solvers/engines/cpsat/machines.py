"""Constraints that share out the machines: their units, their use as needs, and a common sequence."""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from ortools.sat.python.cp_model import IntervalVar, LinearExprT

from solvers.engines.cpsat.model import Abandoned, Model, UnitSlot

MAX_PAIRED = 60
"""Up to this many operations of a unit are ordered pair by pair."""
MAX_SUM = 2**62
"""CP-SAT adds up the demands on a machine in 64 bits."""


def add_capacities(model: Model) -> None:
    for name in model.slots:
        for unit, slots in model.slots_by_unit(name).items():
            capacity = model.problem.machine_named[name].capacity if unit is None else 1
            # Beside the turns, the ticks are implied. They propagate far better.
            _share(model, [_in_ticks(model, slot) for slot in slots], capacity)
            if model.turns and capacity == 1 and len(slots) <= MAX_PAIRED:
                _add_pairs(model, slots)
            elif model.turns:
                _share(model, [_in_turns(model, slot) for slot in slots], capacity)


def add_crews(model: Model) -> None:
    """A needed machine is counted, and no unit of it is named. Its own operations count too."""
    holds: dict[str, list[tuple[IntervalVar, Fraction]]] = defaultdict(list)
    for slot in (slot for slots in model.slots.values() for slot in slots if slot.ticks):
        for need in slot.activity.task.crews:
            if not need.setup_only:
                holds[need.machine].append((_working(model, slot), Fraction(need.share)))
            elif slot.choice.attended:
                holds[need.machine].append((_attended(model, slot), Fraction(need.share)))
    for name, held in holds.items():
        held += [(_working(model, slot), Fraction(1)) for slot in model.slots.get(name, ()) if slot.ticks]
        intervals, shares = zip(*held, strict=True)
        parts = math.lcm(*(share.denominator for share in shares))
        if parts * sum(shares) > MAX_SUM:
            raise Abandoned(f"The shares of machine {name!r} have too many decimal places for CP-SAT.")
        demands = [int(share * parts) for share in shares]
        _share(model, intervals, model.problem.machine_named[name].capacity * parts, demands)


def add_permutation(model: Model) -> None:
    """Of two lots, one goes first on every machine that both have yet to visit."""
    for [first], [second] in combinations(model.lots, 2):
        model.checkpoint()
        goes_first = model.cp.new_bool_var("")
        for one, other in zip(reversed(first), reversed(second), strict=False):
            model.add_sequence(one.slots[0], other.slots[0], goes_first)
            model.add_sequence(other.slots[0], one.slots[0], ~goes_first)


def _add_pairs(model: Model, slots: Sequence[UnitSlot]) -> None:
    """CP-SAT sees a swap at once as a circle of inequalities. Among intervals it creeps round it, a turn at a time."""
    for one, other in combinations(slots, 2):
        model.checkpoint()
        goes_first = model.cp.new_bool_var("")
        model.add_sequence(one, other, [goes_first, one.chosen, other.chosen])
        model.add_sequence(other, one, [~goes_first, one.chosen, other.chosen])


def _share(model: Model, intervals: Sequence[IntervalVar], capacity: int, demands: Sequence[int] = ()) -> None:
    """Without `demands`, each interval takes 1."""
    demands = demands or [1] * len(intervals)
    if 2 * min(demands) > capacity:
        model.cp.add_no_overlap(intervals)
    elif sum(demands) > capacity:
        model.cp.add_cumulative(intervals, demands, capacity)


def _working(model: Model, slot: UnitSlot) -> IntervalVar:
    return _from_start(model, slot, slot.ticks, slot.activity.end)


def _attended(model: Model, slot: UnitSlot) -> IntervalVar:
    return _from_start(model, slot, slot.choice.attended, slot.activity.attended_until)


def _from_start(model: Model, slot: UnitSlot, ticks: int, end: LinearExprT) -> IntervalVar:
    """The interval of the slot's first working ticks, which downtime may stretch."""
    model.checkpoint()
    cp = model.cp
    activity = slot.activity
    if ticks and model.problem.clock(slot.machine, *activity.task.crew_names).downtime:
        size = cp.new_int_var(ticks, ticks + activity.latest, "")
        return cp.new_optional_interval_var(activity.start, size, end, slot.chosen, "")
    return cp.new_optional_fixed_size_interval_var(activity.start, ticks, slot.chosen, "")


def _in_ticks(model: Model, slot: UnitSlot) -> IntervalVar:
    if not slot.blocks:
        return _working(model, slot)
    model.checkpoint()
    size = model.cp.new_int_var(slot.ticks, slot.ticks + slot.activity.latest, "")
    return model.cp.new_optional_interval_var(slot.activity.start, size, slot.leave, slot.chosen, "")


def _in_turns(model: Model, slot: UnitSlot) -> IntervalVar:
    model.checkpoint()
    least = max(1, model.turns * (slot.ticks - 1) + 1)
    size = model.cp.new_int_var(least, least + model.turns * (slot.activity.latest + 1), "")
    return model.cp.new_optional_interval_var(slot.turn, size, model.leave_turn(slot), slot.chosen, "")
