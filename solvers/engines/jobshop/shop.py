"""Translating between a problem's names and the numbered operations and units of the search."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from solvers.engines.jobshop.graph import Graph, Nodes
from solvers.engines.jobshop.moves import Choices
from solvers.engines.jobshop.tabu import SavedGraph
from solvers.model.work import LotWork, Task, usable_units, work_left
from solvers.problem import Problem
from solvers.result import Operation
from solvers.shop.kernel import Ints


class Draft(NamedTuple):
    """A schedule without times. Any `order` that keeps each lot's steps in sequence can be run."""

    order: Nodes | Ints
    unit: Nodes | Ints
    duration: Ints


class JobShop:
    """Operations are numbered lot by lot and step by step, and units machine by machine."""

    def __init__(self, problem: Problem) -> None:
        work = work_left(problem)
        usable = usable_units(problem, work)
        self._units = [(machine, unit) for machine, units in usable.items() for unit in units]
        self._first_unit = dict(zip(usable, accumulate(map(len, usable.values()), initial=0), strict=False))
        self._steps = [(entry.lot.order.name, entry.lot.number, task.step) for entry in work for task in _tasks(entry)]
        self.size = len(self._steps)
        self.nodes = self.size + len(self._units)
        self.lot = np.repeat(np.arange(len(work)), [len(_tasks(entry)) for entry in work])
        self._lag = np.array([lag for entry in work for lag in _lags(entry)])
        options = [task.choices for entry in work for task in _tasks(entry)]
        choices = [choice for offered in options for choice in offered]
        unit_count = np.array([len(usable[choice.machine]) for choice in choices], np.uint32)
        self.choices = Choices(
            first=np.array([*accumulate(map(len, options), initial=0)], np.uint32),
            duration=np.array([choice.ticks for choice in choices]),
            first_unit=np.array([self._first_unit[choice.machine] for choice in choices], np.uint32),
            unit_count=unit_count,
            is_flexible=bool(unit_count.sum() > self.size),
        )

    def new_graph(self) -> Graph:
        """A graph with the lots' own links, to be filled from a draft."""
        number = np.arange(self.size)
        sentinel = self.size
        is_first = np.diff(self.lot, prepend=-1) > 0
        is_last = np.roll(is_first, -1)
        return Graph(
            end=np.zeros(self.nodes, np.int64),
            tail=np.zeros(self.nodes, np.int64),
            lot_previous=np.where(is_first, sentinel, number - 1).astype(np.uint32),
            lot_next=np.where(is_last, sentinel, number + 1).astype(np.uint32),
            unit_previous=np.zeros(self.nodes, np.uint32),
            unit_next=np.zeros(self.nodes, np.uint32),
            lag_before=self._lag,
            lag_after=np.where(is_last, 0, np.roll(self._lag, -1)),
            duration=np.zeros(self.nodes, np.int64),
            unit=np.concatenate([np.zeros(self.size), np.arange(len(self._units))]).astype(np.uint32),
            order=np.zeros(self.size, np.uint32),
            rank=np.zeros(self.nodes, np.uint32),
            is_delayed=np.zeros(self.nodes, np.uint8),
            delayed=np.zeros(self.nodes, np.uint32),
            direction=1,
        )

    def random_draft(self, random: np.random.Generator) -> Draft:
        """Lots interleaved at random, each step on one of its quicker machines."""
        choices = self.choices
        turns = np.argsort(random.permutation(self.lot), kind="stable")
        owner = np.repeat(np.arange(self.size), np.diff(choices.first))
        blurred = choices.duration * random.uniform(1, 1.3, len(owner))
        chosen = np.lexsort((blurred, owner))[choices.first[:-1]]
        unit = choices.first_unit[chosen] + random.integers(choices.unit_count[chosen])
        return Draft(np.argsort(turns), unit, choices.duration[chosen])

    def draft_of(self, operations: Sequence[Operation]) -> Draft:
        """Read a whole schedule in firing order. Its units are renumbered, as it may use any of a machine's."""
        number = {step: index for index, step in enumerate(self._steps)}
        order = np.array([number[operation.order, operation.lot, operation.step] for operation in operations])
        draft = Draft(order, np.empty_like(order), np.empty_like(order))
        draft.unit[order] = list(self._renumbered(operations))
        draft.duration[order] = [operation.end - operation.start for operation in operations]
        return draft

    def operations_of(self, schedule: SavedGraph) -> list[Operation]:
        start = schedule.end - schedule.duration
        firing = schedule.order[np.argsort(start[schedule.order], kind="stable")]
        columns = (column.tolist() for column in (firing, schedule.unit[firing], start[firing], schedule.end[firing]))
        operations = []
        for index, unit, begin, end in zip(*columns, strict=True):
            (order, lot, step) = self._steps[index]
            (machine, number) = self._units[unit]
            operations.append(Operation(order, lot, 0, step, machine, number, begin, end, end))
        return operations

    def _renumbered(self, operations: Iterable[Operation]) -> Iterable[int]:
        seen: dict[str, dict[int, int]] = {machine: {} for machine in self._first_unit}
        for operation in operations:
            units = seen[operation.machine]
            yield self._first_unit[operation.machine] + units.setdefault(operation.unit, len(units))


def _tasks(entry: LotWork) -> tuple[Task, ...]:
    return entry.paths[0].tasks


def _lags(entry: LotWork) -> list[int]:
    """Before each step, the ticks since the end of the one before, or since tick 0, in which it may not start."""
    return [entry.ready, *(task.wait for task in _tasks(entry)[:-1])]
