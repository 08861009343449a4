"""Plants, their change log and their downtime."""

from typing import Any
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db.models import QuerySet
from django.urls import reverse
from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.contract import Contract
from scheduler.api.resources import plants as shapes
from scheduler.api.resources.common import stamp_of
from scheduler.api.resources.records import CodeFilters
from scheduler.api.views.base import Listed, columns
from scheduler.api.views.dated_parts import DatedParts
from scheduler.api.views.editable import Editable
from scheduler.errors import Fault, Invalid
from scheduler.models import Change, Downtime, Plant, Role
from scheduler.services.fields import Row, row_of, validated
from scheduler.services.records import plants
from scheduler.services.records.downtime import add_downtime, delete_downtime, end_downtime, stops_in
from solvers.errors import ProblemError
from solvers.formats.documents import parse_problem


class Plants(Editable):
    noun = "plant"
    tag = "Plants"
    lookup = ("code", "code")
    row = plants.PlantRow
    resource = shapes.PlantResource
    filters = CodeFilters
    orderings = columns("code", "name", "created_at", "updated_at")
    default_ordering = "code"

    @property
    def zone(self) -> ZoneInfo:
        """One list holds plants of several zones."""
        return ZoneInfo("UTC")

    def records(self) -> QuerySet[Plant]:
        return self.user.plants_in_reach().select_related("updated_by")

    def present(self, record: Plant) -> Row:
        return plants.plant_row(record) | stamp_of(record)

    def save(self, data: object, record: Any = None, version: int | None = None) -> Plant:
        if record:
            return plants.update_plant(plant=record, data=data, user=self.user, version=version)
        if not isinstance(data, dict):
            return plants.create_plant(data=data, user=self.user)
        document = data.pop("problem", None)
        origin = data.pop("origin", None)
        try:
            limit = settings.PETRISHOP_MAX_OPERATIONS
            problem = None if document is None else parse_problem(document, max_operations=limit)
        except ProblemError as error:
            raise Invalid([*_faults_in_plant(data), *map(_in_problem, error.faults)]) from None
        return plants.create_plant(data=data, user=self.user, problem=problem, origin=origin)

    def remove(self, record: Plant, version: int | None) -> None:
        plants.delete_plant(plant=record, version=version)

    def location(self, record: Plant) -> str:
        return reverse("api:plant", args=[record.code])

    @Contract("Add one plant", takes=shapes.NewPlant, status=201, tagged=True)
    def create(self, request: Request, **path: Any) -> Response:
        """Empty, or loaded from a problem file."""
        return super().create(request, **path)

    @Contract("Delete one plant", gives=None, status=204, tagged=True, role=Role.ADMIN)
    def destroy(self, request: Request, **path: Any) -> Response:
        """With all that it owns, its runs included."""
        return super().destroy(request, **path)

    @Contract("Copy a plant for a what-if", takes=shapes.PlantCopy, status=201, tagged=True)
    def copy(self, request: Request, **path: Any) -> Response:
        """The copy has the master data, orders, pins and progress, but no runs."""
        copy = plants.copy_plant(plant=self.record(), data=self.arguments(), user=self.user)
        return self.answer(copy, self.location(copy))


def _faults_in_plant(data: Row) -> list[Fault]:
    try:
        validated(plants.PlantRow, data)
    except Invalid as error:
        return error.faults
    return []


def _in_problem(fault: tuple[str, str]) -> Fault:
    place, message = fault
    return Fault(message, "problem" if place in ("", "problem") else f"problem.{place}")


class Changes(Listed):
    noun = "change"
    tag = "Plants"
    resource = shapes.ChangeResource
    filters = shapes.ChangeFilters
    orderings = columns("id", "at")

    def records(self) -> QuerySet[Change]:
        return self.plant.changes.all()

    def present(self, record: Change) -> Row:
        return row_of(record, self.resource, record=record.label, user=record.username or None)


class Stops(DatedParts):
    noun = "stop"
    tag = "Downtime"
    resource = shapes.StopResource
    filters = shapes.StopFilters
    orderings = columns("id", "start", end="until")
    default_ordering = "start"

    def records(self) -> QuerySet[Downtime]:
        return stops_in(self.plant)

    def etag(self, record: Downtime) -> str:
        """Only its end can change."""
        return f'"{record.pk}-{record.end and record.end.timestamp()}"'

    def remove(self, record: Downtime, version: int | None) -> None:
        delete_downtime(downtime=record, user=self.user)

    @Contract("Say when a stop ends", takes=shapes.StopEnd, tagged=True)
    def end(self, request: Request, **path: Any) -> Response:
        stop = self.record()
        self.is_conditional(stop)
        return self.answer(end_downtime(downtime=stop, user=self.user, **self.arguments()))

    @Contract("Enter a breakdown or maintenance", takes=shapes.Stop, status=201, tagged=True)
    def create(self, request: Request, **path: Any) -> Response:
        """It is added to the `downtime` of its machine or calendar, unless the same stop is there already."""
        stop = self.arguments()
        owner = self.take_owner(stop)
        [added] = add_downtime(plant=self.plant, user=self.user, **stop, **owner)
        return self.answer(added, reverse("api:stop", args=[self.plant.code, added.pk]))
