"""Pins and started lots refer to real operations, and do not plainly clash.

Pins can also fail in ways that only a search finds. Those give an `infeasible` or `unknown` result.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from solvers.errors import Fault, unknown
from solvers.model.parts import Pin, Route, Running, Started, UncheckedProblem
from solvers.model.work import LotWork, Task, work_left
from solvers.validation.references import place, repeats


class _Hold(NamedTuple):
    """Time for which a pinned or running operation certainly takes a unit of a machine."""

    start: int
    end: int
    unit: int | None
    label: str


def reference_faults(problem: UncheckedProblem) -> Iterator[Fault]:
    for index in repeats((started.order, started.lot) for started in problem.started):
        yield Fault(place("started", index, problem.started[index].order), "this lot is listed twice")
    for index, started in enumerate(problem.started):
        if message := _lot_fault(problem, started) or _started_fault(problem, started):
            yield Fault(place("started", index, started.order), message)
    for index, pin in enumerate(problem.fixed):
        if message := _lot_fault(problem, pin) or _pin_fault(problem, pin):
            yield Fault(place("fixed", index, pin.order), message)


def _lot_fault(problem: UncheckedProblem, entry: Pin | Started) -> str | None:
    if entry.order not in problem.order_named:
        return unknown("order", entry.order, problem.order_named)
    if entry.lot >= problem.order_named[entry.order].lot_count:
        return f"the order has no lot {entry.lot}; lots count from 0"
    if (entry.route or 0) >= len(problem.job_type_of(entry.order).routes):
        return f"its job type has no route {entry.route}; routes count from 0"
    return None


def _started_fault(problem: UncheckedProblem, started: Started) -> str | None:
    route = problem.job_type_of(started.order).routes[started.route]
    running = [on.step for on in started.running]
    if (last := max([0, *started.done, *running])) >= len(route.steps):
        return f"its route has no step {last}; steps count from 0"
    if problem.permutation and set(started.done) != set(range(len(set(started.done)))):
        return "with permutation, a lot cannot have skipped a step"
    if len(set(running)) < len(running):
        return "a step is listed twice in on"
    if len(running) > 1 and not route.forks:
        return "several steps are running, but its route has no steps that run side by side"
    if started.by is not None and started.by < started.ready:
        return f"by ({started.by}) is before ready ({started.ready})"
    is_busy = any(on.remaining for on in started.running)
    if is_busy and not route.forks and (started.ready or started.by is not None):
        return f"step {running[0]} is still running; ready and by go with on only when remaining is 0"
    return next(filter(None, (_running_fault(problem, started, route, on) for on in started.running)), None)


def _running_fault(problem: UncheckedProblem, started: Started, route: Route, on: Running) -> str | None:
    if on.step in started.done:
        return f"step {on.step} is both done and running"
    before = route.steps_before(on.step) if route.forks or route.any_order else range(on.step)
    if not set(before) <= set(started.done):
        return f"step {on.step} is running, but the steps before it are not all done"
    if not route.steps[on.step].option_on(on.machine):
        return f"step {on.step} cannot run on machine {on.machine!r}"
    return _unit_fault(problem, on.machine, on.unit)


def _pin_fault(problem: UncheckedProblem, pin: Pin) -> str | None:
    routes = problem.job_type_of(pin.order).routes
    routes = routes if pin.route is None else (routes[pin.route],)
    steps = [route.steps[pin.step] for route in routes if pin.step < len(route.steps)]
    if not steps:
        return f"its route has no step {pin.step}; steps count from 0"
    if (started := problem.started_lots.get((pin.order, pin.lot))) and pin.step in started.done:
        return f"step {pin.step} of lot {pin.lot} is already done"
    if pin.machine is None:
        return None
    if not any(step.option_on(pin.machine) for step in steps):
        return f"step {pin.step} cannot run on machine {pin.machine!r}"
    return _unit_fault(problem, pin.machine, pin.unit or 0)


def _unit_fault(problem: UncheckedProblem, machine: str, unit: int) -> str | None:
    if unit >= problem.machine_named[machine].capacity:
        return f"machine {machine!r} has no unit {unit}; units count from 0"
    return None


def clashes(problem: UncheckedProblem) -> Iterator[Fault]:
    if not problem.fixed and not problem.started:
        return
    holds: dict[str, list[_Hold]] = defaultdict(list)
    section = "fixed" if problem.fixed else "started"
    for work in work_left(problem):
        if not work.paths:
            yield Fault("fixed", f"the pins of {_lot_label(work)} clash: no route, machine and unit suits them all")
        elif len(work.paths) == 1:
            yield from _lot_clashes(problem, work, holds)
    for machine, taken in holds.items():
        for message in _overlaps(sorted(taken, key=lambda hold: hold[:2]), problem.machine_named[machine].capacity):
            yield Fault(section, f"{message} on machine {machine!r}")


def _lot_label(work: LotWork) -> str:
    return f"order {work.lot.order.name!r} lot {work.lot.number}"


def _lot_clashes(problem: UncheckedProblem, work: LotWork, holds: dict[str, list[_Hold]]) -> Iterator[Fault]:
    """Walk the lot's steps as early as they could go, and note what its timed ones hold."""
    tasks = list(work.paths[0].tasks)
    if work.paths[0].any_order:
        tasks = [task for task in tasks if task.start is not None]
        tasks.sort(key=lambda task: (task.start, task.shortest, task.wait))
    ready = work.ready
    for task in tasks:
        if task.start is None:
            ready += task.shortest + task.wait
            continue
        label = f"{_lot_label(work)} step {task.step}"
        if task.start < ready:
            yield Fault("fixed", f"{label} is pinned at {task.start}, but its lot is not ready before {ready}")
        ends = _ends(problem, task, task.start)
        if not ends:
            names = " or ".join(repr(choice.machine) for choice in task.choices)
            yield Fault("fixed", f"{label} is pinned at {task.start}, which clashes with downtime for {names}")
            return
        if len(ends) == 1:
            [(machine, end)] = ends.items()
            holds[machine].append(_Hold(task.start, end, task.unit, label))
            for name in task.needs if end > task.start else ():
                holds[name].append(_Hold(task.start, end, None, label))
        ready = min(ends.values()) + task.wait


def _ends(problem: UncheckedProblem, task: Task, start: int) -> dict[str, int]:
    """When the task would end on each machine whose calendar lets it start at `start`."""
    spans = {
        machine: problem.clock(machine, *task.needs).fit(start, ticks, task.pausable)
        for machine, ticks, _ in task.choices
    }
    return {machine: end for machine, (earliest, end) in spans.items() if earliest == start or task.running}


def _overlaps(holds: list[_Hold], capacity: int) -> Iterator[str]:
    active: list[_Hold] = []
    for hold in holds:
        active = [other for other in active if other.end > hold.start]
        rivals = [other for other in active if hold.unit is not None and other.unit == hold.unit]
        if rivals or (len(active) >= capacity and hold.end > hold.start):
            yield f"{hold.label} clashes with {(rivals or active)[0].label} at tick {hold.start}"
        else:
            active.append(hold)
