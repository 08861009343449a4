"""A unit of a machine runs one lot at a time, or one batch."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

from scheduler.errors import Fault
from scheduler.models import Machine, OrderStatus, Plant, Progress, ProgressState
from scheduler.models.base import Quantity
from scheduler.services.lots.orders import Lots, load_lots


class Claim(NamedTuple):
    """Work that asks for the unit in its report, or for any other unless that one was given."""

    report: Progress
    unit_given: bool
    row: int | None = None


class Units:
    """What is running in a plant. For `orders` it goes by the reports in hand, which may not be stored yet."""

    def __init__(self, plant: Plant, orders: dict[str, Lots]) -> None:
        running = Progress.objects.filter(order__plant=plant, state=ProgressState.STARTED)
        others = running.filter(order__status=OrderStatus.OPEN).exclude(order__reference__in=list(orders))
        self.running = list(others.select_related("order__job_type", "machine"))
        for lots in orders.values():
            if lots.order.status == OrderStatus.OPEN:
                self.running += [report for lot in lots.begun.values() for report in lot.reports.values()]
        in_batches = {report.order for report in self.running if report.machine and report.machine.batch_size}
        unknown = [order for order in in_batches if order.reference not in orders]
        self.orders = orders | (load_lots(unknown) if unknown else {})

    def grant(self, claims: Iterable[Claim]) -> list[Fault]:
        """Give each claim a unit, in turn. Returns a fault for each that gets none."""
        claims = [claim for claim in claims if claim.report.state == ProgressState.STARTED]
        claiming = {claim.report.key for claim in claims}
        on_unit: dict[tuple[int | None, int], list[Progress]] = defaultdict(list)
        for report in self.running:
            if report.state == ProgressState.STARTED and report.key not in claiming:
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
        families = {member.order.setup_family for member in batch}
        return len(families) == 1 and sum(map(self._pieces, batch)) <= machine.batch_size

    def _pieces(self, report: Progress) -> Quantity:
        return self.orders[report.order.reference].begun[report.lot].pieces
