"""Giving up the frozen window of a run that found no schedule inside it.

Frozen work always leaves a pinned operation its own place, but it may leave the rest of that lot no way there or
onwards. Only a solver can tell. The planner's pins come first, so the window gives way: at first from the earliest
pinned time on, and then altogether.
"""

from scheduler.operation_names import operation_label
from scheduler.translation.run_context import Document, RunContext
from scheduler.translation.to_problem.pins import by_operation


def with_shorter_window(document: Document, context: RunContext) -> tuple[Document, list[str]]:
    """A problem's document with fewer frozen operations, and the names of those released. None, if none is frozen."""
    if "pins" not in context:
        return document, []
    planners_pins = by_operation(context["pins"])
    fixed = by_operation(document.get("fixed", []))
    frozen = {key: pin for key, pin in fixed.items() if not _same(pin, planners_pins.get(key, {}))}

    earliest = min((pin["start"] for pin in context["pins"] if pin["start"] is not None), default=0)
    still_frozen = {key: pin for key, pin in frozen.items() if pin["start"] < earliest}
    if len(still_frozen) == len(frozen):
        still_frozen = {}

    routes = {order["name"]: context["step_numbers"][order["job_type"]] for order in document["orders"]}
    released = [
        operation_label(order, lot, routes[order][pin["route"]][step])
        for (order, lot, step), pin in frozen.items()
        if (order, lot, step) not in still_frozen
    ]
    return document | {"fixed": list((planners_pins | still_frozen).values())}, released


def _same(pin: Document, other: Document) -> bool:
    return all(pin.get(name) == other.get(name) for name in pin | other)
