"""The priority rules: in which order lots get to choose their slots."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple, TypeVar

from solvers.model.work import LotWork
from solvers.problem import Problem

Key = TypeVar("Key", tuple[int, ...], tuple[float, ...])


class Rule(NamedTuple):
    sequence: list[int]
    thrift: float
    """How many ticks later a task may end to save one tick of machine time."""


def rules(problem: Problem, work: Sequence[LotWork]) -> Iterator[Rule]:
    """A few rules for the objective, the usual winner first."""

    def rule(keys: list[tuple[float, ...]], thrift: float) -> Rule:
        return Rule([index for index, _ in respecting_after(work, keys)], thrift)

    if problem.objective == "weighted_tardiness":
        for patience, thrift in ((0.05, 1.0), (0.0, 0.0)):
            yield rule(_by_due_date(problem, work, patience), thrift)
    else:
        lengths = [sum(task.shortest for task in entry.paths[0].tasks) for entry in work]
        # Every order advances at the same rate, so that the mix of job types stays even to the end.
        shares = [(entry.lot.number + 0.5) / entry.lot.order.lot_count for entry in work]
        yield rule([(e.ready, share, -length) for e, share, length in zip(work, shares, lengths, strict=True)], 1.0)
        yield rule([(entry.ready, -length) for entry, length in zip(work, lengths, strict=True)], 0.0)


def respecting_after(work: Sequence[LotWork], keys: Sequence[Key]) -> list[tuple[int, Key]]:
    """The lots by key, lowest first. An order inherits the key of any that waits for it, and goes ahead of it."""
    after: dict[str, set[str]] = defaultdict(set)
    lots: dict[str, list[int]] = defaultdict(list)
    for index, entry in enumerate(work):
        after[entry.lot.order.name].update(entry.after)
        lots[entry.lot.order.name].append(index)
    names = list(TopologicalSorter({name: sorted(earlier) for name, earlier in after.items()}).static_order())
    inherited = list(keys)
    for name in reversed(names):
        if waiting := [inherited[index] for index in lots[name] if work[index].after]:
            key = min(waiting)
            for index in (index for earlier in after[name] for index in lots[earlier]):
                inherited[index] = min(inherited[index], key)
    return sorted(((index, inherited[index]) for name in names for index in lots[name]), key=lambda pair: pair[1])


def _by_due_date(problem: Problem, work: Sequence[LotWork], patience: float) -> list[tuple[float, ...]]:
    """Earliest due date first, with orders put back by how much bottleneck time they take for their weight.

    `patience` is the share of the busiest machine's load by which an order of middling cost is put back.
    """
    load: dict[str, float] = defaultdict(float)
    for entry in work:
        for name, ticks in _demands(entry):
            load[name] += ticks / problem.machine_named[name].capacity
    busy_until = {name: problem.clock(name).finish(0, round(ticks)) for name, ticks in load.items()}
    longest = max([1, *busy_until.values()])
    prices = {name: (until / longest) ** 4 / max(1, load[name]) for name, until in busy_until.items()}
    costs: dict[str, float] = defaultdict(float)
    for entry in work:
        cost = sum(prices[name] * ticks / problem.machine_named[name].capacity for name, ticks in _demands(entry))
        costs[entry.lot.order.name] += cost / float(entry.lot.order.weight or 1)
    scale = patience * longest * len(costs) / (sum(costs.values()) or 1)
    orders = [entry.lot.order for entry in work]
    return [(o.due is None or not o.weight, (o.due or 0) + scale * costs[o.name], o.release) for o in orders]


def _demands(entry: LotWork) -> Iterator[tuple[str, float]]:
    """The lot's work on each machine, if alternatives share it evenly."""
    for task in entry.paths[0].tasks:
        yield from ((name, ticks / len(task.choices)) for name, ticks, _ in task.choices)
        yield from ((name, task.shortest) for name in task.needs)
