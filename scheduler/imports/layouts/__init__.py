"""The kinds of list, in the order in which they refer to each other."""

from scheduler.errors import Invalid
from scheduler.imports.choices import one_of
from scheduler.imports.layouts.base import Layout
from scheduler.imports.layouts.bills import BillLayout
from scheduler.imports.layouts.calendars import CalendarLayout
from scheduler.imports.layouts.deliveries import DeliveryLayout
from scheduler.imports.layouts.items import ItemLayout
from scheduler.imports.layouts.machines import MachineLayout
from scheduler.imports.layouts.orders import OrderLayout
from scheduler.imports.layouts.people import PeopleLayout
from scheduler.imports.layouts.routings import RoutingLayout
from scheduler.imports.report import PLANT

LAYOUTS: dict[str, Layout] = {
    layout.name: layout
    for layout in (
        CalendarLayout(),
        MachineLayout(),
        PeopleLayout(),
        ItemLayout(),
        RoutingLayout(),
        BillLayout(),
        DeliveryLayout(),
        OrderLayout(),
    )
}
USUAL_KINDS = ("calendars", "machines", "routings", "orders")  # A shop without stock or people has only these.


def layout_of(kind: str) -> Layout:
    if kind not in LAYOUTS:
        raise Invalid(f"Choose {one_of([*LAYOUTS, PLANT])}.", field="kind")
    return LAYOUTS[kind]
