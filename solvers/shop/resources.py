"""Compiling a problem's machines: their resources, changeover tables and calendars, and the modes of a task on them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from typing import NamedTuple

import numpy as np

from solvers.model.parts import Machine, UncheckedProblem
from solvers.model.work import Task
from solvers.shop.arrays import Table, table_of
from solvers.shop.kernel import NEVER, Ints
from solvers.shop.tables import ALWAYS_OPEN, NONE, POOL, UNIT, WHOLE_SHARE, Calendar, Shift

LARGEST_DIVISIBLE_POOL = 2**20


class ResourceRow(NamedTuple):
    kind: int
    machine: int = NONE
    unit: int = NONE
    calendar: int = ALWAYS_OPEN
    first_family: int = 0
    families: int = 0
    setups_from: int = 0
    capacity: int = 1
    whole_share: int = 1
    batch_size: int = 0
    blocking: bool = False
    is_person: bool = False
    deliveries_from: int = 0
    deliveries_to: int = 0


class ModeRow(NamedTuple):
    machine: int = NONE
    resource: int = NONE
    calendar: int = ALWAYS_OPEN
    attended_calendar: int = ALWAYS_OPEN
    family: int = 0
    ticks: int = 0
    attended: int = 0
    behind: int = 0
    last_load: int = 0


class Demand(NamedTuple):
    """What the ops could ask of each machine, by name, if they all chose it."""

    visits: Counter[str]
    shares: defaultdict[str, Decimal]
    families: defaultdict[str, set[str]]
    pinned_units: defaultdict[str, set[int]]
    running_units: defaultdict[str, set[int]]
    skills: set[str]


def demand_of(tasks: Iterable[tuple[Task, str, int]]) -> Demand:
    """From each distinct task, its family, and the number of ops that it stands for."""
    demand = Demand(Counter(), defaultdict(Decimal), defaultdict(set), defaultdict(set), defaultdict(set), set())
    for task, family, count in tasks:
        for need in task.crews:
            demand.shares[need.machine] += need.share * count
        for need in task.skills + task.changeover_skills:
            demand.skills.add(need.skill)
        for choice in task.choices:
            demand.visits[choice.machine] += count
            demand.families[choice.machine].add(family)
            if task.unit is not None:
                (demand.running_units if task.running else demand.pinned_units)[choice.machine].add(task.unit)
    return demand


class Calendars:
    """The working time of groups of machines. Groups with the same downtime share a calendar."""

    def __init__(self, problem: UncheckedProblem) -> None:
        self._problem = problem
        first_with: dict[object, str] = {}
        self._stand_in = {m.name: first_with.setdefault(m.downtime, m.name) for m in problem.machines if m.downtime}
        self._numbers: dict[frozenset[str], int] = {frozenset(): ALWAYS_OPEN}
        self._known: dict[tuple[str, ...], int] = {}

    def of(self, *machines: str) -> int:
        if machines not in self._known:
            group = frozenset(self._stand_in[name] for name in machines if name in self._stand_in)
            self._known[machines] = self._numbers.setdefault(group, len(self._numbers))
        return self._known[machines]

    def tables(self) -> tuple[Table[Calendar], Table[int], Table[Shift]]:
        calendars = Calendar.table(len(self._numbers))
        opens: list[int] = []
        closes: list[int] = []
        buckets: list[int] = []
        for group, number in self._numbers.items():
            downtime = self._problem.clock(*sorted(group)).downtime
            own_closes = [start for start, _ in downtime] + [2 * NEVER - 1]
            last_close = downtime[-1][0] if downtime else 0
            calendar = calendars[number]
            calendar.bucket_bits = bits = (last_close // (2 * len(own_closes))).bit_length()
            calendar.buckets_from = len(buckets)
            bucket_starts = np.arange((last_close >> bits) + 1) << bits
            buckets += (len(closes) + np.searchsorted(own_closes, bucket_starts, side="right")).tolist()
            calendar.buckets_to = len(buckets)
            opens += [0] + [end for _, end in downtime]
            closes += own_closes
        return calendars, table_of(buckets), Shift.table(len(opens), opens=opens, closes=closes)


class Resources:
    """Each machine becomes units, a pool, both, or nothing if it could never be short."""

    def __init__(self, problem: UncheckedProblem, demand: Demand) -> None:
        self.rows: list[ResourceRow] = []
        self.setups: list[Ints] = [np.zeros(0, np.int64)]
        self.calendars = Calendars(problem)
        self.pools: dict[str, int] = {}
        self.units: dict[str, dict[int, int]] = {}
        self._numbers = {machine.name: number for number, machine in enumerate(problem.machines)}
        self._families: dict[str, dict[str | None, int]] = defaultdict(dict)
        self._table_starts: dict[bytes, int] = {}
        self._places = cache(self._find_places)
        for machine in problem.machines:
            self._add(machine, demand)

    def add_lot(self) -> int:
        """The pool of one that keeps the steps of an open-shop lot apart."""
        self.rows.append(ResourceRow(POOL))
        return len(self.rows) - 1

    def share_of(self, pool: int, share: Decimal | int) -> int:
        return math.ceil(share * self.rows[pool].whole_share)

    def modes_of(self, task: Task, family: str, load: int) -> list[ModeRow]:
        """`load` is the most pieces that a task before this one sends ahead at a time."""
        modes = []
        crews = tuple((need.machine, need.setup_only) for need in task.crews) if task.crews else ()
        for choice in task.choices:
            behind = task.behind(choice) or 0 if task.send_ahead else 0
            times = choice.ticks, choice.attended, behind, task.last_load(choice, load) if load else 0
            places = self._places(choice.machine, task.unit, family, crews, choice.attended > 0)
            modes += [ModeRow._make(place + times) for place in places]
        return modes

    def _find_places(
        self, machine: str, unit: int | None, family: str, crews: tuple[tuple[str, bool], ...], is_attended: bool
    ) -> list[tuple[int, ...]]:
        """The first five fields of each mode on a machine. Each crew comes with whether it is only for the setup."""
        calendar = self.calendars.of(machine, *(name for name, setup_only in crews if not setup_only))
        attended_calendar = self.calendars.of(machine, *(name for name, _ in crews)) if is_attended else calendar
        fields = calendar, attended_calendar, self._families[machine].get(family, 0)
        return [(self._numbers[machine], resource, *fields) for resource in self._resources_for(machine, unit)]

    def _resources_for(self, machine: str, unit: int | None) -> Iterable[int]:
        units = self.units.get(machine)
        if units is None:
            return [self.pools.get(machine, NONE)]
        return units.values() if unit is None else [units[unit]]

    def _add(self, machine: Machine, demand: Demand) -> None:
        name = machine.name
        visits = demand.visits[name]
        is_person = not demand.skills.isdisjoint(machine.skills)
        is_crew = is_person or name in demand.shares
        can_be_short = is_person or visits + demand.shares.get(name, 0) > machine.capacity
        setups_from = self._add_setups(machine, demand.families[name])
        units_differ = (
            self._families[name] or machine.batch_size or (demand.pinned_units[name] and machine.capacity > 1)
        )
        is_one_unit = machine.capacity == 1 and not is_crew
        has_units = visits and (units_differ or is_one_unit or (machine.blocking and can_be_short))
        if has_units:
            named = demand.pinned_units[name] | demand.running_units[name]
            self._add_units(machine, sorted({*range(min(machine.capacity, visits)), *named}), setups_from)
        if can_be_short and (is_crew or not has_units):
            capacity = min(machine.capacity, LARGEST_DIVISIBLE_POOL) if is_person else machine.capacity
            whole = WHOLE_SHARE if capacity <= LARGEST_DIVISIBLE_POOL else 1
            self.pools[name] = len(self.rows)
            pool = ResourceRow(POOL, self._numbers[name], calendar=self.calendars.of(name), whole_share=whole)
            self.rows.append(pool._replace(capacity=capacity * whole, is_person=is_person))

    def _add_units(self, machine: Machine, units: list[int], setups_from: int) -> None:
        families = self._families[machine.name]
        row = ResourceRow(
            UNIT,
            self._numbers[machine.name],
            calendar=self.calendars.of(machine.name),
            first_family=families.get(machine.last_family, 0),
            families=len(families) + 1 if families else 0,
            setups_from=setups_from,
            batch_size=machine.batch_size or 0,
            blocking=machine.blocking,
        )
        self.units[machine.name] = {unit: len(self.rows) + offset for offset, unit in enumerate(units)}
        self.rows += [row._replace(unit=unit) for unit in units]

    def _add_setups(self, machine: Machine, visiting: set[str]) -> int:
        """Returns where its table begins. Machines with equal tables share one. Row 0 is for "set up for nothing"."""
        if not visiting or not machine.longest_changeover:
            return 0
        families = [None, *sorted(visiting | ({machine.last_family} if machine.last_family else set()))]
        table = machine.changeovers(families).ravel()
        if not table.any():
            return 0
        self._families[machine.name] = {family: row for row, family in enumerate(families) if family}
        if (content := table.tobytes()) not in self._table_starts:
            self._table_starts[content] = sum(map(len, self.setups))
            self.setups.append(table)
        return self._table_starts[content]
