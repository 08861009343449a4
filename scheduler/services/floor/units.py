"""A unit of a machine runs one lot at a time, or one batch."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

from scheduler.errors import Fault
from scheduler.models import Machine, OrderStatus, Plant, Progress, ProgressState
from scheduler.models.base import Quantity
from scheduler.services.lots.orders import Lots, load_lots

ON_THE_FLOOR = (OrderStatus.OPEN, OrderStatus.ON_HOLD)  # Holding an order does not stop the machine that runs it.


class Claim(NamedTuple):
    """Work that asks for the unit in its report, or for any other unless that one was given."""

    report: Progress
    unit_given: bool
    row: int | None = None


class Units:
    """What is running in a plant. For the orders `in_hand` it goes by their reports, which may not be stored yet."""

    def __init__(self, plant: Plant, in_hand: Iterable[Lots]) -> None:
        orders = {lots.order.pk: lots for lots in in_hand}
        running = Progress.objects.filter(order__plant=plant, state=ProgressState.STARTED)
        others = running.filter(order__status__in=ON_THE_FLOOR).exclude(order__in=list(orders))
        self.running = list(others.select_related("order__job_type", "machine"))
        for lots in orders.values():
            if lots.order.status in ON_THE_FLOOR:
                self.running += [report for lot in lots.begun.values() for report in lot.reports.values()]
        in_batches = {report.order for report in self.running if report.machine and report.machine.batch_size}
        unknown = [order for order in in_batches if order.pk not in orders]
        self.orders = orders | (load_lots(unknown) if unknown else {})

    def grant(self, claims: Iterable[Claim]) -> list[Fault]:
        """Give each claim a unit, in turn. Returns a fault for each that gets none."""
        claims = [claim for claim in claims if claim.report.state == ProgressState.STARTED]
        claiming = {claim.report.operation for claim in claims}
        on_unit: dict[tuple[int | None, int], list[Progress]] = defaultdict(list)
        for report in self.running:
            if report.state == ProgressState.STARTED and report.operation not in claiming:
                on_unit[report.machine_id, report.unit].append(report)

        faults = []
        for report, unit_given, row in sorted(claims, key=lambda claim: not claim.unit_given):
            machine = report.machine
            if machine is None:
                continue
            rivals = on_unit[machine.pk, report.unit]
            if not self._has_room(machine, rivals, report):
                unit = next(unit for unit in count() if self._has_room(machine, on_unit[machine.pk, unit], report))
                if unit_given or unit >= machine.capacity:
                    message = f"{machine} is still running {rivals[0]}. Mark that as done or paused first."
                    faults.append(Fault(message, "machine", row))
                    continue
                report.unit = unit
            on_unit[machine.pk, report.unit].append(report)
        return faults

    def _has_room(self, machine: Machine, present: list[Progress], report: Progress) -> bool:
        if not present or not machine.batch_size:
            return not present
        batch = [*present, report]
        families = {member.order.changeover_family_id or -member.order_id for member in batch}
        return len(families) == 1 and sum(map(self._pieces, batch)) <= machine.batch_size

    def _pieces(self, report: Progress) -> Quantity:
        """Rework takes the room of its own pieces only."""
        lot = self.orders[report.order_id].begun[report.lot]
        step = lot.steps.get(report.step_key)
        return min(lot.pieces, step.quantity) if step and step.quantity else lot.pieces
