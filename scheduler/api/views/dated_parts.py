"""What stops and overtime share: each belongs to one machine or one calendar."""

from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.contract import Contract
from scheduler.api.resources import plants as shapes
from scheduler.api.views.base import columns
from scheduler.api.views.editable import Removable
from scheduler.errors import Invalid
from scheduler.models import Overtime
from scheduler.services.fields import Row, row_of
from scheduler.services.records.overtime import add_overtime, delete_overtime, overtime_in


class DatedParts(Removable):
    def present(self, record: Any) -> Row:
        owners = {"machine": record.machine, "calendar": record.calendar}
        return row_of(record, self.resource, **{name: owner and owner.code for name, owner in owners.items()})

    def expected_version(self, record: Any) -> None:
        self.is_conditional(record)

    def take_owner(self, body: Row) -> Row:
        """Take the machine or the calendar out of a request's body, as the argument that the services expect."""
        machine = body.pop("machine", None)
        calendar = body.pop("calendar", None)
        if bool(machine) == bool(calendar):
            raise Invalid("Give either a machine or a calendar.", field="machine")
        if machine:
            return {"machines": [_named("machine", self.plant.machines.all(), machine)]}
        return {"calendar": _named("calendar", self.plant.calendars.all(), calendar)}


def _named(noun: str, candidates: QuerySet[Any], code: str) -> Any:
    if owner := candidates.filter(code=code).first():
        return owner
    raise Invalid(f"There is no {noun} “{code}”.", field=noun)


class OvertimePeriods(DatedParts):
    noun = "overtime period"
    tag = "Overtime"
    resource = shapes.OvertimePeriodResource
    filters = shapes.OvertimeFilters
    orderings = columns("id", "day")
    default_ordering = "day"

    def records(self) -> QuerySet[Overtime]:
        return overtime_in(self.plant)

    def etag(self, record: Overtime) -> str:
        """It is never edited."""
        return f'"{record.pk}"'

    def remove(self, record: Overtime, version: int | None) -> None:
        delete_overtime(overtime=record, user=self.user)

    @Contract("Enter overtime or a changed shift", takes=shapes.OvertimePeriod, status=201, tagged=True)
    def create(self, request: Request, **path: Any) -> Response:
        """It is added to the `overtime` of its machine or calendar, unless the same hours are there already."""
        period = self.arguments()
        owner = self.take_owner(period)
        [added] = add_overtime(plant=self.plant, data=period, user=self.user, **owner)
        return self.answer(added, reverse("api:overtime", args=[self.plant.code, added.pk]))
