"""Translating between a problem's names and the numbered operations of an open shop."""

from collections.abc import Iterable

import numpy as np

from solvers.engines.openshop.partial import ANY_TURN, PartialSchedule, Work
from solvers.engines.openshop.rebuilding import replay
from solvers.model.work import work_left
from solvers.problem import Problem
from solvers.result import Operation
from solvers.shop.kernel import Ints


class OpenShop:
    def __init__(self, problem: Problem) -> None:
        lots = work_left(problem)
        tasks = [(number, entry, task) for number, entry in enumerate(lots) for task in entry.paths[0].tasks]
        self._steps = [(entry.lot.order.name, entry.lot.number, 0, task.step) for _, entry, task in tasks]
        self._machines = [task.choices[0].machine for _, _, task in tasks]
        numbers = {name: number for number, name in enumerate(dict.fromkeys(self._machines))}
        machine = np.array([numbers[name] for name in self._machines])
        visits = np.bincount(machine)
        self.work = Work(
            lot=np.array([number for number, _, _ in tasks]),
            machine=machine,
            duration=np.array([task.choices[0].ticks for _, _, task in tasks]),
            wait=np.array([task.wait for _, _, task in tasks]),
            turn=np.array([ANY_TURN if entry.paths[0].any_order else task.step for _, entry, task in tasks]),
            release=np.array([entry.ready for entry in lots]),
            first=np.cumsum(visits) - visits,
        )

    def new_partial(self) -> PartialSchedule:
        by_lot = self.work.release
        by_machine = self.work.first
        by_operation = self.work.lot
        return PartialSchedule(*map(np.zeros_like, 3 * [by_lot] + 4 * [by_machine] + 3 * [by_operation]))

    def sequence_of(self, operations: Iterable[Operation]) -> Ints:
        number = {step: index for index, step in enumerate(self._steps)}
        return np.array([number[operation[:4]] for operation in operations])

    def operations_of(self, sequence: Ints) -> list[Operation]:
        partial = self.new_partial()
        replay(self.work, partial, sequence)
        firing = sequence[np.argsort(partial.start[sequence], kind="stable")]
        starts = partial.start.tolist()
        ends = (partial.start + self.work.duration).tolist()
        numbers: list[int] = firing.tolist()
        return [Operation(*self._steps[n], self._machines[n], 0, starts[n], ends[n], ends[n]) for n in numbers]
