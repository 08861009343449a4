"""Changeovers: the sequence on each unit as a circuit, with working time between neighbours."""

from ortools.sat.python.cp_model import ArcT

from solvers.engines.cpsat.calendars import worked_at_least, worked_at_most
from solvers.engines.cpsat.model import Model, Slot
from solvers.problem import Machine


def add_setups(model: Model) -> None:
    for name in model.slots:
        machine = model.problem.machine_named[name]
        if any(setup.duration for setup in machine.setups):
            for slots in model.slots_by_unit(name).values():
                _add_unit(model, machine, slots)


def _add_unit(model: Model, machine: Machine, slots: list[Slot]) -> None:
    """Node 0 stands for the unit before its first operation and after its last."""
    cp, clock = model.cp, model.problem.clock(machine.name)
    starts, is_unused = [], cp.new_bool_var("")
    arcs: list[ArcT] = [(0, 0, is_unused)]
    for node, slot in enumerate(slots, 1):
        model.checkpoint()
        starts.append(worked_at_most(model, clock, slot.activity.start, slot.activity.latest))
        is_first = cp.new_bool_var("")
        arcs += (node, node, ~slot.chosen), (0, node, is_first), (node, 0, cp.new_bool_var(""))
        cp.add_implication(slot.chosen, ~is_unused)
        cp.add(starts[-1] >= _setup(machine, None, slot)).only_enforce_if(is_first)
    for tail, slot in enumerate(slots, 1):
        model.checkpoint()
        left = worked_at_least(model, clock, slot.leave, slot.activity.latest)
        for head, following in enumerate(slots, 1):
            if _may_follow(slot, following):
                follows = cp.new_bool_var("")
                arcs.append((tail, head, follows))
                model.add_sequence(slot, following, follows)
                if ticks := _setup(machine, slot, following):
                    cp.add(starts[head - 1] >= left + ticks).only_enforce_if(follows)
    cp.add_circuit(arcs)


def _may_follow(slot: Slot, following: Slot) -> bool:
    one, other = slot.activity, following.activity
    if one is other or other.task.running:
        return False
    if one.work is not other.work:
        return True
    return one.path is other.path and (one.path.any_order or one.task.step < other.task.step)


def _setup(machine: Machine, previous: Slot | None, slot: Slot) -> int:
    work = slot.activity.work
    if slot.activity.task.running or (previous and previous.activity.work is work):
        return 0
    family = previous.activity.work.lot.job_type.setup_family if previous else machine.last_family
    return machine.setup(family, work.lot.job_type.setup_family)
