"""Pins keep an operation on a machine, at a time, or both, through every replan."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from scheduler.errors import Conflict, Invalid
from scheduler.models import Action, Pin, Plant, Progress, ProgressState, User
from scheduler.models.bulk import save_all
from scheduler.services.audit import Trace, differences, log_changes, stamp, writing
from scheduler.services.fields import Instant, Row, validated
from scheduler.services.floor.operations import OperationRow, look_up, ways_for
from scheduler.services.floor.published import PublishedLots
from scheduler.services.lots.begun import Lot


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


def end_pins(reports: Sequence[Progress]) -> None:
    """Work that has begun needs no pin. Its report, which the caller stores, keeps the pin for an undo."""
    begun = {report.operation: report for report in reports if report.has_begun}
    pins = Pin.objects.filter(order__in={report.order_id for report in reports})
    ended = [pin for pin in pins if pin.operation in begun]
    for pin in ended:
        report = begun[pin.operation]
        report.pin = {"route": pin.route, "unit": pin.unit, "start": pin.start and pin.start.isoformat()}
        report.pinned_machine_id = pin.machine_id
    Pin.objects.filter(pk__in=[pin.pk for pin in ended]).delete()


def restore_pins(undone: Iterable[Progress], lot: Lot, user: User | None) -> None:
    """Put back the pins that these reports ended, unless the route has lost the step or its machine since."""
    pins = []
    for report in undone:
        step = lot.steps.get(report.step_key)
        if report.pin and step and report.pinned_machine_id in (None, *(way.machine_id for way in step.options.all())):
            operation = {name: getattr(report, name) for name in ("order", "lot", "step_key", "step_number")}
            start = report.pin["start"] and datetime.fromisoformat(report.pin["start"])
            pins.append(Pin(**operation, **report.pin | {"start": start}, machine_id=report.pinned_machine_id))
    stamp(pins, user)
    save_all(pins)


def _values(pin: Pin) -> Row:
    return {"route": pin.route, "machine": pin.machine and pin.machine.code, "unit": pin.unit, "start": pin.start}
