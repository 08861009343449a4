"""Master data and orders. An answer is the row that a write takes, and a few fields that are only read."""

from datetime import datetime
from typing import Annotated

from pydantic import Field

from scheduler.api.queries import AnyOf, EditedFilters, From, Query, Until, Where
from scheduler.api.resources.common import Stamp
from scheduler.models import OrderStatus
from scheduler.services.fields import Code, Text
from scheduler.services.records.calendars import CalendarRow
from scheduler.services.records.families import FamilyRow
from scheduler.services.records.items import DeliveryRow, ItemRow
from scheduler.services.records.job_types import JobTypeRow
from scheduler.services.records.machines import MachineRow
from scheduler.services.records.moving_over import MoveOverRow
from scheduler.services.records.order_search import orders_matching
from scheduler.services.records.orders import OrderRow
from scheduler.services.records.people import PersonRow, having_skills
from scheduler.services.records.rework import ReworkRow


class MachineResource(Stamp, MachineRow):
    """Anything that a step occupies: a machine, robot, buffer slot, tool, crew or subcontractor."""


class CalendarResource(Stamp, CalendarRow):
    """When machines work, by the plant's wall clock. Weekday 0 is Monday. Without shifts it is always open."""


class JobTypeResource(Stamp, JobTypeRow):
    """A product, with the routes by which it can be made."""


class FamilyResource(Stamp, FamilyRow):
    """Job types between which a machine needs no changeover. Renaming one keeps its changeovers."""


class ItemResource(Stamp, ItemRow):
    """A material or part that is kept in stock."""


class ItemDeliveryResource(Stamp, DeliveryRow):
    """A quantity of an item that is on order with a supplier."""


class PersonResource(Stamp, PersonRow):
    """Someone whom the plan puts on steps that need one of their skills."""


class OrderResource(Stamp, OrderRow):
    """Only open orders are scheduled. A due date without a time is the end of that day."""

    planned_start: datetime | None = Field(description="In the published schedule.")
    planned_finish: datetime | None = Field(description="In the published schedule.")
    finished_at: datetime | None = Field(description="When it became done.")


class Rework(ReworkRow):
    """Some pieces of a lot that is under way go through steps again, and then the whole lot goes on together."""

    order: Code


class MoveOver(MoveOverRow):
    """An order gives up its own routes, such as those that it began on, and goes on along its job type's."""

    order: Code


class CodeFilters(EditedFilters):
    code: Annotated[list[Code], Where("code__in")] = []
    search: Annotated[Text, Where("code__icontains", "name__icontains")] = Field("", description="In code or name.")


class MachineFilters(CodeFilters):
    calendar: Annotated[list[Code], Where("calendar__code__in")] = []
    blocking: Annotated[bool | None, Where("blocking")] = None


class JobTypeFilters(CodeFilters):
    family: Annotated[list[Code], Where("family__name__in")] = []


class FamilyFilters(EditedFilters):
    name: Annotated[list[Code], Where("name__in")] = []
    search: Annotated[Text, Where("name__icontains")] = Field("", description="In the name.")


class DeliveryFilters(EditedFilters):
    reference: Annotated[list[Code], Where("reference__in")] = []
    item: Annotated[list[Code], Where("item__code__in")] = []
    received: Annotated[bool | None, Where("received")] = None
    search: Annotated[Text, Where("reference__icontains", "item__code__icontains")] = Field(
        "", description="In reference or item."
    )


class PersonFilters(CodeFilters):
    calendar: Annotated[list[Code], Where("calendar__code__in")] = []
    skill: Annotated[list[Code], Where(having_skills)] = []


class OrderFilters(EditedFilters):
    reference: Annotated[list[Code], Where("reference__in")] = []
    job_type: Annotated[list[Code], Where("job_type__code__in")] = []
    status: Annotated[AnyOf[OrderStatus], Where("status__in")] = []
    due_after: Annotated[From | None, Where("due__gt")] = Field(None, description="A date alone includes that day.")
    due_before: Annotated[Until | None, Where("due__lte")] = Field(None, description="A date alone includes that day.")
    customer: Annotated[list[Code], Where("customer__in")] = []
    sales_order: Annotated[list[Code], Where("sales_order__in")] = []
    erp_id: Annotated[list[Code], Where("erp_id__in")] = []
    to_stock: Annotated[bool | None, Where("to_stock")] = None
    is_proposed: Annotated[bool | None, Where("is_proposed")] = None
    search: Annotated[Text, Where(orders_matching)] = Field(
        "", description="In reference, job type, customer, sales order or notes, or in a delivery that it takes from."
    )


class DryRun(Query):
    dry_run: bool = Field(False, description="Check and count, but store nothing.")
