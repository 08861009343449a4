"""Orders as a problem's: their dates, their lots, and the lots that have begun.

An order whose lots are all as it was entered gives a quantity and a lot size. Any other lists its lots. A listed lot
has routes of its own if it has begun, is expected to lose pieces, or cannot take all of its job type's.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from scheduler.operation_names import operation_label
from scheduler.translation import snapshots
from scheduler.translation.reading import dump_quantity, unix
from scheduler.translation.to_problem.job_types import JobTypeWriter, in_pieces, without_skills
from scheduler.translation.to_problem.occupancy import Occupancy
from scheduler.translation.to_problem.routes import Document, Yield, with_one_end
from scheduler.translation.to_problem.under_way import Hold, resume
from solvers.problem import JobType, Route

PROMISE_FACTOR = 100  # A promised order weighs as much as this many of the plant's heaviest.


class OrderWriter:
    """Writes these orders. `started` and the lists for notices fill as it goes."""

    def __init__(self, orders: Sequence[snapshots.Order], job_types: JobTypeWriter) -> None:
        possibilities = job_types.possibilities
        self.job_types = job_types
        self.plant = plant = possibilities.plant
        self.grid = possibilities.grid
        self.possibilities = possibilities
        self.occupancy = Occupancy(plant, orders, self.grid)
        self.started: list[Document] = []
        self.overdue: list[str] = []  # Operations that have missed their longest wait.
        self.off_the_line: list[str] = []  # Orders with a lot that cannot keep to a flow line's one sequence.
        self._scheduled = {order.reference for order in orders if not order.is_held}
        self._counted: dict[str, dict[str, int]] = defaultdict(dict)
        self._promise_weight = PROMISE_FACTOR * max([Decimal(1), *(order.weight for order in orders)])

    def document(self, order: snapshots.Order) -> Document:
        scale = self.job_types.scale(order)
        job_type = self.job_types.job_type(order)
        document: Document = {"name": order.reference, "job_type": job_type.name, "key": order.id}
        source: Document = {"unit": order.job_type.unit} if order.job_type.unit else {}

        routes = [self.job_types.routes(order, lots) for lots in order.new_lots]
        shares_routes = not order.begun_lots and all(each is job_type.routes for each in routes)
        if shares_routes and _is_cut_evenly(order.new_lots):
            document["quantity"] = sum(len(lots.numbers) * in_pieces(lots.good, scale) for lots in order.new_lots)
            if order.lot_size or order.new_lots[-1].numbers.stop > 1:
                is_one_lot = order.new_lots[-1].numbers.stop == 1
                size = max(order.lot_size or 0, order.new_lots[0].good) if is_one_lot else order.new_lots[0].good
                document["lot_size"] = in_pieces(size, scale)
            if document["quantity"] != order.quantity * scale:
                source["quantity"] = dump_quantity(order.quantity)
        else:
            document["lots"] = self._listed_lots(order, job_type, routes, with_materials=not shares_routes)
            source["quantity"] = dump_quantity(order.quantity)
            if order.lot_size:
                source["lot_size"] = dump_quantity(order.lot_size)
            if counted := self._counted.pop(order.reference, None):
                source["counted"] = counted
        if order.materials:
            source["materials"] = [[name, step_key, unix(at)] for step_key, _, at, name in order.materials]
            if shares_routes:
                document["materials"] = self._materials(order, job_type.routes)
        if order.after:
            document["after"] = [earlier for earlier in order.after if earlier in self._scheduled]
        if order.is_proposed:
            document["proposed"] = True
        if order.is_held:
            source["held"] = True
        self._add_dates(order, document, source)
        return document | {"source": source} if source else document

    def _add_dates(self, order: snapshots.Order, document: Document, source: Document) -> None:
        """A release is rounded up and a due date down, so that neither is missed within a tick."""
        grid = self.grid
        if order.release or order.ready:
            release = document["release"] = max(0, *map(grid.ceil, filter(None, [order.release, order.ready])))
            if (grid.instant(release) if release else None) != order.release:
                source["release"] = order.release and unix(order.release)
        weight = order.weight
        due = grid.floor(order.due) if order.due else None
        if order.promised:
            due = grid.floor(order.promised)
            weight = self._promise_weight
            source |= {"promised": unix(order.promised), "weight": float(order.weight)}
        elif self.plant.start_late and order.due and order.due > self.possibilities.furthest:
            due = None
        if due is not None:
            document["due"] = due
        if (None if due is None else grid.instant(due)) != order.due:
            source["due"] = order.due and unix(order.due)
        if weight != 1:
            document["weight"] = weight
        if order.early_weight:
            document["early_weight"] = order.early_weight

    def _listed_lots(
        self, order: snapshots.Order, job_type: JobType, routes: Sequence[tuple[Route, ...]], *, with_materials: bool
    ) -> list[Document]:
        """A problem's `materials` name routes by index, so where lots have their own, each step is held instead."""
        scale = self.job_types.scale(order)
        lots: list[Document] = []
        for new, own in zip(order.new_lots, routes, strict=True):
            if with_materials and order.materials:
                good = None if all(route.is_pro_rata(new.good) for route in new.routes) else new.good
                own = tuple(
                    self.job_types.route(order, route, good, _material_holds(order, route)) for route in new.routes
                )
            pieces = max(step.pieces or in_pieces(new.good, scale) for route in own for step in route.steps)
            entry = {"pieces": pieces} if own is job_type.routes else {"pieces": pieces, "routes": own}
            lots += (entry | {"number": number} for number in new.numbers)
        lots += (self._begun_lot(order, lot) for lot in order.begun_lots)
        lots.sort(key=lambda lot: lot["number"])
        for index, lot in enumerate(lots):
            if started := lot.pop("started", None):
                self.started.append({"order": order.reference, "lot": index, **started})
        return lots

    def _begun_lot(self, order: snapshots.Order, lot: snapshots.BegunLot) -> Document:
        scale = self.job_types.scale(order)
        if order.item:
            done = [step.key for step in lot.route.steps if step.key not in lot.pieces_left]
            lot = lot._replace(route=with_one_end(lot.route, first=done + lot.running))
        if self.plant.permutation:
            lot = self._on_the_line(order, lot)
        route, treated, holds, started, overdue = resume(order, lot, self.occupancy, self.possibilities.future)
        self.overdue += (operation_label(order.reference, lot.number, number) for number in overdue)
        awaited = _material_holds(order, route)
        running = {on["step"] for on in started["on"] if on["remaining"]}
        steps = list(route.steps)
        counts: dict[int, int] = {}
        for index, (step, left) in enumerate(zip(route.steps, treated, strict=True)):
            if left is None:
                steps[index] = without_skills(step)  # Nobody may be left who could do a step that is done.
                continue
            counts[index] = in_pieces(left, scale)
            if step.key in awaited and not lot.has_begun(step):
                holds[index] = max(awaited[step.key], holds.get(index, awaited[step.key]))
            if index in running and step.send_ahead:  # The pieces that are through count towards its first load.
                through = in_pieces(lot.reports[step.key].good_quantity, scale)
                self._counted[order.reference][f"{lot.number}/{step.key}"] = through
                counts[index] += through
        route = replace(route, steps=tuple(steps))
        whole = max(1, *counts.values())
        each = [counts.get(index, whole) for index in range(len(steps))]
        own = self.job_types.route_writer(order).route(
            route,
            gives=Yield(order.item, lot.good) if order.item else None,
            pieces=each,
            lot_pieces=whole,
            holds=holds,
        )
        return {"number": lot.number, "pieces": whole, "routes": [own], "started": started}

    def _on_the_line(self, order: snapshots.Order, lot: snapshots.BegunLot) -> snapshots.BegunLot:
        """Rework keeps to a flow line's one sequence if it sends the lot back to go down the line from there."""
        line = order.job_type.routes[0].steps if order.job_type.routes else ()
        left = [step for step in lot.route.steps if step.key in lot.pieces_left]
        done = [step for step in lot.route.steps if step.key not in lot.pieces_left]
        latest = {step.options[0].machine: step for step in done}
        passed = [latest.get(step.options[0].machine) for step in line[: max(0, len(line) - len(left))]]
        steps = (*filter(None, passed), *left)
        if [step.options[0].machine for step in steps] != [step.options[0].machine for step in line]:
            self.off_the_line.append(order.reference)
            return lot
        return lot._replace(route=replace(lot.route, steps=steps))

    def _materials(self, order: snapshots.Order, routes: Sequence[Route]) -> list[Document]:
        """What has not arrived by tick 0, once for each route that waits for it."""
        return [
            {"step": place, "at": self.grid.ceil(material.at), "route": index, "name": material.name}
            for material in order.materials
            if material.at > self.grid.start
            for index, route in enumerate(routes)
            if material.route in (None, route.position)
            for place, step in enumerate(route.steps)
            if step.key == material.step_key
        ]


def _material_holds(order: snapshots.Order, route: snapshots.Route) -> dict[int, Hold]:
    """The last material that each step waits for, by the step's key."""
    awaited = sorted(order.materials, key=lambda material: material.at)
    return {one.step_key: Hold(one.at, "material", one.name) for one in awaited if one.route in (None, route.position)}


def _is_cut_evenly(lots: Sequence[snapshots.NewLots]) -> bool:
    """Whether they are numbered from 0, and all are equal but for a smaller last one."""
    first, *rest = lots
    if first.numbers.start or len(rest) > 1:
        return False
    return all(
        last.numbers == range(first.numbers.stop, first.numbers.stop + 1) and last.good <= first.good for last in rest
    )
