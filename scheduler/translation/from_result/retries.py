"""Giving up the frozen window of a run that found no schedule inside it.

Frozen work always leaves a pinned operation its own place, but it may leave the rest of that lot no way there or
onwards. Only a solver can tell. The planner's pins come first, so the window gives way: at first from the earliest
pinned time on, and then altogether.
"""

from scheduler.models.floor import operation_label
from scheduler.translation.run_context import Legend
from scheduler.translation.to_problem.master_data import Document


def by_operation(pins: list[Document]) -> dict[tuple[str, int, int], Document]:
    """Of two pins on one operation, the later in the list holds."""
    return {(pin["order"], pin["lot"], pin["step"]): pin for pin in pins}


def thaw(document: Document, legend: Legend) -> list[str]:
    """Take frozen operations out of a problem's document, and name them. There are none if nothing is frozen."""
    if "pins" not in legend:
        return []
    pins = legend["pins"]
    own = by_operation(pins)
    frozen = [pin for key, pin in by_operation(document.get("fixed", [])).items() if not _same(pin, own.get(key, {}))]
    earliest = min((pin["start"] for pin in pins if pin["start"] is not None), default=0)
    kept = [pin for pin in frozen if pin["start"] < earliest]
    if len(kept) == len(frozen):
        kept = []
    document["fixed"] = list(by_operation(pins + kept).values())
    still_frozen = by_operation(kept)
    routes = {order["name"]: legend["step_numbers"][order["job_type"]] for order in document["orders"]}
    return [
        operation_label(order, lot, routes[order][pin["route"]][step])
        for (order, lot, step), pin in by_operation(frozen).items()
        if (order, lot, step) not in still_frozen
    ]


def _same(pin: Document, other: Document) -> bool:
    return all(pin.get(name) == other.get(name) for name in pin | other)
