"""What is left to do for each lot, with its pieces, its pins and its progress applied.

Engines read this instead of the problem's job types, so that they agree on what pins and started lots mean.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solvers.problem import Lot, Pin, Problem, Route, Started, Step


class Choice(NamedTuple):
    machine: str
    ticks: int


class Task(NamedTuple):
    """A step that a lot has yet to finish. A choice of zero ticks takes none of the `needs`."""

    step: int
    choices: tuple[Choice, ...]
    needs: tuple[str, ...]
    pausable: bool
    wait: int
    unit: int | None = None
    start: int | None = None
    running: bool = False
    """Under way at tick 0: it starts then whatever the calendar says, and needs no setup."""

    @property
    def shortest(self) -> int:
        return min(choice.ticks for choice in self.choices)


class Path(NamedTuple):
    """A route that the lot may take. A running task comes first."""

    route: int
    any_order: bool
    tasks: tuple[Task, ...]


class LotWork(NamedTuple):
    lot: Lot
    ready: int
    after: tuple[str, ...]
    paths: tuple[Path, ...]
    """Lots that are alike in job type and pieces, and neither pinned nor started, share one tuple."""


def work_left(problem: Problem) -> list[LotWork]:
    """Every lot that has a step left, order by order."""
    pins: dict[tuple[str, int], list[Pin]] = defaultdict(list)
    for pin in problem.fixed:
        pins[pin.order, pin.lot].append(pin)
    shared: dict[tuple[str, int], tuple[Path, ...]] = {}
    work = []
    for lot in problem.lots:
        key, kind = (lot.order.name, lot.number), (lot.job_type.name, lot.pieces)
        if kind not in shared:
            shared[kind] = tuple(_path(index, route, lot.pieces) for index, route in enumerate(lot.job_type.routes))
        entry = LotWork(lot, lot.order.release, lot.order.after, shared[kind])
        if started := problem.started_lots.get(key):
            entry = LotWork(lot, started.ready, (), (_resumed(entry.paths[started.route], started),))
        if key in pins:
            entry = entry._replace(paths=pinned_paths(problem, entry.paths, pins[key]))
        if not entry.paths or entry.paths[0].tasks:
            work.append(entry)
    return work


def pinned_paths(problem: Problem, paths: Iterable[Path], pins: Sequence[Pin]) -> tuple[Path, ...]:
    """The paths that can honour all of one lot's pins, narrowed to them."""
    for pin in pins:
        paths = [narrowed for path in paths if (narrowed := _pinned(problem, path, pin))]
    return tuple(paths)


def _path(index: int, route: Route, pieces: int) -> Path:
    return Path(index, route.any_order, tuple(_task(number, step, pieces) for number, step in enumerate(route.steps)))


def _task(number: int, step: Step, pieces: int) -> Task:
    choices = tuple(Choice(option.machine, option.ticks(pieces)) for option in step.options)
    return Task(number, choices, step.needs, step.pausable, step.wait)


def _resumed(path: Path, started: Started) -> Path:
    tasks = [task for task in path.tasks if task.step not in started.done]
    if on := started.on:
        choices = (Choice(on.machine, on.remaining),)
        running = path.tasks[on.step]._replace(choices=choices, pausable=True, unit=on.unit, start=0, running=True)
        tasks = [running, *(task for task in tasks if task.step != on.step)]
    return path._replace(tasks=tuple(tasks))


def _pinned(problem: Problem, path: Path, pin: Pin) -> Path | None:
    task = next((task for task in path.tasks if task.step == pin.step), None)
    if task is None or pin.route not in (None, path.route):
        return None
    unit = task.unit if pin.unit is None else pin.unit
    start = task.start if pin.start is None else pin.start
    choices = tuple(
        choice
        for choice in task.choices
        if pin.machine in (None, choice.machine) and (unit or 0) < problem.machine_named[choice.machine].capacity
    )
    if not choices or task.unit not in (None, unit) or task.start not in (None, start):
        return None
    narrowed = task._replace(choices=choices, unit=unit, start=start)
    return path._replace(tasks=tuple(narrowed if other is task else other for other in path.tasks))


def usable_units(problem: Problem, work: Sequence[LotWork]) -> dict[str, list[int]]:
    """The unit numbers worth modelling: a machine needs no more units than there are tasks for it."""
    visits: dict[str, int] = defaultdict(int)
    named: dict[str, set[int]] = defaultdict(set)
    for task in (task for entry in work for path in entry.paths for task in path.tasks):
        for name in task.needs:
            visits[name] += 1
        for choice in task.choices:
            visits[choice.machine] += 1
            if task.unit is not None:
                named[choice.machine].add(task.unit)
    return {
        machine.name: sorted({*range(min(machine.capacity, visits[machine.name])), *named[machine.name]})
        for machine in problem.machines
    }
