"""A plant's routes as a problem's: in ticks and whole pieces, for all lots of a job type or for one lot."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import zip_longest
from typing import Any, NamedTuple

from scheduler.instants import TickGrid
from scheduler.translation import snapshots
from scheduler.translation.snapshots import Quantity
from scheduler.translation.ticks import exact_ticks, whole_ticks
from scheduler.translation.to_problem.under_way import Hold
from solvers.problem import Route

Document = dict[str, Any]


class Yield(NamedTuple):
    """What a route puts into stock. With no `good`, that is all the pieces of whichever lot takes it."""

    item: str
    good: Quantity | None = None


class RouteWriter(NamedTuple):
    grid: TickGrid
    scale: int  # The pieces in one unit of quantity: 10 where 12.5 kg are 125 pieces.
    has_followers: bool  # Whether any order comes after another, so that a wait after a last step matters.

    def route(
        self,
        route: snapshots.Route,
        *,
        gives: Yield | None = None,
        pieces: Sequence[int] = (),
        lot_pieces: int | None = None,
        holds: Mapping[int, Hold] | None = None,
    ) -> Route:
        """`pieces` has what each step treats, if the route is for lots of one size. `holds` are by the step's index."""
        steps = [self._step(step, treated) for step, treated in zip_longest(route.steps, pieces)]
        followed = {index for before in route.before for index in before}
        for index, (step, document) in enumerate(zip(route.steps, steps, strict=True)):
            if step.after is not None:
                document["after"] = route.before[index]
            if index not in followed and step.wait_seconds and (gives or self.has_followers):
                document["lag"] = document["wait"]
        for document, treated in zip(steps, pieces, strict=False):
            document["pieces"] = None if treated == lot_pieces else treated
        for index, hold in (holds or {}).items():
            if (tick := self.grid.ceil(hold.until)) > 0:
                steps[index] |= {"earliest": tick, "earliest_reason": {"kind": hold.kind, "name": hold.name}}
        if gives:
            amount = {"per_piece": Decimal(1) / self.scale} if gives.good is None else {"per_lot": gives.good}
            steps[-1]["gives"] = [{"item": gives.item, **amount}]
        document = {"name": route.name or None, "any_order": route.any_order, "position": route.position}
        return Route.model_validate(document | {"steps": steps}, by_name=False)

    def _option(self, option: snapshots.Option, pieces: int | None) -> Document:
        """A problem has no cycles, so their time is shared out: three cycles of 30 minutes are 3.6 for each of 25."""
        tick = self.grid.tick_seconds
        each: Decimal | Fraction = option.per_piece_seconds
        if option.cycle_quantity:
            quantity = Decimal(pieces) / self.scale if pieces else option.cycle_quantity
            each = Fraction(each) * Fraction(option.cycles(quantity)) / Fraction(quantity)
        duration = exact_ticks(option.duration_seconds, tick)
        return {"machine": option.machine, "duration": duration, "per_piece": exact_ticks(each, tick * self.scale)}

    def _step(self, step: snapshots.Step, pieces: int | None) -> Document:
        tick = self.grid.tick_seconds
        options = [self._option(option, pieces) for option in step.options]
        document: Document = {"key": step.key, "number": step.number, "name": step.name or None, "options": options}
        if not step.pausable:
            document["pausable"] = False
        if step.wait_seconds:
            document["wait"] = whole_ticks(step.wait_seconds, tick)
        if step.max_wait_seconds is not None:
            # Rounded down, unless no whole tick lies between the shortest and the longest wait.
            longest = min(int(step.max_wait_seconds // tick), self.grid.last_tick)
            document["max_wait"] = max(document.get("wait", 0), longest)
        for need in step.needs:
            helper = {"machine": need.machine} if need.machine else {"skill": need.skill}
            entry = helper | {"share": need.share, "during": "setup" if need.during == "setup" else None}
            document.setdefault("changeover_needs" if need.during == "changeover" else "needs", []).append(entry)
        if step.components:
            document["takes"] = [
                {"item": item, "per_lot": per_lot, "per_piece": per_piece / self.scale}
                for item, per_lot, per_piece in step.components
            ]
        if step.send_ahead:
            document["send_ahead"] = whole_ticks(step.send_ahead * self.scale, 1)
        if step.spread is not None:
            document["spread"] = step.spread
        return document


def with_one_end(route: snapshots.Route, first: Sequence[int] = ()) -> snapshots.Route:
    """The route with a last step that waits for all the others, since a lot goes into stock when that step ends.

    Steps that may run in any order are given one: those with the keys `first`, and then the rest as they are listed.
    """
    if route.any_order:
        place = {key: index for index, key in enumerate(first)}
        steps = sorted(route.steps, key=lambda step: place.get(step.key, len(place)))
        return replace(route, any_order=False, steps=tuple(steps))
    followed = {index for before in route.before for index in before}
    loose = [index for index in range(len(route.steps) - 1) if index not in followed]
    if not loose:
        return route
    after = [route.steps[index].number for index in sorted({*route.before[-1], *loose})]
    return replace(route, steps=(*route.steps[:-1], route.steps[-1]._replace(after=after)))
