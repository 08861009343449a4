"""Giving up the frozen window of a run that found no schedule inside it.

Frozen work always leaves a pinned operation its own place, but it may leave the rest of that lot no way there or
onwards. Only a solver can tell. The planner's pins come first, so the window gives way: at first from the earliest
pinned time on, and then altogether. In a replan, earlier moves on the board give way with it.
"""

from scheduler.operation_names import operation_label
from scheduler.translation.run_context import Document, MoveContext, RunContext
from scheduler.translation.to_problem.pins import by_operation


def with_shorter_window(document: Document, context: RunContext) -> tuple[Document, list[str]]:
    """A problem's document with fewer frozen operations, and the names of those released. None, if none is frozen."""
    if "pins" not in context:
        return document, []
    planners_pins = by_operation(context["pins"])
    fixed = by_operation(document.get("fixed", []))
    frozen = {key: pin for key, pin in fixed.items() if not _same(pin, planners_pins.get(key, {}))}

    earliest = min((pin["start"] for pin in context["pins"] if pin["start"] is not None), default=0)
    still_frozen = {key: pin for key, pin in frozen.items() if pin.get("start") is not None and pin["start"] < earliest}
    if len(still_frozen) == len(frozen):
        still_frozen = {}

    routes = _step_numbers_by_order(document, context)
    released = [
        operation_label(order, lot, routes[order][pin["route"]][step])
        for (order, lot, step), pin in frozen.items()
        if (order, lot, step) not in still_frozen
    ]
    return document | {"fixed": list((planners_pins | still_frozen).values())}, released


def moves_held(document: Document, context: RunContext) -> list[MoveContext]:
    """Those of a run's moves that its problem still pins."""
    routes = _step_numbers_by_order(document, context)
    fixed = {
        (pin["order"], pin["lot"], routes[pin["order"]][pin["route"]][pin["step"]])
        for pin in document["fixed"]
        if pin.get("route") is not None and pin.get("machine")
    }
    return [move for move in context.get("moves", []) if (move["order"], move["lot"], move["step_number"]) in fixed]


def _step_numbers_by_order(document: Document, context: RunContext) -> dict[str, list[list[int]]]:
    return {order["name"]: context["step_numbers"][order["job_type"]] for order in document["orders"]}


def _same(pin: Document, other: Document) -> bool:
    return all(pin.get(name) == other.get(name) for name in pin | other)
