from datetime import datetime
from typing import Annotated, Any

from pydantic import Field

from scheduler.api.queries import AnyOf, From, Query, Where
from scheduler.api.resources.common import Stamp
from scheduler.models import Action
from scheduler.services.fields import Code, Day, Deadline, Schema
from scheduler.services.records.downtime import DowntimeRow
from scheduler.services.records.overtime import OvertimeRow
from scheduler.services.records.plants import PlantRow
from solvers.problem import Problem


class PlantResource(Stamp, PlantRow):
    """A shop that is scheduled as one."""


class NewPlant(PlantRow):
    problem: Problem | None = Field(None, description="A problem file to load the plant from.")
    origin: datetime | None = Field(None, description="The instant of the problem's tick 0. Now, unless given.")


class PlantCopy(Schema):
    code: Code
    name: Code


class ChangeResource(Schema):
    """Who changed which record, and when. Deletions are here too."""

    id: int
    kind: str = Field(description="Such as plant, machine, job type, item, delivery, person, order or progress.")
    record: str = Field(description="Its code or reference at the time.")
    action: Action
    fields: dict[str, Any] = Field(description="For an update, each changed field's old and new value.")
    at: datetime
    user: str | None
    request_id: str


class ChangeFilters(Query):
    kind: Annotated[AnyOf[Code], Where("kind__in")] = []
    record: Annotated[list[Code], Where("label__in")] = []
    action: Annotated[AnyOf[Action], Where("action__in")] = []
    updated_since: Annotated[From | None, Where("at__gte")] = None


class Stop(DowntimeRow):
    """A breakdown or maintenance of one machine, or of all that follow one calendar."""

    machine: Code | None = None
    calendar: Code | None = None


class StopResource(Stop):
    id: int


class StopEnd(Schema):
    end: Deadline | None = Field(None, description="Now, unless given.")


class StopFilters(Query):
    machine: Annotated[list[Code], Where("machine__code__in")] = []
    calendar: Annotated[list[Code], Where("calendar__code__in")] = []
    ends_after: Annotated[From | None, Where("until__gt")] = None


class OvertimePeriod(OvertimeRow):
    """Working hours on one date, of one machine or person, or of all that follow one calendar."""

    machine: Code | None = None
    calendar: Code | None = None
    person: Code | None = None


class OvertimePeriodResource(OvertimePeriod):
    id: int


class OvertimeFilters(Query):
    machine: Annotated[list[Code], Where("machine__code__in")] = []
    calendar: Annotated[list[Code], Where("calendar__code__in")] = []
    person: Annotated[list[Code], Where("person__code__in")] = []
    day: Annotated[list[Day], Where("day__in")] = []
