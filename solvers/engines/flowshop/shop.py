"""Translating between a problem's lots and a sequence of kinds."""

import math
from collections.abc import Iterable

import numpy as np

from solvers.engines.flowshop.cycle import cycle_time, new_tokens
from solvers.engines.flowshop.line import FRONT, Kinds, LineArrays, time_sequence
from solvers.model.work import work_left
from solvers.problem import Problem
from solvers.result import Operation
from solvers.shop.kernel import Ints


class FlowShop:
    def __init__(self, problem: Problem) -> None:
        work = work_left(problem)
        self._lots = [(entry.lot.order.name, entry.lot.number) for entry in work]
        self._machines = [task.choices[0].machine for task in work[0].paths[0].tasks]
        ticks = [[task.choices[0].ticks for task in entry.paths[0].tasks] for entry in work]
        distinct, kinds = np.unique(ticks, axis=0, return_inverse=True)
        blocking = [problem.machine_named[name].blocking for name in self._machines[:-1]]
        self.kinds: Kinds = kinds.ravel().astype(np.uint32)
        self.counts = np.bincount(self.kinds)
        self.line = LineArrays(
            duration=np.array([distinct.T, distinct.T[::-1]], np.int64, order="C"),
            holds=np.array([[*blocking, False], [*reversed(blocking), False]]),
            is_cyclic=problem.is_cyclic,
        )

    def longest_first(self) -> Kinds:
        return self.kinds[np.argsort(-self.line.duration[FRONT].sum(axis=0)[self.kinds], kind="stable")]

    def sequence_of(self, operations: Iterable[Operation]) -> Kinds:
        kind_of = dict(zip(self._lots, self.kinds, strict=True))
        return np.array([kind_of[first.order, first.lot] for first in operations if first.step == 0], np.uint32)

    def cost(self, sequence: Kinds) -> float:
        """The cycle time or the makespan."""
        if self.line.is_cyclic:
            return cycle_time(self.line, sequence, new_tokens(len(self._machines), len(sequence)), 0, math.inf)
        return float(self._leave_times(sequence)[-1, -1])

    def operations_of(self, sequence: Kinds) -> list[Operation]:
        """One pass from an empty shop, in firing order. Lots of one kind go in the order of the problem."""
        lots = np.empty(len(sequence), np.int64)
        lots[np.argsort(sequence, kind="stable")] = np.argsort(self.kinds, kind="stable")
        leave = self._leave_times(sequence)
        start = leave[:-1].copy()
        start[:, 1:] = np.maximum(start[:, 1:], leave[1:, :-1])
        end = start + self.line.duration[FRONT].T[sequence]
        firing = np.argsort(start, axis=None, kind="stable")
        position, steps = np.divmod(firing, len(self._machines))
        columns = (lots[position], steps, *(times.ravel()[firing] for times in (start, end, leave[1:])))
        return [
            Operation(*self._lots[int(lot)], 0, step, self._machines[step], 0, begins, ends, leaves)
            for lot, step, begins, ends, leaves in zip(*(column.tolist() for column in columns), strict=True)
        ]

    def _leave_times(self, sequence: Kinds) -> Ints:
        """By position and machine, after a first row of zeros."""
        leave = np.zeros((len(sequence) + 1, len(self._machines)), np.int64)
        time_sequence(self.line, sequence, leave)
        return leave
