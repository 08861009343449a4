"""A problem as the kernels' tables."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, groupby
from typing import Any

import numpy as np

from solvers.engines.plant import tables
from solvers.engines.plant.tables import Records, Shop
from solvers.model.work import Choice, LotWork, Path, Task, usable_units, work_left
from solvers.problem import Machine, Problem
from solvers.shop.kernel import NEVER

Row = dict[str, Any]


def records(layout: np.dtype[np.void], rows: Sequence[Mapping[str, Any]]) -> Records:
    """Fields that the rows do not have are zero."""
    table = np.zeros(len(rows), layout)
    for name in rows[0] if rows else ():
        table[name] = [row[name] for row in rows]
    return table


class Encoding:
    """The tables of a problem, and the indexes that lead from its names into them and back."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.work = problem, work_left(problem)
        numbers = usable_units(problem, self.work)
        self.units = [(name, number) for name, units in numbers.items() for number in units]
        self.unit_index = {unit: index for index, unit in enumerate(self.units)}
        self.lot_index = {(entry.lot.order.name, entry.lot.number): index for index, entry in enumerate(self.work)}
        self.choice_index: dict[tuple[int, int, int, str], int] = {}
        """By the lot's first path, and route, step and machine."""
        self.steps: list[tuple[int, int]] = []
        """Route and step of each task."""
        self.families = {machine.name: _families(machine) for machine in problem.machines}
        self._ranges = _ranges({name: len(units) for name, units in numbers.items()})
        tasks = [task for entry in self.work for path in entry.paths for task in path.tasks]
        self._pools = _ranges({name: len(numbers[name]) for task in tasks for name in task.needs})
        self.helper_count = sum(len(pool) for pool in self._pools.values())
        self._has_pins = {c.machine for t in tasks if t.unit is not None or t.start is not None for c in t.choices}
        self._setups = _ranges({name: (len(families) + 1) ** 2 for name, families in self.families.items()})
        self._calendars: dict[tuple[tuple[int, int], ...], int] = {}
        self._clocks: dict[tuple[str, ...], int] = {}
        self._rows: dict[str, list[Row]] = {"choices": [], "tasks": [], "paths": [], "needs": []}
        self.shop = self._shop()

    def _shop(self) -> Shop:
        orders, lots, after = self._orders_and_lots()
        calendars = [_shifts(downtime) for downtime in self._calendars]
        return Shop(
            shifts=records(tables.SHIFT, [shift for shifts in calendars for shift in shifts]),
            choices=records(tables.CHOICE, self._rows["choices"]),
            tasks=records(tables.TASK, self._rows["tasks"]),
            paths=records(tables.PATH, self._rows["paths"]),
            lots=records(tables.LOT, lots),
            orders=records(tables.ORDER, orders),
            needs=records(tables.POOL, self._rows["needs"]),
            pins=records(tables.PIN, []),
            setups=self._setup_table(),
            after=np.array(after, np.int64),
            first_shifts=np.array([0, *accumulate(map(len, calendars))], np.int64),
            permutation=self.problem.permutation,
        )

    def _orders_and_lots(self) -> tuple[list[Row], list[Row], list[int]]:
        groups = [list(group) for _, group in groupby(self.work, key=lambda entry: entry.lot.order.name)]
        order_index = {group[0].lot.order.name: index for index, group in enumerate(groups)}
        orders: list[Row] = []
        lots: list[Row] = []
        after: list[int] = []
        first_paths: dict[int, int] = {}
        slot = 0
        for group in groups:
            order, first_after = group[0].lot.order, len(after)
            due = NEVER if order.due is None or self.problem.objective != "weighted_tardiness" else order.due
            orders.append({"due": due, "weight": float(order.weight)} | _span("lot", len(lots), len(group)))
            after += [order_index[name] for name in order.after if name in order_index]
            for entry in group:
                if id(entry.paths) not in first_paths:
                    first_paths[id(entry.paths)] = self._add_paths(entry)
                is_pinned = any(t.start is not None and not t.running for path in entry.paths for t in path.tasks)
                lots.append(
                    {"order": len(orders) - 1, "first_slot": slot, "is_pinned": is_pinned}
                    | _span("path", first_paths[id(entry.paths)], len(entry.paths))
                    | _span("after", first_after, len(after) - first_after if entry.after else 0)
                )
                slot += max(len(path.tasks) for path in entry.paths)
        self.slot_count = slot
        return orders, lots, after

    def _add_paths(self, entry: LotWork) -> int:
        first_path = len(self._rows["paths"])
        for path in entry.paths:
            self._rows["paths"].append(_span("task", len(self._rows["tasks"]), len(path.tasks)))
            for task in path.tasks:
                self._add_task(first_path, path, task, entry.lot.job_type.setup_family)
        return first_path

    def _add_task(self, first_path: int, path: Path, task: Task, family: str) -> None:
        choices = self._rows["choices"]
        self._rows["tasks"].append({"any_order": path.any_order} | _span("choice", len(choices), len(task.choices)))
        self.steps.append((path.route, task.step))
        for choice in task.choices:
            self.choice_index[first_path, path.route, task.step, choice.machine] = len(choices)
            choices.append(self._choice(task, choice, family))

    def _choice(self, task: Task, choice: Choice, family: str) -> Row:
        name, machine = choice.machine, self.problem.machine_named[choice.machine]
        units = self._ranges[name]
        first, count = (units.start, len(units)) if task.unit is None else (self.unit_index[name, task.unit], 1)
        # A machine that others need counts against its own pool when it works.
        pools = [self._pools[need] for need in (name, *task.needs) if choice.ticks and need in self._pools]
        self._rows["needs"] += [_span("unit", pool.start, len(pool)) for pool in pools]
        return {
            "ticks": choice.ticks,
            "wait": task.wait,
            "pinned": -1 if task.start is None else task.start,
            "task": len(self.steps) - 1,
            "machine": units.start,
            "clock": self._clock(name, *task.needs),
            "machine_clock": self._clock(name),
            "setups": self._setups[name].start,
            "stride": len(self.families[name]) + 1,
            "family": self.families[name].get(family, 0),
            "pausable": task.pausable,
            "blocking": machine.blocking,
            "sticky": count == 1 or bool(machine.setups) or name in self._has_pins,
            **_span("unit", first, count),
            **_span("need", len(self._rows["needs"]) - len(pools), len(pools)),
        }

    def _clock(self, *machines: str) -> int:
        if machines not in self._clocks:
            downtime = tuple(self.problem.clock(*machines).downtime)
            self._clocks[machines] = self._calendars.setdefault(downtime, len(self._calendars))
        return self._clocks[machines]

    def _setup_table(self) -> Any:
        table = np.zeros(sum(map(len, self._setups.values())), np.int64)
        for machine in self.problem.machines:
            families = self.families[machine.name]
            for setup in machine.setups:
                row = families[setup.from_family] * (len(families) + 1)
                table[self._setups[machine.name].start + row + families[setup.to_family]] = setup.duration
        return table


def _families(machine: Machine) -> dict[str | None, int]:
    """Numbers for the families in a machine's changeovers. All others are 0."""
    names = dict.fromkeys(name for setup in machine.setups for name in (setup.from_family, setup.to_family))
    return {name: number for number, name in enumerate(names, start=1)}


def _ranges(sizes: Mapping[str, int]) -> dict[str, range]:
    ends = accumulate(sizes.values())
    return {name: range(end - size, end) for (name, size), end in zip(sizes.items(), ends, strict=True)}


def _span(kind: str, first: int, count: int) -> Row:
    return {f"first_{kind}": first, f"end_{kind}": first + count}


def _shifts(downtime: Iterable[tuple[int, int]]) -> list[Row]:
    edges = [0, *(edge for span in downtime for edge in span), NEVER]
    return [{"opens": opens, "closes": closes} for opens, closes in zip(edges[::2], edges[1::2], strict=True)]
