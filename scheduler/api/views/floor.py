"""What a replan must respect: the shop floor's reports and the planner's pins."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.urls import path as route
from django.urls import reverse
from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.contract import Contract
from scheduler.api.numbering import in_api_numbering
from scheduler.api.resources import floor as shapes
from scheduler.api.resources.common import username
from scheduler.api.routing import COLLECTION, PLANT, REMOVABLE
from scheduler.api.views.base import Endpoint, columns
from scheduler.api.views.editable import Removable
from scheduler.errors import Invalid
from scheduler.models import Pin, Progress, Role
from scheduler.services.audit import require_current, writing
from scheduler.services.fields import Row, row_of, validated
from scheduler.services.floor.breakdowns import open_breakdowns, report_breakdown, report_repair
from scheduler.services.floor.corrections import CorrectionRow, correct_progress
from scheduler.services.floor.pins import PinRow, pin_operation, unpin
from scheduler.services.floor.progress import ProgressRow, report_progress
from scheduler.services.floor.undo import undo_progress
from scheduler.services.records.dividing import divide_lot
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.orders import ORDERS
from scheduler.services.runs.actual_times import StepTimes, actual_times
from scheduler.services.runs.queueing import broken_pins


class OfOperations(Removable):
    tag = "Shop floor"
    orderings = columns("id", "lot", "step_number", "updated_at", order="order__reference")

    def within_plant(self, notes: QuerySet[Any]) -> QuerySet[Any]:
        return notes.filter(order__plant=self.plant).select_related("order", "machine", "updated_by")

    def names(self, record: Pin | Progress) -> Row:
        machine = record.machine.code if record.machine else None
        return {"order": record.order.reference, "machine": machine, "updated_by": username(record.updated_by)}


class Reports(OfOperations):
    noun = "progress report"
    resource = shapes.ProgressResource
    filters = shapes.ProgressFilters
    write_role = Role.OPERATOR

    def records(self) -> QuerySet[Progress]:
        return self.within_plant(Progress.objects.all())

    def present(self, record: Progress) -> Row:
        return row_of(record, self.resource, **self.names(record))

    def remove(self, record: Progress, version: int | None) -> None:
        undo_progress(progress=record, user=self.user, version=version)

    @Contract(
        "Report that an operation has started, has made pieces, is paused or is done", takes=ProgressRow, tagged=True
    )
    def create(self, request: Request, **path: Any) -> Response:
        """The steps before it are done too, unless they are under way. A report that brings no news changes nothing.

        A lot's last step adds its good pieces to the order's `completed_quantity`.
        """
        try:
            [report] = self._report([request.data])
        except Invalid as error:
            raise Invalid(replace(fault, row=None) for fault in error.faults) from None
        return self.answer(report)

    @Contract("Report on many operations", takes=ProgressRow, many=True, gives=shapes.Reported)
    def bulk(self, request: Request, **path: Any) -> Response:
        """The reports are taken by their times, whatever their order in the list, and all are stored or none."""
        return Response({"results": list(map(self.present, self._report(request.data)))})

    @Contract("Correct a report", takes=CorrectionRow, tagged=True)
    def correct(self, request: Request, **path: Any) -> Response:
        """What is given replaces what was reported, where a further report would only add news."""
        record = self.record()
        correct_progress(progress=record, data=request.data, user=self.user, version=self.expected_version(record))
        return self.answer(self.record())

    @Contract("Take back a report", gives=None, status=204, tagged=True)
    def destroy(self, request: Request, **path: Any) -> Response:
        """Each call undoes the latest: its end, a count, a pause or a resumption, and at last its start."""
        return super().destroy(request, **path)

    def _report(self, rows: Any) -> list[Progress]:
        keys = [report.pk for report in report_progress(plant=self.plant, rows=rows, user=self.user)]
        stored = self.records().in_bulk(keys)
        return [stored[pk] for pk in keys]


class Divisions(Reports):
    write_role = Role.PLANNER

    @Contract("Divide a lot that is under way", takes=shapes.Division, gives=shapes.Reported)
    def divide(self, request: Request, **path: Any) -> Response:
        """The pieces that leave it keep the steps that they have passed. The answer is the reports of both orders."""
        asked = self.arguments()
        order = ORDERS.named(self.plant, asked.pop("order"), field="order")
        target = ORDERS.named(self.plant, asked["into"], field="into") if "into" in asked else order
        divide_lot(plant=self.plant, order=order, data=asked | {"into": target.reference}, user=self.user)
        reports = self.records().filter(order__in=[order.pk, target.pk])
        return Response({"results": list(map(self.present, reports))})


class Breakdowns(Endpoint):
    noun = "breakdown"
    tag = "Shop floor"
    resource = shapes.BreakdownResource
    write_role = Role.OPERATOR

    @Contract("Report that a machine has broken down, or runs again", takes=shapes.BreakdownRow)
    def report(self, request: Request, **path: Any) -> Response:
        """The stop lasts from now until further notice. A repeated report changes nothing."""
        asked = validated(shapes.BreakdownRow, request.data)
        machine = MACHINES.named(self.plant, asked.machine, field="machine")
        if asked.state == "down":
            report_breakdown(machine=machine, reason=asked.reason, user=self.user)
        else:
            report_repair(machine=machine, user=self.user)
        stop = open_breakdowns(machine).first()
        return Response(
            {
                "machine": machine.code,
                "state": asked.state,
                "reason": stop.reason if stop else "",
                "since": stop and stop.start,
            }
        )


class ActualTimes(Endpoint):
    noun = "step"
    tag = "Shop floor"
    resource = shapes.StepTimesResource

    def present(self, record: StepTimes) -> Row:
        step = record.option.step
        place = {"job_type": str(step.route.job_type), "route": step.route.position, "step_number": step.number}
        return row_of(record, self.resource, **place, machine=record.option.machine.code, lots=len(record.lots))

    @Contract("Read planned against actual times", query=shapes.LookBack, gives=shapes.ActualTimesResource)
    def read(self, request: Request, **path: Any) -> Response:
        """Over the steps whose start and end were both reported."""
        return Response({"steps": self.present_page(actual_times(plant=self.plant, days=self.query.days))})


class Pins(OfOperations):
    noun = "pin"
    resource = shapes.PinResource
    filters = shapes.PinFilters

    @cached_property
    def broken(self) -> dict[int, str]:
        return broken_pins(plant=self.plant)

    def records(self) -> QuerySet[Pin]:
        return self.within_plant(Pin.objects.all())

    def present(self, record: Pin) -> Row:
        return row_of(record, self.resource, **self.names(record), broken=in_api_numbering(self.broken.get(record.pk)))

    def remove(self, record: Pin, version: int | None) -> None:
        with writing(self.plant):
            unpin(pin=require_current(record, version), user=self.user)

    @Contract("Pin an operation", takes=PinRow, status=201, tagged=True)
    def create(self, request: Request, **path: Any) -> Response:
        """It takes the place of any pin that the operation had."""
        pin = pin_operation(plant=self.plant, data=request.data, user=self.user)
        return self.answer(pin, reverse("api:pin", args=[self.plant.code, pin.pk]))


ROUTES = [
    route(f"{PLANT}/actual-times/", ActualTimes.as_view({"get": "read"})),
    route(f"{PLANT}/breakdowns/", Breakdowns.as_view({"post": "report"})),
    route(f"{PLANT}/divide/", Divisions.as_view({"post": "divide"})),
    route(f"{PLANT}/progress/", Reports.as_view(COLLECTION)),
    route(f"{PLANT}/progress/bulk/", Reports.as_view({"post": "bulk"})),
    route(f"{PLANT}/progress/<id:id>/", Reports.as_view(REMOVABLE | {"patch": "correct"})),
    route(f"{PLANT}/pins/", Pins.as_view(COLLECTION)),
    route(f"{PLANT}/pins/<id:id>/", Pins.as_view(REMOVABLE), name="pin"),
]
