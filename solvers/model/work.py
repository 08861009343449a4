"""What is left to do for each lot, with its pieces, its materials, its pins and its progress applied.

Engines read this instead of the problem's job types, so that they agree on what pins and started lots mean.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solvers.collector import collector_paused
from solvers.model.parts import (
    Exact,
    Flow,
    Lot,
    Material,
    Need,
    Option,
    Pin,
    Route,
    Running,
    Started,
    UncheckedProblem,
    exact,
)


class Choice(NamedTuple):
    """A machine that is open to the lot, and the working ticks that the lot takes there."""

    machine: str
    ticks: int
    attended: int = 0
    """The first working ticks, for which the setup-only needs stay. With 0 they and their calendars play no part."""


class Quantity(NamedTuple):
    item: str
    amount: Exact


class Task(NamedTuple):
    """A step that a lot has yet to finish. A choice of zero ticks takes none of the `crews`."""

    step: int
    choices: tuple[Choice, ...]
    crews: tuple[Need, ...]
    pausable: bool
    wait: int
    """The least, and `max_wait` the most, elapsed ticks from its end to the start of each task that waits for it."""
    max_wait: int | None = None
    after: tuple[int, ...] = ()
    """The step numbers of the tasks that it waits for. Empty throughout an `any_order` path."""
    earliest: int = 0
    """With `latest`, the window for its start that the step's `earliest`, materials, `ready` and `by` leave."""
    latest: int | None = None
    unit: int | None = None
    start: int | None = None
    running: bool = False
    """Under way at tick 0: it starts then whatever the calendar says, and needs no setup. It waits for no task."""
    pieces: int = 0
    skills: tuple[Need, ...] = ()
    changeover_skills: tuple[Need, ...] = ()
    takes: tuple[Quantity, ...] = ()
    """One entry for each item, above 0. A running task has taken already."""
    gives: tuple[Quantity, ...] = ()
    send_ahead: int = 0
    """0 unless it treats more pieces than one load. Then the tasks that wait for it may overlap it."""
    lag: int = 0
    """Elapsed ticks from its end until what it gives is in stock, and until orders that come after it may start."""
    spread: float = 0.0
    options: tuple[Option, ...] = ()

    @property
    def crew_names(self) -> tuple[str, ...]:
        return tuple(need.machine for need in self.crews)

    @property
    def shortest(self) -> int:
        return min(choice.ticks for choice in self.choices)

    def choice_on(self, machine: str) -> Choice | None:
        return next((choice for choice in self.choices if choice.machine == machine), None)

    def behind(self, choice: Choice) -> int | None:
        """The working ticks that may be left here when the next task starts. None if the lot goes on whole."""
        if not self.send_ahead or not choice.ticks:
            return None
        return math.floor(self._per_piece(choice) * (self.pieces - self.send_ahead))

    def last_load(self, choice: Choice, send_ahead: int) -> int:
        """The working ticks that must be left here when the last pieces arrive from a task that sends ahead."""
        return min(choice.ticks, math.ceil(self._per_piece(choice) * send_ahead) or choice.ticks)

    def _per_piece(self, choice: Choice) -> Exact:
        return next(exact(option.per_piece) for option in self.options if option.machine == choice.machine)


class Path(NamedTuple):
    """A route that the lot may take. Running tasks come first, and each task comes after those that it waits for."""

    route: int
    any_order: bool
    tasks: tuple[Task, ...]
    next_by: int | None = None
    """In an `any_order` path, the latest start of whichever task goes next. In any other, see `Task.latest`."""


class LotWork(NamedTuple):
    lot: Lot
    ready: int
    """None of its tasks starts sooner."""
    after: tuple[str, ...]
    paths: tuple[Path, ...]
    """Lots that are alike in routes, pieces and materials, and neither pinned nor started, share one tuple."""


@collector_paused()
def work_left(problem: UncheckedProblem, lots: Iterable[Lot] | None = None, *, pinned: bool = True) -> list[LotWork]:
    """Each of these lots that has a step left. By default that is every lot, order by order."""
    pins: dict[tuple[str, int], list[Pin]] = defaultdict(list)
    for pin in problem.fixed if pinned else ():
        pins[pin.order, pin.lot].append(pin)
    remaining = _remaining_by_unit(problem)
    shared: dict[tuple[int, int, tuple[Material, ...]], tuple[Path, ...]] = {}
    work = []
    for lot in problem.lots if lots is None else lots:
        key = lot.order.name, lot.number
        if started := problem.started_lots.get(key):
            path = _resumed_path(problem, lot, started, remaining)
            if not path.tasks:
                continue
            ready = 0 if started.on else started.ready or 0
            entry = LotWork(lot, ready, (), _open_paths([path]))
        else:
            kind = id(lot.routes), lot.pieces, lot.order.materials
            if kind not in shared:
                shared[kind] = _open_paths(_path(problem, lot, route) for route in range(len(lot.routes)))
            entry = LotWork(lot, lot.order.release, lot.order.after, shared[kind])
        if key in pins:
            entry = entry._replace(paths=pinned_paths(problem, entry.paths, pins[key]))
        work.append(entry)
    return work


def pinned_paths(problem: UncheckedProblem, paths: Iterable[Path], pins: Sequence[Pin]) -> tuple[Path, ...]:
    """The paths that can honour all of one lot's pins, narrowed to them."""
    for pin in pins:
        paths = [narrowed for path in paths if (narrowed := _pinned(problem, path, pin))]
    return tuple(paths)


def _open_paths(paths: Iterable[Path]) -> tuple[Path, ...]:
    """Leave out each path with a step for whose machines the lot is too large."""
    return tuple(path for path in paths if all(task.choices for task in path.tasks))


def _path(problem: UncheckedProblem, lot: Lot, route_number: int) -> Path:
    memo = lot.routes[route_number].memo
    key = route_number, lot.pieces, lot.order.materials, problem.path_settings
    if key not in memo:
        memo[key] = _new_path(problem, lot, route_number)
    path: Path = memo[key]
    return path


def _new_path(problem: UncheckedProblem, lot: Lot, route_number: int) -> Path:
    route = lot.routes[route_number]
    arrivals: dict[int, int] = {}
    for material in lot.order.materials:
        if material.route == route_number:
            arrivals[material.step] = max(material.at, arrivals.get(material.step, 0))
    sizes, spread = problem.batch_machines, float(problem.spread)
    tasks = []
    for number, step in enumerate(route.steps):
        pieces = step.pieces_of(lot.pieces)
        send_ahead = step.send_ahead if step.send_ahead and step.send_ahead < pieces else 0
        needs = step.needs
        has_setter = needs and any(need.setup_only for need in needs)
        choices = [
            Choice(option.machine, option.ticks(pieces), option.ticks(0) if has_setter else 0)
            for option in step.options
            if not sizes or problem.machine_named[option.machine].takes(pieces)
        ]
        task = Task(
            step=number,
            choices=tuple(choices),
            crews=needs and step.crews,
            pausable=step.pausable,
            wait=step.wait,
            max_wait=step.max_wait,
            after=route.steps_before(number),
            earliest=max(step.earliest, arrivals.get(number, 0)),
            pieces=pieces,
            skills=needs and step.skills,
            changeover_skills=step.changeover_needs,
            takes=quantities(step.takes, pieces) if step.takes else (),
            gives=quantities(step.gives, pieces) if step.gives else (),
            send_ahead=send_ahead,
            lag=step.lag,
            options=step.options,
            spread=spread if step.spread is None else float(step.spread),
        )
        tasks.append(task)
    return Path(route_number, route.any_order, tuple(tasks))


def quantities(flows: Iterable[Flow], pieces: int) -> tuple[Quantity, ...]:
    """What a step takes or gives for this many pieces, summed by item."""
    amounts: dict[str, Exact] = defaultdict(int)
    for flow in flows:
        amounts[flow.item] += flow.quantity(pieces)
    return tuple(Quantity(item, amount) for item, amount in amounts.items() if amount)


def _remaining_by_unit(problem: UncheckedProblem) -> dict[tuple[str, int], int]:
    """The working ticks left on each busy unit. The lots of a running batch all take the longest of their times."""
    remaining: dict[tuple[str, int], int] = defaultdict(int)
    for started in problem.started:
        for on in started.on:
            remaining[on.machine, on.unit] = max(remaining[on.machine, on.unit], on.remaining)
    return remaining


def _resumed_path(problem: UncheckedProblem, lot: Lot, started: Started, remaining: dict[tuple[str, int], int]) -> Path:
    path = _path(problem, lot, started.route)
    left = _tasks_left(lot.routes[started.route], path, started)
    running = [_running_task(left.pop(on.step), on, started, remaining[on.machine, on.unit]) for on in started.on]
    finished = {on.step for on in started.on if not on.remaining}
    # `ready` and `by` bind the tasks that can go next: those that wait for no unfinished one.
    if path.any_order:
        if len(finished) < len(running):
            return path._replace(tasks=(*running, *left.values()))
        waiting = [task._replace(earliest=max(task.earliest, started.ready or 0)) for task in left.values()]
        return path._replace(tasks=(*running, *waiting), next_by=started.by if waiting else None)
    for step, task in left.items():
        if finished.issuperset(task.after):
            left[step] = task._replace(earliest=max(task.earliest, started.ready or 0), latest=started.by)
    return path._replace(tasks=(*running, *left.values()))


def _tasks_left(route: Route, path: Path, started: Started) -> dict[int, Task]:
    """The tasks that are not done, by step, each waiting only for others of them."""
    is_chain = not route.any_order and not route.forks
    left: dict[int, Task] = {}
    for task in path.tasks:
        if task.step in started.done:
            continue
        # A chain closes up around a step that was done out of turn.
        after = list(left)[-1:] if is_chain else [step for step in task.after if step in left]
        left[task.step] = task._replace(after=tuple(after))
    return left


def _running_task(task: Task, on: Running, started: Started, ticks: int) -> Task:
    if started.has_window and not on.remaining:
        task = task._replace(wait=0, max_wait=None)
    return task._replace(
        choices=(Choice(on.machine, ticks),),
        after=(),
        skills=tuple(need for need in task.skills if not need.setup_only),
        changeover_skills=(),
        takes=(),
        crews=tuple(need for need in task.crews if not need.setup_only),
        pausable=True,
        earliest=0,
        unit=on.unit,
        start=0,
        running=True,
    )


def _pinned(problem: UncheckedProblem, path: Path, pin: Pin) -> Path | None:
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


def usable_units(problem: UncheckedProblem, work: Sequence[LotWork]) -> dict[str, list[int]]:
    """The unit numbers worth modelling: a machine needs no more units than there are tasks for it."""
    visits: dict[str, int] = defaultdict(int)
    named: dict[str, set[int]] = defaultdict(set)
    for task in (task for entry in work for path in entry.paths for task in path.tasks):
        for name in task.crew_names:
            visits[name] += 1
        for choice in task.choices:
            visits[choice.machine] += 1
            if task.unit is not None:
                named[choice.machine].add(task.unit)
    return {
        machine.name: sorted({*range(min(machine.capacity, visits[machine.name])), *named[machine.name]})
        for machine in problem.machines
    }
