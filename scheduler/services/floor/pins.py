"""Pins keep an operation on a machine, at a time, or both, through every replan."""

from scheduler.errors import Conflict, Invalid
from scheduler.models import Action, Pin, Plant, ProgressState, User
from scheduler.services.audit import Trace, differences, log_changes, stamp, writing
from scheduler.services.fields import Instant, Row, validated
from scheduler.services.floor.operations import OperationRow, look_up, ways_for
from scheduler.services.floor.published import PublishedLots


class PinRow(OperationRow):
    start: Instant | None = None


def pin_operation(*, plant: Plant, data: object, user: User | None) -> Pin:
    """Pin an operation, in place of any pin that it had. Whether the time can hold is for a run to say."""
    with writing(plant) as plant:
        orders, context = look_up(plant, [data])
        row = validated(PinRow, data, context)
        lots = orders[row.order]
        ways = ways_for(row, lots)
        if (row.route, row.machine, row.unit, row.start) == (None, None, None, None):
            raise Invalid("Give a machine, a start or both.", field="machine")
        way = PublishedLots(plant, [lots.order.pk]).likeliest(lots, row.lot, ways)[0]
        report = lots.report_on(row.lot, way.step.key)
        if report and report.state != ProgressState.WAITING:
            raise Conflict(f"{report} is already {report.state}, so it cannot be pinned.")
        identity = {"order": lots.order, "lot": row.lot, "step_key": way.step.key}
        pin = Pin.objects.filter(**identity).first() or Pin(**identity, step_number=row.step_number)
        before = _values(pin)
        action = Action.UPDATED if pin.pk else Action.CREATED
        pin.route = row.route
        pin.unit = row.unit
        pin.start = row.start
        pin.machine = way.machine if row.machine else None
        if changes := differences(before, _values(pin)):
            stamp([pin], user)
            pin.save()
            log_changes(plant, [Trace(pin, action, changes)], user)
    return pin


def unpin(*, pin: Pin, user: User | None) -> None:
    with writing(pin.order.plant) as plant:
        if Pin.objects.filter(pk=pin.pk).delete()[0]:
            log_changes(plant, [Trace(pin, Action.DELETED, {})], user)


def _values(pin: Pin) -> Row:
    return {"route": pin.route, "machine": pin.machine and pin.machine.code, "unit": pin.unit, "start": pin.start}
