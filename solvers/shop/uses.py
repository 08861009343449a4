"""Compiling what a task needs beside its machine: crews, people with skills, and stock."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solvers.model.parts import UncheckedProblem
from solvers.model.work import Task
from solvers.shop.items import Items
from solvers.shop.resources import Resources
from solvers.shop.tables import CHANGEOVER, IF_CHOSEN, IN_STINTS, ITEM, SETUP_ONLY, WHOLE_SHARE, WHOLE_STEP


class UseRow(NamedTuple):
    pool: int
    span: int
    share: int
    takes: int = 0
    wait: int = 0


class NeedRow(NamedTuple):
    people_from: int
    people_to: int
    span: int
    share: int


class Uses:
    def __init__(self, problem: UncheckedProblem, resources: Resources, items: Items) -> None:
        self.needs: list[NeedRow] = []
        self.candidates: list[int] = []
        self._problem = problem
        self._resources = resources
        self._items = items
        self._crews_with_units = resources.pools.keys() & resources.units.keys()
        self._known: dict[object, tuple[list[UseRow], tuple[int, int]]] = {}

    def of(self, task: Task, any_order: bool) -> tuple[Sequence[UseRow], tuple[int, int]]:
        """Its uses, and its range of `needs`. Where steps go in any order, the lot itself is a use before these."""
        own = tuple(choice.machine for choice in task.choices if choice.machine in self._crews_with_units)
        key = own, task.crews, task.skills, task.changeover_skills, any_order
        if (known := self._known.get(key)) is None:
            uses = list(self._crews(task, own))
            known = self._known[key] = uses, self._add_people(task, uses, int(any_order))
        uses, needs = known
        return [*uses, *self._stock(task)] if task.takes or task.gives else uses, needs

    def _crews(self, task: Task, own: Sequence[str]) -> Iterator[UseRow]:
        resources = self._resources
        for need in task.crews:
            if (pool := resources.pools.get(need.machine)) is not None:
                yield UseRow(pool, SETUP_ONLY if need.setup_only else WHOLE_STEP, resources.share_of(pool, need.share))
        for pool in map(resources.pools.__getitem__, own):
            yield UseRow(pool, IF_CHOSEN, resources.share_of(pool, 1))

    def _add_people(self, task: Task, uses: list[UseRow], first_place: int) -> tuple[int, int]:
        """Adds one use for each person who could work on it. The needs of the changeover come first."""
        first = len(self.needs)
        places: dict[str, int] = {}
        spans = [(need, CHANGEOVER) for need in task.changeover_skills]
        spans += [(need, SETUP_ONLY if need.setup_only else WHOLE_STEP) for need in task.skills]
        for need, span in spans:
            # Of two who are equally fit, the one with fewer skills is less likely to be missed elsewhere.
            people = sorted(self._problem.people_with[need.skill], key=self._skill_count)
            for name in people:
                if name not in places:
                    pool = self._resources.pools[name]
                    places[name] = first_place + len(uses)
                    held = sum(use.share for use in uses if use.pool == pool and use.span != IF_CHOSEN)
                    uses.append(UseRow(pool, IN_STINTS, held))
            people_from = len(self.candidates)
            self.candidates += map(places.__getitem__, people)
            self.needs.append(NeedRow(people_from, len(self.candidates), span, math.ceil(need.share * WHOLE_SHARE)))
        return first, len(self.needs)

    def _skill_count(self, person: str) -> int:
        return len(self._problem.machine_named[person].skills)

    def _stock(self, task: Task) -> Iterator[UseRow]:
        items = self._items
        takes, gives = dict(task.takes), dict(task.gives)
        for item in takes | gives:
            if item in items.resources:
                amounts = items.given(item, gives.get(item, 0)), items.taken(item, takes.get(item, 0))
                yield UseRow(items.resources[item], ITEM, *amounts, task.lag)
