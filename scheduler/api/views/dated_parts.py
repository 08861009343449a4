"""What stops and overtime share: each belongs to one machine, calendar or person."""

from typing import Any, ClassVar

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
from scheduler.services.records.calendars import CALENDARS
from scheduler.services.records.kinds import Kind
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.overtime import add_overtime, delete_overtime, overtime_in
from scheduler.services.records.people import PEOPLE


class DatedParts(Removable):
    owners: ClassVar[tuple[str, ...]] = ("machine", "calendar")

    def present(self, record: Any) -> Row:
        owners = {name: getattr(record, name) for name in self.owners}
        return row_of(record, self.resource, **{name: owner and owner.code for name, owner in owners.items()})

    def expected_version(self, record: Any) -> None:
        self.is_conditional(record)

    def take_owner(self, body: Row) -> Row:
        """Take the owner out of a request's body, as the argument that the services expect."""
        given = {noun: code for noun in self.owners if (code := body.pop(noun, None))}
        if len(given) != 1:
            raise Invalid(f"Give either a {' or a '.join(self.owners)}.", field="machine")
        [(noun, code)] = given.items()
        kinds: dict[str, Kind[Any]] = {"machine": MACHINES, "calendar": CALENDARS, "person": PEOPLE}
        owner = kinds[noun].named(self.plant, code, field=noun)
        return {"calendar": owner} if noun == "calendar" else {str(owner._meta.verbose_name_plural): [owner]}


class OvertimePeriods(DatedParts):
    noun = "overtime period"
    tag = "Overtime"
    owners = ("machine", "calendar", "person")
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
        """It is added to the `overtime` of its owner, unless the same hours are there already."""
        period = self.arguments()
        owner = self.take_owner(period)
        [added] = add_overtime(plant=self.plant, data=period, user=self.user, **owner)
        return self.answer(added, reverse("api:overtime", args=[self.plant.code, added.pk]))
