"""Changes to a problem, as values: a move, a new order, overtime, one more unit, a skill, a delivery's date.

A move, a quote and a piece of advice are each a problem and a list of these. `apply` shares every part that an edit
does not touch, and checks only those that it does, so its cost hardly depends on the size of the problem.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field, TypeAdapter

from solvers.collector import collector_paused
from solvers.errors import InputFault, ProblemError, unknown
from solvers.model.clock import Clock, Span
from solvers.model.values import Count, Name, Whole
from solvers.problem import (
    MAX_OPERATIONS,
    Item,
    JobType,
    Machine,
    Order,
    Part,
    Pin,
    Previous,
    Problem,
)
from solvers.result import Operation
from solvers.validation import validate_changes

Named = TypeVar("Named", Machine, JobType, Order, Item)


class Move(Part):
    """Hold an operation on a machine, and at a start if one is given. It replaces any pin on that operation."""

    kind: Literal["move"] = "move"
    order: Name
    lot: Whole
    route: Whole
    step: Whole
    machine: Name
    start: Whole | None = None
    unit: Whole | None = None
    reason: Literal["pin", "move", "frozen"] = "move"

    def applied_to(self, problem: Problem) -> Problem:
        pin = Pin(**self.model_dump(exclude={"kind"}))
        return problem.replace(fixed=(*_other_pins(problem, self), pin))


class Unpin(Part):
    kind: Literal["unpin"] = "unpin"
    order: Name
    lot: Whole
    step: Whole

    def applied_to(self, problem: Problem) -> Problem:
        return problem.replace(fixed=_other_pins(problem, self))


class AddOrders(Part):
    """New orders, with what they need. A job type, item or machine replaces the one of the same name."""

    kind: Literal["add_orders"] = "add_orders"
    orders: tuple[Order, ...]
    job_types: tuple[JobType, ...] = ()
    items: tuple[Item, ...] = ()
    machines: tuple[Machine, ...] = ()

    def applied_to(self, problem: Problem) -> Problem:
        return problem.replace(
            orders=problem.orders + self.orders,
            job_types=_with(problem.job_types, self.job_types),
            items=_with(problem.items, self.items),
            machines=_with(problem.machines, self.machines),
        )


class Overtime(Part):
    """These machines, crews and people work throughout these spans."""

    kind: Literal["overtime"] = "overtime"
    machines: tuple[Name, ...]
    spans: tuple[tuple[Whole, Whole], ...]

    def applied_to(self, problem: Problem) -> Problem:
        outside = Clock(self.spans)
        changed = [
            machine.replace(downtime=tuple(part for span in machine.downtime for part in outside.working_spans(*span)))
            for machine in _machines(problem, self.machines)
        ]
        return problem.replace(machines=_with(problem.machines, changed))


class Downtime(Part):
    kind: Literal["downtime"] = "downtime"
    machines: tuple[Name, ...]
    spans: tuple[tuple[Whole, Whole], ...]

    def applied_to(self, problem: Problem) -> Problem:
        def with_spans(downtime: Iterable[Span]) -> tuple[Span, ...]:
            return tuple(Clock([*downtime, *self.spans]).downtime)

        changed = [each.replace(downtime=with_spans(each.downtime)) for each in _machines(problem, self.machines)]
        return problem.replace(machines=_with(problem.machines, changed))


class AddUnit(Part):
    kind: Literal["add_unit"] = "add_unit"
    machine: Name
    units: Count = 1

    def applied_to(self, problem: Problem) -> Problem:
        [machine] = _machines(problem, [self.machine])
        larger = machine.replace(capacity=machine.capacity + self.units)
        return problem.replace(machines=_with(problem.machines, [larger]))


class AddSkill(Part):
    kind: Literal["add_skill"] = "add_skill"
    person: Name
    skill: Name

    def applied_to(self, problem: Problem) -> Problem:
        [person] = _machines(problem, [self.person])
        trained = person.replace(skills=tuple(dict.fromkeys([*person.skills, self.skill])))
        return problem.replace(machines=_with(problem.machines, [trained]))


class MoveDelivery(Part):
    """`delivery` is its place among the item's deliveries, from 0."""

    kind: Literal["move_delivery"] = "move_delivery"
    item: Name
    delivery: Whole
    at: Whole

    def applied_to(self, problem: Problem) -> Problem:
        item = _find("item", self.item, problem.item_named)
        deliveries = list(item.deliveries)
        if self.delivery >= len(deliveries):
            raise ProblemError(InputFault("delivery", f"item {item.name!r} has no delivery {self.delivery}"))
        deliveries[self.delivery] = deliveries[self.delivery].replace(at=self.at)
        return problem.replace(items=_with(problem.items, [item.replace(deliveries=tuple(deliveries))]))


Edit = Move | Unpin | AddOrders | Overtime | Downtime | AddUnit | AddSkill | MoveDelivery
_EDITS = TypeAdapter(list[Annotated[Edit, Field(discriminator="kind")]])


def apply(problem: Problem, edits: Iterable[Edit]) -> Problem:
    """The problem after these edits, in their order. Raises ProblemError if it then breaks a rule."""
    edited = problem
    for edit in edits:
        edited = edit.applied_to(edited)
    validate_changes(problem, edited, max_operations=MAX_OPERATIONS)
    return edited


def dump_edits(edits: Iterable[Edit]) -> list[dict[str, Any]]:
    return [{"kind": edit.kind, **edit.model_dump(mode="json", exclude_defaults=True)} for edit in edits]


def parse_edits(documents: Sequence[Mapping[str, Any]]) -> list[Edit]:
    """Read what `dump_edits` wrote."""
    return _EDITS.validate_python(documents)


@collector_paused()
def staying_near(
    problem: Problem, operations: Iterable[Operation], *, tolerance: float | None = None, horizon: int | None = None
) -> Problem:
    """The problem with this schedule as its `previous`. What is not given stays as it was, or at its default."""
    earlier = problem.previous or Previous(operations=())
    planned = [
        {
            "order": order,
            "lot": lot,
            "route": route,
            "step": step,
            "machine": machine,
            "unit": unit,
            "start": start,
            "people": stints[0].people if stints else (),
            "turn_lag": turn_lag,
        }
        for order, lot, route, step, machine, unit, start, _, _, stints, _, turn_lag in operations
    ]
    previous = {
        "operations": planned,
        "tolerance": earlier.tolerance if tolerance is None else tolerance,
        "horizon": horizon or earlier.horizon,
    }
    return problem.replace(previous=Previous.model_validate(previous))


def _other_pins(problem: Problem, edit: Move | Unpin) -> tuple[Pin, ...]:
    return tuple(pin for pin in problem.fixed if (pin.order, pin.lot, pin.step) != (edit.order, edit.lot, edit.step))


def _find(kind: str, name: str, known: Mapping[str, Named]) -> Named:
    if name not in known:
        raise ProblemError(InputFault(kind, unknown(kind, name, known)))
    return known[name]


def _machines(problem: Problem, names: Iterable[str]) -> list[Machine]:
    return [_find("machine", name, problem.machine_named) for name in names]


def _with(parts: tuple[Named, ...], changed: Sequence[Named]) -> tuple[Named, ...]:
    """Each changed part takes the place of the one with its name, or goes last."""
    if not changed:
        return parts
    return tuple(({part.name: part for part in parts} | {part.name: part for part in changed}).values())
