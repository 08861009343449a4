"""The same problem for PyJobShop, which Petrishop does not depend on: `pip install pyjobshop`.

Only the rules of the public suites are translated, and PyJobShop has none for stock that steps give. It lets lots swap
blocking machines, which a real shop cannot do.
"""

from collections import defaultdict
from itertools import pairwise, permutations
from typing import Any

from pyjobshop import MAX_VALUE, Model, SolveStatus, Task

from solvers.model.features import Feature, features_of
from solvers.model.work import LotWork, work_left
from solvers.problem import Problem

TRANSLATED = {
    Feature.ALTERNATIVE_MACHINES,
    Feature.ANY_ORDER,
    Feature.BLOCKING,
    Feature.CAPACITY,
    Feature.FIXED,
    Feature.MAX_WAIT,
    Feature.NEEDS,
    Feature.PERMUTATION,
    Feature.SETUPS,
    Feature.SHARES,
    Feature.SIDE_BY_SIDE,
    Feature.WEIGHTED_TARDINESS,
}
NOT_TOGETHER = ({Feature.ANY_ORDER, Feature.BLOCKING}, {Feature.CAPACITY, Feature.SETUPS})


def solve(problem: Problem, seconds: float, workers: int) -> float | None:
    """The objective that it reaches. None if it finds no schedule, or the problem is not translated."""
    features = features_of(problem)
    if not features <= TRANSLATED or any(pair <= features for pair in NOT_TOGETHER) or not _is_whole(problem):
        return None
    result = _Translation(problem).model.solve(time_limit=seconds, num_workers=workers, display=False)
    return result.objective if result.status in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE) else None


def _is_whole(problem: Problem) -> bool:
    """PyJobShop takes whole weights and shares, and gives a due date to a lot and not to an order."""
    steps = [step for routes in problem.route_sets for step in routes[0].steps]
    numbers = [need.share for step in steps for need in step.crews] + [order.weight for order in problem.orders]
    has_split_orders = problem.counts_due_dates and len(problem.lots) > len(problem.orders)
    return not has_split_orders and all(number == int(number) for number in numbers)


class _Translation:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.model = model = Model()
        self.resources: dict[str, Any] = {
            machine.name: model.add_machine() if machine.capacity == 1 else model.add_renewable(machine.capacity)
            for machine in problem.machines
        }
        self.visits: dict[str, list[tuple[Task, str]]] = defaultdict(list)
        for work in work_left(problem):
            self._add_lot(work)
        self._add_changeovers()
        if problem.permutation:
            line = [self.resources[step.options[0].machine] for step in problem.job_types[0].routes[0].steps]
            for machine, following in pairwise(line):
                model.add_same_sequence(machine, following)
        if problem.counts_due_dates:
            model.set_objective(weight_total_tardiness=1)

    def _add_lot(self, work: LotWork) -> None:
        model, order, [path] = self.model, work.lot.order, work.paths
        job = model.add_job(int(order.weight) * (order.due is not None), due_date=order.due or 0)
        in_hand = [model.add_machine()] if path.any_order else []
        tasks = {}
        for task in path.tasks:
            blocks = all(self.problem.machine_named[choice.machine].blocking for choice in task.choices)
            latest = MAX_VALUE if task.start is None else task.start
            added = model.add_task(job, earliest_start=task.start or 0, latest_start=latest, allow_idle=blocks)
            tasks[task.step] = added, task, blocks
            for choice in task.choices:
                shares = {choice.machine: 1} | {need.machine: int(need.share) for need in task.crews}
                demands = [share * (self.problem.machine_named[name].capacity > 1) for name, share in shares.items()]
                resources = [self.resources[name] for name in shares] + in_hand
                model.add_mode(added, resources, choice.ticks, demands + [0] * len(in_hand))
                self.visits[choice.machine].append((added, work.lot.job_type.setup_family))
            for earlier, before, holds_on in map(tasks.__getitem__, task.after):
                (model.add_end_at_start if holds_on else model.add_end_before_start)(earlier, added)
                if before.max_wait is not None:
                    model.add_start_before_end(added, earlier, -before.max_wait)

    def _add_changeovers(self) -> None:
        """A task of no time at tick 0 stands for what a machine is set up for at first."""
        for machine in self.problem.machines:
            if not machine.longest_changeover:
                continue
            resource, visits = self.resources[machine.name], self.visits[machine.name]
            for (task, family), (following, next_family) in permutations(visits, 2):
                self.model.add_setup_time(resource, task, following, machine.setup(family, next_family))
            if machine.last_family:
                first = self.model.add_task(latest_start=0)
                self.model.add_mode(first, resource, 0)
                for task, family in visits:
                    self.model.add_setup_time(resource, first, task, machine.setup(machine.last_family, family))
