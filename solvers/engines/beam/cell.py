"""The shop as the beam sees it: kinds of identical lots, and the stops that they can make.

A cell can be mirrored in time. A schedule of the mirror, read backwards, is a schedule of the cell that is no longer,
so a search can work from either end.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Self

from solvers.model.work import Path, work_left
from solvers.problem import Lot, Problem

Stage = range
"""The stops that are the options of one step."""
Kinds = dict[tuple[int, tuple[Path, ...]], list[Lot]]
"""Lots by their release and their routes."""


class Stop(NamedTuple):
    """Where a lot can be: on one machine for one step, or at the entrance."""

    kind: int
    machine: int
    ticks: int
    """The least time for which it takes a unit."""
    holds: bool
    """It keeps the unit until it starts its next step."""
    lag: int
    """Ticks from the end of `ticks` until it can move on. At the entrance, its release."""


class Label(NamedTuple):
    """What a stop is in the problem's own terms."""

    route: int
    step: int
    machine: str
    ticks: int


@dataclass(frozen=True)
class Cell:
    """Stop k is the entrance of kind k."""

    capacities: list[int]
    lots: list[list[Lot]]
    routes: list[list[list[Stage]]]
    """By kind."""
    stops: list[Stop]
    labels: dict[int, Label]

    def mirrored(self) -> Self | None:
        """The cell with time reversed; None if a step mixes blocking machines with others."""
        stops = [stop._replace(lag=0) for stop in self.stops]
        for kind, routes in enumerate(self.routes):
            for stages in routes:
                for before, stage in pairwise([Stage(kind, kind + 1), *stages]):
                    handovers = {(self.stops[index].holds, self.stops[index].lag) for index in before}
                    if len(handovers) > 1:
                        return None
                    holds, lag = handovers.pop()
                    for index in stage:
                        stops[index] = stops[index]._replace(holds=holds, lag=lag)
        return replace(self, stops=stops, routes=[[stages[::-1] for stages in routes] for routes in self.routes])


def kinds_of(problem: Problem) -> Kinds:
    kinds: Kinds = defaultdict(list)
    for work in work_left(problem):
        kinds[work.ready, work.paths].append(work.lot)
    return kinds


def cell_of(problem: Problem, kinds: Kinds) -> Cell:
    used = {name for _, paths in kinds for path in paths for task in path.tasks for name, _, _ in task.choices}
    numbers = {name: number for number, name in enumerate(sorted(used))}
    cell = Cell(
        capacities=[min(problem.machine_named[name].capacity, len(problem.lots)) for name in numbers],
        lots=list(kinds.values()),
        routes=[],
        stops=[Stop(kind, 0, 0, False, release) for kind, (release, _) in enumerate(kinds)],
        labels={},
    )
    for kind, (_, paths) in enumerate(kinds):
        cell.routes.append([_add_route(problem, cell, numbers, kind, path) for path in paths])
    return cell


def _add_route(problem: Problem, cell: Cell, numbers: dict[str, int], kind: int, path: Path) -> list[Stage]:
    stages = []
    for task in path.tasks:
        is_last = task is path.tasks[-1]
        wait = 0 if is_last else task.wait
        stages.append(Stage(len(cell.stops), len(cell.stops) + len(task.choices)))
        for machine, ticks, _ in task.choices:
            holds = problem.machine_named[machine].blocking and not is_last
            cell.labels[len(cell.stops)] = Label(path.route, task.step, machine, ticks)
            cell.stops.append(Stop(kind, numbers[machine], ticks + wait * holds, holds, 0 if holds else wait))
    return stages
