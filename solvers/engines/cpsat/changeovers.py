"""Changeovers: the sequence on each unit as a circuit, with working time between neighbours."""

from typing import NamedTuple

from ortools.sat.python.cp_model import ArcT, IntVar

from solvers.engines.cpsat.calendars import worked_at_least, worked_at_most
from solvers.engines.cpsat.model import Model, UnitSlot
from solvers.problem import Machine


class Changeover(NamedTuple):
    ticks: int
    happens: IntVar


def add_changeovers(model: Model) -> list[Changeover]:
    """Return every changeover that may take place."""
    changeovers = []
    for name in model.slots:
        machine = model.problem.machine_named[name]
        if machine.longest_changeover:
            for slots in model.slots_by_unit(name).values():
                changeovers += _add_unit(model, machine, slots)
    return changeovers


def _add_unit(model: Model, machine: Machine, slots: list[UnitSlot]) -> list[Changeover]:
    """Node 0 stands for the unit before its first operation and after its last."""
    cp = model.cp
    clock = model.problem.clock(machine.name)
    changeovers = []
    starts = []
    is_unused = cp.new_bool_var("")
    arcs: list[ArcT] = [(0, 0, is_unused)]
    for node, slot in enumerate(slots, 1):
        model.checkpoint()
        starts.append(worked_at_most(model, clock, slot.activity.start, slot.activity.latest))
        is_first = cp.new_bool_var("")
        arcs += (node, node, ~slot.chosen), (0, node, is_first), (node, 0, cp.new_bool_var(""))
        cp.add_implication(slot.chosen, ~is_unused)
        if ticks := _ticks_between(machine, None, slot):
            cp.add(starts[-1] >= ticks).only_enforce_if(is_first)
            changeovers.append(Changeover(ticks, is_first))
    for tail, slot in enumerate(slots, 1):
        model.checkpoint()
        left = worked_at_least(model, clock, slot.leave, slot.activity.latest)
        for head, following in enumerate(slots, 1):
            if _may_follow(slot, following):
                follows = cp.new_bool_var("")
                arcs.append((tail, head, follows))
                model.add_sequence(slot, following, follows)
                if ticks := _ticks_between(machine, slot, following):
                    cp.add(starts[head - 1] >= left + ticks).only_enforce_if(follows)
                    changeovers.append(Changeover(ticks, follows))
    cp.add_circuit(arcs)
    return changeovers


def _may_follow(slot: UnitSlot, following: UnitSlot) -> bool:
    one = slot.activity
    other = following.activity
    if one is other or other.task.running:
        return False
    if one.work is not other.work:
        return True
    route = one.work.lot.routes[one.path.route]
    return one.path is other.path and (route.any_order or route.forks or one.task.step < other.task.step)


def _ticks_between(machine: Machine, previous: UnitSlot | None, slot: UnitSlot) -> int:
    follows_itself = previous and previous.activity.work is slot.activity.work and not machine.batch_size
    if slot.activity.task.running or follows_itself:
        return 0
    return machine.setup(previous.activity.family if previous else machine.last_family, slot.activity.family)
