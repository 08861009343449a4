"""The variables of each lot: its route, and for each task a time and a machine."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from ortools.sat.python.cp_model import Domain, IntVar

from solvers.engines.cpsat.calendars import starts_by_span
from solvers.engines.cpsat.model import Activity, Model, Slot
from solvers.model.work import LotWork, Path, Task, usable_units
from solvers.problem import Problem


def add_activities(model: Model, work: Sequence[LotWork]) -> None:
    units, always = _named_units(model.problem, work), model.cp.new_constant(1)
    for entry in work:
        routes = zip(entry.paths, model.one_of(len(entry.paths), always), strict=True)
        model.lots.append(
            [[_activity(model, entry, path, task, taken, units) for task in path.tasks] for path, taken in routes]
        )


def _named_units(problem: Problem, work: Sequence[LotWork]) -> dict[str, list[int]]:
    """The machines whose units must be told apart: each has its own changeovers, or a pin names one."""
    tasks = (task for entry in work for path in entry.paths for task in path.tasks)
    pinned = {name for task in tasks if task.unit is not None and not task.running for name, _, _ in task.choices}
    return {
        name: units
        for name, units in usable_units(problem, work).items()
        if name in pinned or any(setup.duration for setup in problem.machine_named[name].setups)
    }


def _latest_end(model: Model, work: LotWork) -> int:
    """Any later, and this order alone would cost more than the best schedule."""
    order, best = work.lot.order, model.search.best_value
    if model.problem.objective != "weighted_tardiness" or best is None or order.due is None or not order.weight:
        return model.horizon
    return min(model.horizon, order.due + best // Fraction(order.weight))


def _activity(
    model: Model, work: LotWork, path: Path, task: Task, present: IntVar, units: dict[str, list[int]]
) -> Activity:
    model.checkpoint()
    cp, latest = model.cp, _latest_end(model, work)
    start = cp.new_int_var(work.ready, latest, "")
    is_rigid = len(task.choices) == 1 and not model.problem.clock(task.choices[0].machine, *task.needs).downtime
    end = start + task.shortest if is_rigid else cp.new_int_var(work.ready, latest, "")
    activity = Activity(work, path, task, present, latest, start, end, leave=end)
    if task.start is not None:
        cp.add(start == task.start).only_enforce_if(present)
    _add_slots(model, activity, units)
    if not is_rigid:
        _add_durations(model, activity)
    if activity.may_block:
        activity.leave = cp.new_int_var(work.ready, latest, "")
        cp.add(activity.leave >= end).only_enforce_if(present)
    if model.turns:
        _add_turns(model, activity)
    return activity


def _add_slots(model: Model, activity: Activity, units: dict[str, list[int]]) -> None:
    task, path = activity.task, activity.path
    places = [
        (machine, unit, ticks)
        for machine, ticks, _ in task.choices
        for unit in units.get(machine) or (None,)
        if unit is None or task.unit in (None, unit)
    ]
    has_next = len(path.tasks) > 1 if path.any_order else task is not path.tasks[-1]
    for (machine, unit, ticks), chosen in zip(places, model.one_of(len(places), activity.present), strict=True):
        slot = Slot(activity, machine, unit, ticks, has_next and model.problem.machine_named[machine].blocking, chosen)
        activity.slots.append(slot)
        model.slots[machine].append(slot)


def _add_durations(model: Model, activity: Activity) -> None:
    """From start to end is the working time on the chosen machine, and the downtime that the start makes it span."""
    cp, task = model.cp, activity.task
    cp.add(activity.end >= activity.start + task.shortest).only_enforce_if(activity.present)
    by_machine = defaultdict(list)
    for slot in activity.slots:
        by_machine[slot.machine].append(slot.chosen)
    for machine, ticks, _ in task.choices:
        clock = model.problem.clock(machine, *task.needs)
        spans = starts_by_span(clock, task, ticks, activity.work.ready, activity.latest)
        for chosen in by_machine[machine]:
            for (span, starts), picked in zip(spans.items(), model.one_of(len(spans), chosen), strict=True):
                cp.add(activity.end == activity.start + span).only_enforce_if(picked)
                if clock.downtime:
                    cp.add_linear_expression_in_domain(activity.start, Domain.from_intervals(starts)).only_enforce_if(
                        picked
                    )


def _add_turns(model: Model, activity: Activity) -> None:
    """Steps that are under way take the first turn of all."""
    cp, last_turn = model.cp, model.turns * (activity.latest + 1)
    activity.turn = cp.new_int_var(0, 0, "") if activity.task.running else cp.new_int_var(1, last_turn, "")
    cp.add_linear_constraint(activity.turn - model.turns * activity.start, 0, model.turns - 1)
    if activity.may_block:
        activity.leave_turn = cp.new_int_var(1, last_turn, "")
        cp.add(activity.leave_turn >= model.turns * activity.leave).only_enforce_if(activity.present)
        cp.add(activity.leave_turn > activity.turn).only_enforce_if(activity.present)
