"""Constraints that follow a lot through its route, and those between orders."""

from collections import defaultdict
from itertools import pairwise, permutations

from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExprT, LiteralT

from solvers.engines.cpsat.model import Activity, Model


def add_routes(model: Model) -> None:
    for route in (route for routes in model.lots for route in routes):
        model.checkpoint()
        if route[0].path.any_order:
            _add_any_order(model, route)
            continue
        by_step = {activity.task.step: activity for activity in route}
        for following in route:
            for step in following.task.after:
                _add_handover(model, by_step[step], following, following.present)


def _add_any_order(model: Model, route: list[Activity]) -> None:
    model.cp.add_no_overlap(_with_wait(model, activity) for activity in route)
    if model.turns:
        _add_any_sequence(model, route)
    next_by = route[0].path.next_by
    if next_by is not None:
        waiting = [activity for activity in route if not activity.task.running]
        for activity, is_in_time in zip(waiting, model.any_of(len(waiting)), strict=True):
            model.cp.add(activity.start <= next_by).only_enforce_if(is_in_time)


def _add_handover(model: Model, activity: Activity, following: Activity, condition: IntVar) -> None:
    cp = model.cp
    step, wait = activity.task.step, activity.task.wait
    cp.add(following.start >= activity.marks.get(step, activity.end) + wait).only_enforce_if(condition)
    if activity.task.send_ahead:
        cp.add(following.marks[step] > activity.end + wait).only_enforce_if(condition)
    if activity.task.max_wait is not None:
        cp.add(following.start <= activity.end + activity.task.max_wait).only_enforce_if(condition)
    if model.turns:
        cp.add(following.turn > activity.turn).only_enforce_if(condition)
    if activity.may_block:
        stays = _stays(model, activity, following)
        cp.add(activity.leave == following.start).only_enforce_if(condition)
        cp.add(activity.leave_turn == following.turn + (1 - stays)).only_enforce_if(condition)


def _stays(model: Model, activity: Activity, following: Activity) -> IntVar | int:
    """Can be 1 only if the lot keeps its unit for its next step, and so need not take one before leaving it."""
    onward = {(slot.machine, slot.unit): slot.chosen for slot in following.slots}
    if not any((slot.machine, slot.unit) in onward for slot in activity.slots):
        return 0
    stays = model.cp.new_bool_var("")
    for slot in activity.slots:
        model.cp.add(slot.chosen <= onward.get((slot.machine, slot.unit), 0)).only_enforce_if(stays)
    return stays


def _add_any_sequence(model: Model, route: list[Activity]) -> None:
    """Which step follows which, as a circuit through node 0."""
    cp = model.cp
    arcs = [(node, node, ~route[0].present) for node in range(len(route) + 1)]
    for node in range(1, len(route) + 1):
        arcs += (0, node, cp.new_bool_var("")), (node, 0, cp.new_bool_var(""))
    for (tail, activity), (head, following) in permutations(enumerate(route, 1), 2):
        model.checkpoint()
        follows = cp.new_bool_var("")
        arcs.append((tail, head, follows))
        _add_handover(model, activity, following, follows)
    cp.add_circuit(arcs)


def _with_wait(model: Model, activity: Activity) -> IntervalVar:
    cp = model.cp
    least = activity.task.shortest + activity.task.wait
    if not isinstance(activity.end, IntVar) or activity.end is activity.start:
        return cp.new_optional_fixed_size_interval_var(activity.start, least, activity.present, "")
    size = cp.new_int_var(least, least + activity.latest, "")
    return cp.new_optional_interval_var(activity.start, size, activity.end + activity.task.wait, activity.present, "")


def add_finishes(model: Model) -> dict[str, IntVar]:
    """For each order with work left, a time by which all its lots have ended."""
    finishes: dict[str, IntVar] = {}
    for activity in model.activities():
        order = activity.work.lot.order.name
        if order not in finishes:
            model.checkpoint()
            finishes[order] = model.cp.new_int_var(0, activity.latest, "")
        if activity.is_last:
            model.cp.add(finishes[order] >= activity.end).only_enforce_if(activity.present)
    return finishes


def add_after(model: Model, finishes: dict[str, IntVar]) -> None:
    complete: dict[str, list[tuple[LinearExprT, LiteralT]]] = {name: [(end, True)] for name, end in finishes.items()}
    for activity in model.activities():
        if activity.task.lag:
            complete[activity.work.lot.order.name].append((activity.end + activity.task.lag, activity.present))
    for activity in model.activities():
        if not activity.task.after:
            for time, counts in (entry for name in activity.work.after for entry in complete.get(name, ())):
                model.checkpoint()
                model.cp.add(activity.start >= time).only_enforce_if(activity.present, counts)


def identical_lots(model: Model) -> list[list[list[Activity]]]:
    """Groups of lots that nothing tells apart and that have one route, each lot as that route."""
    groups = defaultdict(list)
    for route, *others in model.lots:
        work = route[0].work
        if not others:
            groups[work.lot.order.name, work.lot.pieces, work.ready, work.after, work.paths].append(route)
    return [group for group in groups.values() if len(group) > 1]


def break_symmetry(model: Model) -> None:
    """Identical lots take their first step in the order of their numbers."""
    for group in identical_lots(model):
        for earlier, later in pairwise(group):
            model.cp.add(earlier[0].start <= later[0].start)
