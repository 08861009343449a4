"""The optimum of a tiny problem, by trying every firing order on every unit. It shares nothing with the engines."""

from typing import NamedTuple

from solvers.model.work import work_left
from solvers.shop.objective import Score, weighted_tardiness


class Progress(NamedTuple):
    path: int | None
    done: frozenset
    ready: int
    holding: tuple | None
    end: int


class State(NamedTuple):
    clock: int
    lots: tuple
    units: frozenset
    """Pairs of a unit, and its last lot and when that left."""
    busy: tuple
    """A machine and a time, for each unit that is in use until then."""
    before: frozenset
    """Pairs of lots in the order that some machine saw them."""


def optimum(problem):
    """The best score, or None if there is no schedule."""
    work = work_left(problem)
    lots = tuple(Progress(None, frozenset(), entry.ready, None, 0) for entry in work)
    layer, scores = {State(0, lots, frozenset(), (), frozenset())}, []
    while layer:
        scores += [_score(problem, work, s) for s in layer if all(map(_is_finished, work, s.lots))]
        layer = {following for state in layer for following in _successors(problem, work, state)}
    return min(scores, default=None)


def _is_finished(entry, progress):
    return progress.path is not None and len(progress.done) == len(entry.paths[progress.path].tasks)


def _score(problem, work, state):
    finishes = {}
    for entry, progress in zip(work, state.lots, strict=True):
        finishes[entry.lot.order.name] = max(finishes.get(entry.lot.order.name, 0), progress.end)
    makespan = max(finishes.values(), default=0)
    return Score(makespan if problem.objective == "makespan" else weighted_tardiness(problem, finishes), makespan)


def _successors(problem, work, state):
    moves = [
        (lot, index, task, choice, unit)
        for lot, (entry, progress) in enumerate(zip(work, state.lots, strict=True))
        for index, path in enumerate(entry.paths)
        if progress.path in (None, index)
        for task in [task for task in path.tasks if task.step not in progress.done][: None if path.any_order else 1]
        for choice in task.choices
        for unit in range(problem.machine_named[choice.machine].capacity)
        if task.unit in (None, unit)
    ]
    for move in [move for move in moves if move[2].running][:1] or moves:
        ready = _ready(problem, work, state, *move)
        if ready is not None and (following := _fired(problem, work, state, ready, *move)):
            yield following


def _ready(problem, work, state, lot, _path, task, choice, unit):
    """The earliest time that the lot, the unit and the needs allow; None if they never will."""
    machine, entry, progress = problem.machine_named[choice.machine], work[lot], state.lots[lot]
    earlier = [(w, p) for w, p in zip(work, state.lots, strict=True) if w.lot.order.name in entry.after]
    is_held = any(p.holding == (machine.name, unit) for p in state.lots if p is not progress)
    if is_held or not all(_is_finished(*pair) for pair in earlier):
        return None
    user, free = dict(state.units).get((machine.name, unit), (None, 0))
    if user != lot and not task.running:
        family = machine.last_family if user is None else work[user].lot.job_type.setup_family
        free = problem.clock(machine.name).finish(free, machine.setup(family, entry.lot.job_type.setup_family))
    times = [state.clock, progress.ready, free, *(p.end for _, p in earlier)]
    for name in (machine.name, *task.needs) if choice.ticks else ():
        ends = sorted((end for used, end in state.busy if used == name), reverse=True)
        times += ends[problem.machine_named[name].capacity - 1 :][:1]
    return max(times)


def _fired(problem, work, state, ready, lot, path, task, choice, unit):
    clock, place = problem.clock(choice.machine, *task.needs), (choice.machine, unit)
    start, end = clock.fit(max(ready, task.start or 0), choice.ticks, task.pausable)
    start = ready if task.running else start
    ahead = {other for other, p in enumerate(state.lots) if problem.permutation and task.step in p.done}
    before = state.before | {(other, lot) for other in ahead}
    if task.start not in (None, start) or any((lot, other) in before for other in ahead):
        return None
    progress, units = state.lots[lot], dict(state.units)
    if progress.holding:
        units[progress.holding] = lot, start
    units[place] = lot, end
    progress = Progress(path, progress.done | {task.step}, end + task.wait, None, end)
    if problem.machine_named[choice.machine].blocking and not _is_finished(work[lot], progress):
        progress = progress._replace(holding=place)
    busy = [*state.busy, *((name, end) for name in (choice.machine, *task.needs))]
    lots = (*state.lots[:lot], progress, *state.lots[lot + 1 :])
    return State(start, lots, frozenset(units.items()), tuple(sorted(b for b in busy if b[1] > start)), before)
