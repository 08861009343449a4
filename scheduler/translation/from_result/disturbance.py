"""Which operations of one run another has disturbed."""

from collections.abc import Iterable, Sequence

from scheduler.operation_names import operation_key
from scheduler.translation.from_result.schedule import Columns
from solvers.result import Operation
from solvers.shop.disturbance import disturbed

PLACE = ("order_reference", "lot", "route", "step_number", "machine_code", "start")


def disturbed_keys(before: Iterable[Columns], after: Sequence[Columns]) -> list[str]:
    """In the new firing order. Work that is already running is where the floor put it, so it does not count."""
    waiting = [_in_seconds(row) for row in after if not row["running"]]
    found = disturbed(map(_in_seconds, before), waiting)
    return [operation_key(op.order, op.lot, op.step) for op in waiting if (op.order, op.lot, op.step) in found]


def _in_seconds(row: Columns) -> Operation:
    """Two runs share neither tick 0 nor the positions of steps in their routes, but do share time and step numbers."""
    start = int(row["start"].timestamp())
    place = row["order_reference"], row["lot"], row["route"], row["step_number"], row["machine_code"]
    return Operation(*place, unit=0, start=start, end=start, leave=start)
