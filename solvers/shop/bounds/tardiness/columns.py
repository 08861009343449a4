"""Each order's trial finishes, and where they put its tasks in the working time of their machines.

Going back through an order's tasks, each trial finish gives every task a latest end. A task is in column k if it ends
by its k-th latest end and after the one before. So no task is in a later column than one that waits for it.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from solvers.model.clock import Clock
from solvers.problem import Problem
from solvers.shop.bounds.tardiness.arrays import Groups, Integers, Reals, rows_by_value
from solvers.shop.bounds.tardiness.task_trees import TaskTrees

# The trial finishes lie evenly within this share of the horizon around the due date, and ever wider beyond it.
EVEN_SHARE = 0.03


def trial_finishes(trees: TaskTrees, horizon: int, columns: int) -> Reals:
    """Rising rows from each order's earliest finish to the horizon. One of them is the due date."""
    first = trees.earliest_finishes[:, None]
    if columns > horizon:
        return np.minimum(first + np.arange(columns), horizon).astype(np.float64)
    due = np.clip(np.array([[order.due] for order in trees.orders]), first, horizon)
    even = max(EVEN_SHARE * horizon, 1)
    low = np.arcsinh((first - due) / even)
    high = np.arcsinh((horizon - due) / even)
    stride = np.maximum(high - low, 1 / even) / (columns - 1)
    offsets = np.arange(columns) + np.ceil(low / stride)
    return np.clip(due + np.rint(even * np.sinh(offsets * stride)), first, horizon)


def date_costs(trees: TaskTrees, finishes: Reals) -> Reals:
    """The least that each order costs if it ends in each column, and in a last one that is open-ended."""
    due = np.array([[order.due] for order in trees.orders], np.float64)
    weights = np.array([[order.weight] for order in trees.orders], np.float64)
    early_weights = np.array([[order.early_weight] for order in trees.orders], np.float64)
    earliest = np.column_stack([trees.earliest_finishes, finishes + 1])
    costs = weights * np.maximum(earliest - due, 0)
    costs[:, :-1] += early_weights * trees.is_single_chain[:, None] * np.maximum(due - finishes, 0)
    return costs


def worked_by_ends(problem: Problem, trees: TaskTrees, finishes: Reals) -> tuple[Reals, Reals]:
    """For each priced use and column, the least and the most working time of its machine before its task ends."""
    calendars = _Calendars(problem, trees.machines)
    most = _worked_by_latest_ends(calendars, trees, finishes)
    uses = trees.uses[trees.is_priced]
    earliest_ends = trees.nodes["earliest_end"][uses["node"], None].astype(np.float64)
    soonest = np.maximum(calendars.worked_until(uses["machine"], earliest_ends), uses["ticks"][:, None])
    least = np.maximum(np.column_stack([soonest, most[:, :-1] + 1]), soonest)
    return least, np.maximum(most, least)


def _worked_by_latest_ends(calendars: "_Calendars", trees: TaskTrees, finishes: Reals) -> Reals:
    is_priced = trees.is_priced
    priced_row = np.cumsum(is_priced) - 1
    result = np.empty((is_priced.sum(), finishes.shape[1]))
    latest_starts = finishes[trees.nodes["order"]]
    for rows in rows_by_value(trees.nodes["depth"][trees.uses["node"]]):
        uses = trees.uses[rows]
        nodes = trees.nodes[uses["node"]]
        latest_ends = latest_starts[nodes["parent"]] - nodes["wait"][:, None]
        worked = calendars.worked_until(uses["machine"], latest_ends)
        result[priced_row[rows[is_priced[rows]]]] = worked[is_priced[rows]]
        starts = calendars.last_time_at(uses["machine"], worked - uses["ticks"][:, None])
        np.minimum(starts, latest_ends, out=starts)
        starts[uses["is_crew"] == 1] = -np.inf
        tasks, task_of_use = np.unique(uses["node"], return_inverse=True)
        latest_starts[tasks] = Groups(task_of_use).reduce(np.maximum, starts)
    return result


class _Calendars:
    """The arithmetic of `Clock`, for arrays with a machine to each row."""

    def __init__(self, problem: Problem, machines: Sequence[str]) -> None:
        clocks = [problem.clock(name) for name in machines]
        numbers = {clock: number for number, clock in enumerate(dict.fromkeys(clocks))}
        self._clock_of = np.array([numbers[clock] for clock in clocks])
        self._tables = [self._table(clock) for clock in numbers]

    @staticmethod
    def _table(clock: Clock) -> tuple[Reals, Reals]:
        """The times at which work stops or resumes, and the ticks worked by each."""
        times = sorted({0, *(edge for span in clock.downtime for edge in span)})
        times.append(times[-1] + 2**56)
        return np.array(times, np.float64), np.array([clock.worked_until(time) for time in times], np.float64)

    def worked_until(self, machines: Integers, times: Reals) -> Reals:
        worked = np.empty_like(times)
        for rows, (edges, worked_by) in self._by_clock(machines):
            worked[rows] = np.interp(times[rows], edges, worked_by)
        return np.rint(worked, out=worked)

    def last_time_at(self, machines: Integers, worked: Reals) -> Reals:
        """The latest time by which no more than this has been worked."""
        times = np.empty_like(worked)
        for rows, (edges, worked_by) in self._by_clock(machines):
            edge = np.searchsorted(worked_by[1:], worked[rows], side="right")
            times[rows] = worked[rows] + (edges - worked_by)[edge]
        return times

    def _by_clock(self, machines: Integers) -> Iterator[tuple[Integers, tuple[Reals, Reals]]]:
        for rows in rows_by_value(self._clock_of[machines]):
            yield rows, self._tables[self._clock_of[machines[rows[0]]]]
