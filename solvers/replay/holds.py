"""What each node of a replay holds beside its unit."""

import math
from typing import Any

import numpy as np

from solvers.model.work import Task
from solvers.replay.nodes import Calendars, Columns, Ints, Nodes, ints
from solvers.replay.rows import NONE, Hold, Pool

MAX_CHUNKS = 1000


class Holds:
    """The crews and people that each node holds, and the calendars that follow from them."""

    def __init__(
        self, columns: Columns, nodes: Nodes, calendars: Calendars, calendar: Ints, attended: Ints, pausable: Any
    ) -> None:
        self._problem = problem = columns.problem
        self._calendars = calendars
        self.pool_numbers: dict[str, int] = {}
        self.able: list[int] = []
        self._able_ranges: dict[str, tuple[int, int]] = {}
        needing = np.flatnonzero(columns.asked["has_needs"]).tolist()
        self._needed = {need.machine for position in needing for need in columns.tasks[position].crews}
        self._needed |= {machine.name for machine in problem.machines if machine.skills}
        has_needs = (
            columns.asked["has_needs"] + ints(name in self._needed for name in columns.machines)[columns.machine]
        )
        holding = np.flatnonzero(((has_needs[nodes.operation] > 0) | nodes.is_changeover) & (nodes.work > 0))
        known: dict[tuple[Any, ...], tuple[list[tuple[Any, ...]], int, int, int]] = {}
        found = []
        flags = nodes.is_changeover[holding].tolist(), (attended[holding] > 0).tolist(), pausable[holding].tolist()
        for node, position, *state in zip(holding.tolist(), nodes.operation[holding].tolist(), *flags, strict=True):
            task, machine = columns.tasks[position], columns.planned.machine[position]
            people = nodes.stints[node].people if node in nodes.stints else ()
            key = id(task.crews), id(task.skills), id(task.changeover_skills), machine, people, *state
            if key not in known:
                known[key] = self._of(task, machine, people, *state)
            found.append(known[key])
        counts, self.crew_counts = np.zeros((2, len(calendar)), np.int64)
        self.calendar, self.attended_calendar = calendar.copy(), calendar.copy()
        counts[holding] = [len(entry[0]) for entry in found]
        for field, column in enumerate((self.crew_counts, self.calendar, self.attended_calendar), 1):
            column[holding] = [entry[field] for entry in found]
        self.firsts = np.concatenate([[0], np.cumsum(counts)])
        rows = np.array([row for entry in found for row in entry[0]], float).reshape(-1, 5).T
        self.table = Hold.table(rows.shape[1], **dict(zip(Hold.__annotations__, rows, strict=True)))

    def _of(
        self, task: Task, machine: str, people: tuple[str, ...], is_changeover: bool, is_attended: bool, pausable: bool
    ) -> tuple[list[tuple[Any, ...]], int, int, int]:
        """A node's holds, how many of them are of crews, and its two calendars."""
        crews = [] if is_changeover else [need for need in task.crews if is_attended or not need.setup_only]
        holds = [(self._pool(need.machine), float(need.share), need.setup_only, 0, 0) for need in crews]
        holds += [(self._pool(machine), 1.0, False, 0, 0)] if machine in self._needed else []
        crew_count = len(holds)
        skills = (
            task.changeover_skills if is_changeover else [n for n in task.skills if is_attended or not n.setup_only]
        )
        people = people if len(people) == len(skills) else ()
        for number, need in enumerate(skills):
            is_able = people and people[number] in self._problem.people_with[need.skill]
            planned = self._pool(people[number]) if is_able else NONE
            holds.append((planned, float(need.share), False, *self._able_range(need.skill)))
        everyone = [machine, *(need.machine for need in crews)]
        if skills:
            calendar = self._calendars.of(*everyone, *(() if pausable else people))
            return holds, crew_count, calendar, calendar
        staying = [need.machine for need in crews if not need.setup_only]
        return holds, crew_count, self._calendars.of(machine, *staying), self._calendars.of(*everyone)

    def _pool(self, name: str) -> int:
        return self.pool_numbers.setdefault(name, len(self.pool_numbers))

    def _able_range(self, skill: str) -> tuple[int, int]:
        if skill not in self._able_ranges:
            first = len(self.able)
            self.able += map(self._pool, self._problem.people_with[skill])
            self._able_ranges[skill] = first, len(self.able)
        return self._able_ranges[skill]

    def pools(self) -> Any:
        """Each with room for as many chunks as the smallest share would cut it into, and some remainders."""
        smallest = self.table["share"].min(initial=1)
        capacities = [self._problem.machine_named[name].capacity for name in self.pool_numbers]
        room = ints(min(4 * math.ceil(capacity / smallest), MAX_CHUNKS) for capacity in capacities)
        calendar = ints(map(self._calendars.of, self.pool_numbers))
        ends = np.cumsum(room)
        return Pool.table(len(room), capacity=capacities, calendar=calendar, chunks_from=ends - room, chunks_to=ends)
