"""Dividing a lot that is under way. The pieces that leave it take the steps that they have passed with them."""

from django.utils import timezone
from pydantic import Field

from scheduler.errors import Conflict, Invalid
from scheduler.models import Action, Order, OrderStatus, Plant, Progress, ProgressState, User
from scheduler.models.base import Quantity, as_quantity
from scheduler.models.bulk import save_all
from scheduler.models.floor import StockMove
from scheduler.services.audit import Trace, log_changes, require_current, stamp, writing
from scheduler.services.fields import Amount, Code, Schema, Whole, validated
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.orders import Lots, load_lots
from scheduler.services.stock.movements import post_movements


class DivisionRow(Schema):
    lot: Whole = Field(0, description="From 0.")
    quantity: Amount = Field(description="How much leaves the lot. It is the pieces that have got furthest.")
    into: Code | None = Field(None, description="The order that gets them, such as a backorder. Null: the same one.")


def divide_lot(*, plant: Plant, order: Order, data: object, user: User | None) -> Order:
    asked = validated(DivisionRow, data)
    with writing(plant) as plant:
        order = require_current(order, None)
        [lots] = load_lots([order]).values()
        lot = lots.begun.get(asked.lot)
        if lot is None:
            raise Invalid("This lot has not begun. Give the order a smaller lot size instead.", field="lot")
        if reason := _why_whole(lot):
            raise Conflict(reason)
        target = lots if asked.into in (None, order.reference) else _other_order(plant, asked.into, lots, lot)
        quantity = as_quantity(asked.quantity)
        if quantity > lot.pieces or (quantity == lot.pieces and (target is lots or lot.lost or lot.steps_under_way)):
            raise Invalid(f"The lot has {lot.pieces}, and must keep some.", field="quantity")
        passed = {key for key, report in lot.reports.items() if report.is_done or report.good_quantity >= quantity}
        left = lot.pieces_to_treat()
        for key in lot.steps_under_way - passed:
            if left.get(key, 0) < quantity:
                made = f"{lot.reports[key].good_quantity} made and {left.get(key, 0)} to make"
                raise Invalid(f"{lot.reports[key]} has {made}, so {quantity} are not alike.", field="quantity")
        number = lots.count() if target is lots else target.tally().to_begin[0].numbers[0]
        _split(lots, lot, quantity, passed, target, number, user)
    return order


def set_surplus_aside(lots: Lots, user: User | None) -> None:
    """An order of 100 that is lowered to 40 goes on with 40. The 60 keep their reports, in a spare lot."""
    tally = lots.tally()
    surplus = lots.surplus(tally)
    for work in reversed(lots.under_way(tally)) if surplus else ():
        lot = work.lot
        if _why_whole(lot) or work.good <= surplus:
            continue
        with_allowance = surplus + _share(lot.pieces - lot.good, surplus, lot.good)
        quantity = min([with_allowance, *(work.pieces_left.get(key, 0) for key in lot.steps_under_way)])
        if quantity:
            done = {key for key, report in lot.reports.items() if report.is_done}
            allowance = with_allowance - surplus if quantity == with_allowance else None
            _split(lots, lot, quantity, done, lots, lots.count(), user, allowance)
            return


def _why_whole(lot: Lot) -> str:
    if lot.closing_report or lot.route is None:
        return "This lot is no longer under way."
    return "" if lot.route.lot is None else "This lot has a route of its own, as for rework, so it stays together."


def _other_order(plant: Plant, reference: str | None, lots: Lots, lot: Lot) -> Lots:
    found = load_lots(plant.orders.filter(reference=reference, status__in=[OrderStatus.OPEN, OrderStatus.ON_HOLD]))
    if not found:
        raise Invalid(f"There is no open order “{reference}”.", field="into")
    [target] = found.values()
    routes = [route for route in target.routes if route.position == lot.first_report.route and route.lot is None]
    has_same_steps = any([step.key for step in route.steps.all()] == list(lot.steps) for route in routes)
    if target.order.job_type_id != lots.order.job_type_id or not has_same_steps:
        raise Invalid(f"Order {reference} makes another job type, or takes another route.", field="into")
    if not target.tally().to_begin:
        raise Invalid(f"All of order {reference} has begun, so it has no room for more.", field="into")
    return target


def _share(allowance: Quantity, part: Quantity, whole: Quantity) -> Quantity:
    return as_quantity(allowance * part // whole)


def _split(
    lots: Lots,
    lot: Lot,
    quantity: Quantity,
    passed: set[int],
    target: Lots,
    number: int,
    user: User | None,
    allowance: Quantity | None = None,
) -> None:
    """Pieces that have passed no step get no reports, and are again among those that have yet to begin."""
    if allowance is None:
        allowance = _share(lot.pieces - lot.good, quantity, lot.pieces)
    passed = passed & lot.steps.keys()
    is_whole_lot = quantity == lot.pieces
    leaving = {key: _done_copy(lot.reports[key], quantity, allowance, target, number) for key in sorted(passed)}
    takes = list(StockMove.objects.filter(order=lots.order, lot=lot.number, step_key__in=passed))
    for take in takes:  # What a step takes for each lot was taken once.
        take.pk, take.order, take.lot = None, target.order, number
        take.per_lot = take.per_lot if is_whole_lot else 0
        take.quantity = 0
    save_all(takes)

    staying = list(lot.reports.values())
    traces = []
    for report in staying:
        pieces = report.quantity + report.overrun
        traces.append(Trace(report, Action.UPDATED, {"quantity": [pieces, pieces - quantity]}))
        report.quantity, report.overrun = pieces - quantity, 0
        report.allowance -= allowance
        report.good_quantity -= quantity if report.step_key in passed else 0
        report.is_timed = report.is_timed and report.step_key not in passed
        report.history = []
        if report.good_counted and report.step_key in passed:  # Its old count is outdated, if an ERP sends it again.
            report.counted_at = timezone.now()
    stamp([*staying, *leaving.values()], user)
    if is_whole_lot:
        Progress.objects.filter(order=lots.order, lot=lot.number).delete()
        del lots.begun[lot.number]
    save_all([*([] if is_whole_lot else staying), *leaving.values()])
    if leaving:
        target.begun[number] = Lot(number, lot.route, leaving)
    log_changes(lots.order.plant, [*traces, *(Trace(new, Action.CREATED, {}) for new in leaving.values())], user)
    post_movements([lots] if target is lots else [lots, target])


def _done_copy(report: Progress, quantity: Quantity, allowance: Quantity, target: Lots, number: int) -> Progress:
    kept = ("step_key", "step_number", "route", "machine", "unit", "started_at", "good_counted", "end_inferred")
    end = report.finished_at if report.is_done else max(filter(None, [report.counted_at, report.started_at]))
    return Progress(
        **{name: getattr(report, name) for name in kept},
        order=target.order,
        lot=number,
        state=ProgressState.DONE,
        lot_size=target.size,
        quantity=quantity,
        allowance=allowance,
        good_quantity=quantity,
        finished_at=end,
        is_timed=False,
    )
