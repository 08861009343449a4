"""The variables of each lot: its route, and for each task a time and a machine."""

from collections.abc import Sequence
from fractions import Fraction

from ortools.sat.python.cp_model import Domain, IntVar

from solvers.engines.cpsat.calendars import marked_ticks, starts_by_spans
from solvers.engines.cpsat.model import Activity, Model, UnitSlot
from solvers.model.work import LotWork, Path, Task, usable_units
from solvers.problem import Problem


def add_activities(model: Model, work: Sequence[LotWork]) -> None:
    units = _named_units(model.problem, work)
    always = model.cp.new_constant(1)
    for entry in work:
        routes = []
        for path, taken in zip(entry.paths, model.one_of(len(entry.paths), always), strict=True):
            routes.append([_activity(model, entry, path, task, taken, units) for task in path.tasks])
        model.lots.append(routes)


def _named_units(problem: Problem, work: Sequence[LotWork]) -> dict[str, list[int]]:
    """The machines whose units must be told apart.

    Those are the ones with changeovers, with a pin on a unit, or with batches that may take no time.
    """
    named = {machine.name for machine in problem.machines if machine.longest_changeover}
    for task in (task for entry in work for path in entry.paths for task in path.tasks):
        is_pinned = task.unit is not None and not task.running
        for choice in task.choices:
            if is_pinned or (choice.machine in problem.batch_machines and not choice.ticks):
                named.add(choice.machine)
    return {name: units for name, units in usable_units(problem, work).items() if name in named}


def _latest_end(model: Model, work: LotWork) -> int:
    """Any later, and this order alone would cost more than the best schedule."""
    order = work.lot.order
    best = model.search.best_value
    if not model.problem.counts_due_dates or best is None or order.due is None or not order.weight:
        return model.horizon
    return min(model.horizon, order.due + best // Fraction(order.weight))


def _activity(
    model: Model, work: LotWork, path: Path, task: Task, present: IntVar, units: dict[str, list[int]]
) -> Activity:
    model.checkpoint()
    cp = model.cp
    latest = _latest_end(model, work)
    start = cp.new_int_var(work.ready, latest, "")
    is_rigid = _is_rigid(model.problem, task)
    end = start + task.shortest if is_rigid else cp.new_int_var(work.ready, latest, "")
    activity = Activity(work, path, task, present, latest, start, end, leave=end)
    _add_window(model, activity)
    _add_slots(model, activity, units)
    marks = marked_ticks(activity, task.choices[0])
    if is_rigid:
        activity.marks = {key: start + ticks for key, ticks in marks.items()}
    else:
        activity.marks = {key: cp.new_int_var(work.ready, latest + 1, "") for key in marks}
        _add_durations(model, activity)
    if activity.may_block:
        activity.leave = cp.new_int_var(work.ready, latest, "")
        cp.add(activity.leave >= end).only_enforce_if(present)
    if model.turns:
        _add_turns(model, activity)
    return activity


def _is_rigid(problem: Problem, task: Task) -> bool:
    """Whether it takes the same elapsed time in every schedule."""
    machine = task.choices[0].machine
    may_pause = problem.clock(machine, *task.crew_names).downtime
    return len(task.choices) == 1 and not may_pause and machine not in problem.batch_machines


def _add_window(model: Model, activity: Activity) -> None:
    task = activity.task
    if task.earliest:
        model.cp.add(activity.start >= task.earliest).only_enforce_if(activity.present)
    if task.latest is not None:
        model.cp.add(activity.start <= task.latest).only_enforce_if(activity.present)
    if task.start is not None:
        model.cp.add(activity.start == task.start).only_enforce_if(activity.present)


def _add_slots(model: Model, activity: Activity, units: dict[str, list[int]]) -> None:
    task = activity.task
    places = [
        (choice, unit)
        for choice in task.choices
        for unit in units.get(choice.machine) or (None,)
        if unit is None or task.unit in (None, unit)
    ]
    batch_choices = [choice for choice in task.choices if choice.machine in model.problem.batch_machines]
    literals = iter(model.one_of(len(places) + len(batch_choices), activity.present))
    has_next = len(activity.path.tasks) > 1 if activity.path.any_order else not activity.is_last
    for choice, unit in places:
        blocks = has_next and model.problem.machine_named[choice.machine].blocking
        slot = UnitSlot(activity, choice, unit, blocks, next(literals))
        activity.slots.append(slot)
        model.slots[choice.machine].append(slot)
    activity.follower_slots = [UnitSlot(activity, choice, None, False, next(literals)) for choice in batch_choices]


def _add_durations(model: Model, activity: Activity) -> None:
    """From start to end is the working time on the chosen machine, and the downtime that the start makes it span."""
    cp = model.cp
    task = activity.task
    cp.add(activity.end >= activity.start + task.shortest).only_enforce_if(activity.present)
    if any(choice.attended for choice in task.choices):
        activity.attended_until = cp.new_int_var(activity.work.ready, activity.latest, "")
    ranges = {choice: starts_by_spans(model.problem, activity, choice) for choice in task.choices}
    for slot in activity.slots:
        options = ranges[slot.choice]
        has_downtime = model.problem.clock(slot.machine, *task.crew_names).downtime
        for (spans, starts), picked in zip(options.items(), model.one_of(len(options), slot.chosen), strict=True):
            cp.add(activity.end == activity.start + spans.whole).only_enforce_if(picked)
            if slot.choice.attended:
                cp.add(activity.attended_until == activity.start + spans.attended).only_enforce_if(picked)
            for mark, elapsed in zip(activity.marks.values(), spans.marks, strict=True):
                cp.add(mark == activity.start + elapsed).only_enforce_if(picked)
            if has_downtime:
                domain = Domain.from_intervals(starts)
                cp.add_linear_expression_in_domain(activity.start, domain).only_enforce_if(picked)


def _add_turns(model: Model, activity: Activity) -> None:
    activity.turn = _new_turn(model, activity)
    for slot in activity.slots:
        slot.turn = activity.turn
        if slot.machine in model.problem.batch_machines:
            slot.turn = _new_turn(model, activity)
            model.cp.add(slot.turn <= activity.turn)
    if activity.may_block:
        activity.leave_turn = model.cp.new_int_var(1, model.turns * (activity.latest + 1), "")
        model.cp.add(activity.leave_turn >= model.turns * activity.leave).only_enforce_if(activity.present)
        model.cp.add(activity.leave_turn > activity.turn).only_enforce_if(activity.present)


def _new_turn(model: Model, activity: Activity) -> IntVar:
    """A turn within the tick of the activity's start. Steps that are under way take the first turn of all."""
    if activity.task.running:
        return model.cp.new_int_var(0, 0, "")
    turn = model.cp.new_int_var(1, model.turns * (activity.latest + 1), "")
    model.cp.add_linear_constraint(turn - model.turns * activity.start, 0, model.turns - 1)
    return turn
