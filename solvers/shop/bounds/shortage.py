"""Stock that cannot be enough, whatever the schedule."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from solvers.model.parts import Exact, exact
from solvers.model.work import LotWork, Path, Quantity, Task
from solvers.problem import Problem

NAMED = 5


class Shortage(NamedTuple):
    message: str
    is_proved: bool
    """If not, the message names the items to suspect should no schedule turn up."""


def shortage(problem: Problem, work: Sequence[LotWork]) -> Shortage | None:
    """None if the stock and the deliveries alone cover every route."""
    bought = {item.name: exact(item.stock) + sum(exact(d.quantity) for d in item.deliveries) for item in problem.items}
    least_taken: dict[str, Exact] = defaultdict(int)
    most_taken: dict[str, Exact] = defaultdict(int)
    most_given: dict[str, Exact] = defaultdict(int)
    for entry in work:
        takes = [_totals(task.takes for task in path.tasks) for path in entry.paths]
        gives = [_totals(task.gives for task in path.tasks) for path in entry.paths]
        for item in {item for totals in takes + gives for item in totals}:
            least_taken[item] += min(totals.get(item, 0) for totals in takes)
            most_taken[item] += max(totals.get(item, 0) for totals in takes)
            most_given[item] += max(totals.get(item, 0) for totals in gives)
    scarce = [item for item in bought if most_taken[item] > bought[item]]
    if not scarce:
        return None
    short = [
        f"{item!r} ({float(least_taken[item]):.12g} needed, {float(bought[item] + most_given[item]):.12g} to be had)"
        for item in scarce
        if least_taken[item] > bought[item] + most_given[item]
    ]
    if short:
        return Shortage(f"There is too little of item {_listed(short)}.", True)
    if stuck := _never_supplied(work, bought):
        return Shortage(f"There is too little of item {_listed(map(repr, stuck))} for the work that makes more.", True)
    return Shortage(f"Item {_listed(map(repr, scarce))} may run short.", False)


def _totals(groups: Iterable[Iterable[Quantity]]) -> dict[str, Exact]:
    totals: dict[str, Exact] = {}
    for group in groups:
        for item, amount in group:
            totals[item] = totals.get(item, 0) + amount
    return totals


def _listed(items: Iterable[str]) -> str:
    names = list(items)
    return ", ".join(names[:NAMED]) + (f" and {len(names) - NAMED} more" if len(names) > NAMED else "")


def _never_supplied(work: Sequence[LotWork], bought: dict[str, Exact]) -> list[str]:
    """The items that stop a lot on all its routes, even if no other step used anything up."""
    supply = dict(bought)
    done: set[tuple[int, int, int]] = set()
    waiting = dict(enumerate(work))
    count = -1
    while count < len(done):
        count = len(done)
        for number, entry in waiting.items():
            for path in entry.paths:
                for task in _open_tasks(number, path, done):
                    if not _lacks(task, supply):
                        done.add((number, path.route, task.step))
                        supply.update({item: supply[item] + amount for item, amount in task.gives})
        waiting = {n: entry for n, entry in waiting.items() if any(any(_open_tasks(n, p, done)) for p in entry.paths)}
    stuck = [
        task
        for number, entry in waiting.items()
        if all(any(_open_tasks(number, path, done)) for path in entry.paths)
        for path in entry.paths
        for task in _open_tasks(number, path, done)
    ]
    return sorted({item for task in stuck for item in _lacks(task, supply)})


def _open_tasks(lot: int, path: Path, done: set[tuple[int, int, int]]) -> Iterator[Task]:
    """The tasks that are not done, and wait for none that is not."""
    for task in path.tasks:
        if (lot, path.route, task.step) not in done and all((lot, path.route, step) in done for step in task.after):
            yield task


def _lacks(task: Task, supply: dict[str, Exact]) -> list[str]:
    """A step that may take no time could be fed within its own tick, so it is never counted as stuck."""
    return [item for item, amount in task.takes if amount > supply[item] and task.shortest]
