"""The three kinds of file."""

from scheduler.errors import Invalid
from scheduler.imports.choices import one_of
from scheduler.imports.layouts.base import Layout
from scheduler.imports.layouts.machines import MachineLayout
from scheduler.imports.layouts.orders import OrderLayout
from scheduler.imports.layouts.routings import RoutingLayout

LAYOUTS = {layout.name: layout for layout in (MachineLayout(), RoutingLayout(), OrderLayout())}


def layout_of(kind: str) -> Layout:
    if kind not in LAYOUTS:
        raise Invalid(f"Choose {one_of(LAYOUTS)}.", field="kind")
    return LAYOUTS[kind]
