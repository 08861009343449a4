"""The problem itself, before its parts are checked against each other."""

from collections.abc import Hashable
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import (
    Field,
    StrictBool,
)

from solvers.model.clock import Clock
from solvers.model.parts.base import Part
from solvers.model.parts.orders import Lot, Order, Repeat
from solvers.model.parts.progress import Pin, Previous, Running, Started
from solvers.model.parts.resources import Item, Machine
from solvers.model.parts.routes import JobType, Route, Step
from solvers.model.values import Amount, Label, Notes, Source, Whole

Objective = Literal["makespan", "weighted_tardiness", "cycle_time"]


class UncheckedProblem(Part):
    """The fields and lookups of a problem. Validation reads this; everything else takes a `Problem`."""

    format: Literal[1] = 1
    name: Label = ""
    objective: Objective = "makespan"
    permutation: StrictBool = False
    repeat: Repeat | None = None
    machines: tuple[Machine, ...]
    job_types: tuple[JobType, ...]
    orders: tuple[Order, ...]
    items: tuple[Item, ...] = ()
    fixed: tuple[Pin, ...] = ()
    started: tuple[Started, ...] = ()
    setup_weight: Amount = Decimal(0)
    previous: Previous | None = None
    spread: Amount = Decimal(0)
    start_late: StrictBool = False
    margin: Whole = 0

    source: Source = Field(default_factory=Notes)

    @property
    def counts_due_dates(self) -> bool:
        """The objective is what orders cost by ending late or early. The makespan and changeovers break ties."""
        return self.objective == "weighted_tardiness"

    @property
    def is_cyclic(self) -> bool:
        """The objective is the time of one cycle in the steady state."""
        return self.objective == "cycle_time"

    @property
    def minimises_makespan(self) -> bool:
        return self.objective == "makespan"

    @cached_property
    def memo(self) -> dict[Hashable, Any]:
        """What has been worked out from it, under keys that each user chooses."""
        return {}

    @cached_property
    def lasting_memo(self) -> dict[Hashable, Any]:
        """Like `memo`, for what does not depend on `fixed` and `previous`. A copy with other pins shares it."""
        return {}

    def replace(self, **changes: Any) -> Self:
        copy = super().replace(**changes)
        if changes.keys() <= {"fixed", "previous"}:
            vars(copy)["lasting_memo"] = self.lasting_memo
        return copy

    @cached_property
    def path_settings(self) -> str:
        """All that a lot's tasks take from the problem, and not from the lot. Text, because its hash is kept."""
        return repr((self.spread, self.batch_machines))

    @cached_property
    def batch_machines(self) -> dict[str, int]:
        """The `batch_size` of each machine that has one."""
        return {machine.name: machine.batch_size for machine in self.machines if machine.batch_size}

    @cached_property
    def machine_named(self) -> dict[str, Machine]:
        return {machine.name: machine for machine in self.machines}

    @cached_property
    def job_type_named(self) -> dict[str, JobType]:
        return {job_type.name: job_type for job_type in self.job_types}

    @cached_property
    def order_named(self) -> dict[str, Order]:
        return {order.name: order for order in self.orders}

    @cached_property
    def item_named(self) -> dict[str, Item]:
        return {item.name: item for item in self.items}

    @cached_property
    def people_with(self) -> dict[str, list[str]]:
        """The names of the people who have each skill."""
        people: dict[str, list[str]] = {}
        for machine in self.machines:
            for skill in dict.fromkeys(machine.skills):
                people.setdefault(skill, []).append(machine.name)
        return people

    @cached_property
    def route_sets(self) -> list[tuple[Route, ...]]:
        """The alternative routes of the lots: once for each job type in use, and once for each lot with its own."""
        own = [lot.routes for order in self.orders for lot in order.lots if lot.routes]
        names = {
            order.job_type: None for order in self.orders if not order.lots or any(not lot.routes for lot in order.lots)
        }
        return [self.job_type_named[name].routes for name in names] + own

    @cached_property
    def times_vary(self) -> bool:
        steps = (step for routes in self.route_sets for route in routes for step in route.steps)
        return bool(self.spread) or any(step.spread for step in steps)

    @cached_property
    def started_lots(self) -> dict[tuple[str, int], Started]:
        return {(started.order, started.lot): started for started in self.started}

    @cached_property
    def running_steps(self) -> dict[tuple[str, int, int], Running]:
        """Those that are under way at tick 0, by order, lot and step."""
        return {(started.order, started.lot, on.step): on for started in self.started for on in started.on}

    @cached_property
    def lots(self) -> tuple[Lot, ...]:
        """Every lot, order by order, finished ones included."""
        return tuple(
            Lot(order, number, order.pieces(number), self.job_type_named[order.job_type])
            for order in self.orders
            for number in range(order.lot_count)
        )

    @cached_property
    def operation_count(self) -> int:
        """The most operations that a schedule can have: each lot on its longest route."""
        longest = {job_type.name: max(len(route.steps) for route in job_type.routes) for job_type in self.job_types}
        count = sum(order.lot_count * longest[order.job_type] for order in self.orders)
        for order in self.orders:
            for lot in order.lots:
                if lot.routes:
                    count += max(len(route.steps) for route in lot.routes) - longest[order.job_type]
        return count

    def job_type_of(self, order: str) -> JobType:
        return self.job_type_named[self.order_named[order].job_type]

    def lot_of(self, order: str, number: int) -> Lot:
        found = self.order_named[order]
        return Lot(found, number, found.pieces(number), self.job_type_named[found.job_type])

    def routes_of(self, order: str, lot: int) -> tuple[Route, ...]:
        found = self.order_named[order]
        return (found.lots and found.lots[lot].routes) or self.job_type_named[found.job_type].routes

    def step_of(self, order: str, lot: int, route: int, step: int) -> Step:
        return self.routes_of(order, lot)[route].steps[step]

    def pieces_of(self, order: str, lot: int, route: int, step: int) -> int:
        """How many pieces an operation treats."""
        return self.step_of(order, lot, route, step).pieces_of(self.order_named[order].pieces(lot))

    def running(self, order: str, lot: int, step: int) -> Running | None:
        """The `on` entry of this step, if it is under way at tick 0."""
        return self.running_steps.get((order, lot, step))

    def clock(self, *machines: str) -> Clock:
        """Working time of a group of machines: the time when none of them is down."""
        clock = self._clocks.get(machines)
        if clock is None:
            downtimes = frozenset(self.machine_named[name].downtime for name in machines)
            if downtimes not in self._clocks:
                self._clocks[downtimes] = Clock(span for downtime in downtimes for span in downtime)
            clock = self._clocks[machines] = self._clocks[downtimes]
        return clock

    @cached_property
    def _clocks(self) -> dict[Hashable, Clock]:
        """By names, and by downtime, so that groups with the same downtime share a clock."""
        return {}
