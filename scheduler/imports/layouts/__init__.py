"""The kinds of list, in the order in which they refer to each other."""

from scheduler.errors import Invalid
from scheduler.imports.choices import one_of
from scheduler.imports.layouts.base import Layout
from scheduler.imports.layouts.calendars import CalendarLayout
from scheduler.imports.layouts.machines import MachineLayout
from scheduler.imports.layouts.orders import OrderLayout
from scheduler.imports.layouts.routings import RoutingLayout
from scheduler.imports.report import PLANT

LAYOUTS = {layout.name: layout for layout in (CalendarLayout(), MachineLayout(), RoutingLayout(), OrderLayout())}


def layout_of(kind: str) -> Layout:
    if kind not in LAYOUTS:
        raise Invalid(f"Choose {one_of([*LAYOUTS, PLANT])}.", field="kind")
    return LAYOUTS[kind]
