"""Pins and started lots do not plainly clash.

They can also fail in ways that only a search finds. Those give an `infeasible` or `unknown` result.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from solvers.errors import InputFault
from solvers.model.parts import Machine, UncheckedProblem
from solvers.model.timing import Times, earliest_times
from solvers.model.work import LotWork, Task, work_left


class _Hold(NamedTuple):
    """Time for which a pinned or running operation certainly takes a unit of a machine, or a share of a crew."""

    start: int
    end: int
    label: str
    unit: int | None = None
    share: int | Fraction = 1


_Holds = dict[str, list[_Hold]]


def faults(problem: UncheckedProblem) -> Iterator[InputFault]:
    if not problem.fixed and not problem.started:
        return
    yield from _running_batch_faults(problem)
    holds: _Holds = defaultdict(list)
    tied = [(started.order, started.lot) for started in problem.started if started.on]
    tied += [(pin.order, pin.lot) for pin in problem.fixed]
    for work in work_left(problem, [problem.lot_of(*key) for key in dict.fromkeys(tied)]):
        if not work.paths:
            yield InputFault(
                "fixed", f"the pins of {_lot_label(work)} clash: no route, machine and unit suits them all"
            )
        elif len(work.paths) == 1:
            yield from _lot_clashes(problem, work, holds)
    section = "fixed" if problem.fixed else "started"
    for name, taken in holds.items():
        taken.sort(key=lambda hold: (hold.start, hold.end))
        for message in _overlaps(taken, problem.machine_named[name]):
            yield InputFault(section, f"{message} on machine {name!r}")


def _running_batch_faults(problem: UncheckedProblem) -> Iterator[InputFault]:
    """The lots that are running on one unit of a batch machine are one batch."""
    batches: dict[tuple[str, int], dict[tuple[str, int], int]] = defaultdict(dict)
    for started in problem.started:
        for on in started.on:
            if problem.machine_named[on.machine].batch_size:
                lot = started.order, started.lot
                batches[on.machine, on.unit][lot] = problem.pieces_of(*lot, started.route, on.step)
    for (name, unit), lots in batches.items():
        machine = problem.machine_named[name]
        label = f"the batch that is running on machine {name!r} unit {unit}"
        families = sorted({problem.job_type_of(order).setup_family for order, _ in lots})
        if len(families) > 1:
            yield InputFault("started", f"{label} mixes the families {' and '.join(map(repr, families))}")
        pieces = sum(lots.values())
        if not machine.takes(pieces):
            yield InputFault("started", f"{label} holds {pieces} pieces, and its batch_size is {machine.batch_size}")


def _lot_label(work: LotWork) -> str:
    return f"order {work.lot.order.name!r} lot {work.lot.number}"


def _in_sequence(tasks: tuple[Task, ...]) -> list[Task]:
    """The timed tasks of an `any_order` route, each waiting for the one that starts before it."""
    timed = [task for task in tasks if task.start is not None]
    timed.sort(key=lambda task: (task.start, not task.running, task.shortest, task.wait))
    return timed[:1] + [later._replace(after=(earlier.step,)) for earlier, later in pairwise(timed)]


def _lot_clashes(problem: UncheckedProblem, work: LotWork, holds: _Holds) -> Iterator[InputFault]:
    """Walk the lot's steps as early as they could go, and note what its timed ones hold."""
    path = work.paths[0]
    next_from: dict[int, int] = {}
    next_by: dict[int, int] = {}
    for task in _in_sequence(path.tasks) if path.any_order else path.tasks:
        ready = max([work.ready, task.earliest, *(next_from[step] for step in task.after)])
        if task.start is None:
            next_from[task.step] = ready + (0 if task.send_ahead else task.shortest) + task.wait
            continue
        label = f"{_lot_label(work)} step {task.step}"
        pinned = f"{label} is pinned at {task.start}"
        if task.start < ready:
            yield InputFault("fixed", f"{pinned}, but its lot is not ready before {ready}")
        limits = [limit for limit in (task.latest, *map(next_by.get, task.after)) if limit is not None]
        if limits and task.start > min(limits):
            yield InputFault("fixed", f"{pinned}, but its lot may not wait beyond {min(limits)}")
        times = _times_by_machine(problem, task, task.start)
        if not times:
            names = " or ".join(repr(choice.machine) for choice in task.choices)
            yield InputFault("fixed", f"{pinned}, which clashes with downtime for {names}")
            return
        # Its people may keep a step with skills waiting, so it holds what it needs for at least these times.
        if len(times) == 1:
            [(machine, certain)] = times.items()
            _note_holds(task, machine, certain, label, holds)
        ends = [each.end for each in times.values()]
        next_from[task.step] = (task.start if task.send_ahead else min(ends)) + task.wait
        may_be_held_up = task.skills or any(problem.machine_named[name].batch_size for name in times)
        if task.max_wait is not None and not may_be_held_up:
            next_by[task.step] = max(ends) + task.max_wait


def _times_by_machine(problem: UncheckedProblem, task: Task, start: int) -> dict[str, Times]:
    """The task's times on each machine whose calendar lets it start at `start`."""
    earliest = {choice.machine: earliest_times(problem, task, choice, start) for choice in task.choices}
    return {machine: times for machine, times in earliest.items() if times.start == start}


def _note_holds(task: Task, machine: str, times: Times, label: str, holds: _Holds) -> None:
    holds[machine].append(_Hold(times.start, times.end, label, unit=task.unit))
    for need in task.crews:
        until = times.attended_until if need.setup_only else times.end
        if until > times.start:
            holds[need.machine].append(_Hold(times.start, until, label, share=Fraction(need.share)))


def _overlaps(holds: list[_Hold], machine: Machine) -> Iterator[str]:
    active: list[_Hold] = []
    for hold in holds:
        active = [other for other in active if other.end > hold.start]
        if machine.batch_size:
            # Lots that start together may be one batch.
            others = [other for other in active if other.start != hold.start]
            load: int | Fraction = len({other.start for other in others})
        else:
            others = active
            load = sum(other.share for other in others)
        rivals = [other for other in others if hold.unit is not None and other.unit == hold.unit]
        if rivals or (load + hold.share > machine.capacity and hold.end > hold.start):
            yield f"{hold.label} clashes with {(rivals or others)[0].label} at tick {hold.start}"
        else:
            active.append(hold)
