"""What an order's reports, and the bookings of a planner, have taken from stock and given to it.

The moves are worked out afresh from the reports, so a corrected count or an undo needs no rule of its own.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from datetime import datetime
from functools import partial
from operator import attrgetter

from scheduler.models.base import Quantity
from scheduler.models.bulk import save_all
from scheduler.models.floor import StockMove
from scheduler.models.items import Item
from scheduler.planned_scrap import pieces_in
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.completed import count_completed
from scheduler.services.lots.cutting import lots_needed
from scheduler.services.lots.orders import Lots
from scheduler.services.stock.levels import restock

_values = attrgetter("item_id", "lot", "step_key", "at", "quantity")


def post_movements(orders: Sequence[Lots]) -> None:
    """Call it while `writing`, once the reports of these orders have changed."""
    stored = defaultdict(list)
    for move in StockMove.objects.filter(order__in=[lots.order.pk for lots in orders]):
        stored[move.order_id].append(move)
    made = {lots.order.job_type_id for lots in orders if lots.order.to_stock}
    products = dict(Item.objects.filter(job_type__in=made - {None}).values_list("job_type", "pk"))

    outdated, new = [], []
    for lots in orders:
        before = stored[lots.order.pk]
        product = products.get(lots.order.job_type_id or 0) if lots.order.to_stock else None
        after = [*_moves(lots, before, product), *_booked_moves(lots, before, product)]
        unchanged = set(map(_values, before)) & set(map(_values, after))
        outdated += [move for move in before if _values(move) not in unchanged]
        new += [move for move in after if _values(move) not in unchanged]
    if outdated or new:
        StockMove.objects.filter(pk__in=[move.pk for move in outdated]).delete()
        save_all(new)
        restock({move.item_id for move in [*outdated, *new]})


def _moves(lots: Lots, stored: Iterable[StockMove], product: int | None) -> Iterator[StockMove]:
    """Pieces that an ERP had booked before the floor reported them were made by then, and are in its later counts."""
    taken = defaultdict(list)
    for earlier in stored:
        taken[earlier.lot, earlier.step_key].append(earlier)
    completed = count_completed(lots.begun.values(), lots.booked)
    booked_in = completed.in_lots_under_way | completed.in_finished_lots
    booked_at = lots.order.booked_at

    def move(lot: Lot, at: datetime, is_booked: bool, quantity: Quantity, **columns: object) -> StockMove:
        at = min(at, booked_at) if is_booked and booked_at else at
        return StockMove(order_id=lots.order.pk, lot=lot.number, at=at, quantity=quantity, **columns)

    for lot in lots.begun.values():
        booked = booked_in[lot.number]
        for key, pieces in lot.pieces_reaching().items():
            at = lot.reports[key].started_at or lot.reports[key].finished_at
            if at is None:  # It comes from a problem file, whose stock is what this step has left.
                continue
            step = lot.steps.get(key)
            bill = taken[lot.number, key] or (step.components.all() if step and step.quantity is None else [])
            for part in bill:
                quantity = -(part.per_lot + part.per_piece * pieces)
                rates = {"per_piece": part.per_piece, "per_lot": part.per_lot}
                yield move(lot, at, 0 < lot.good <= booked, quantity, item_id=part.item_id, step_key=key, **rates)

        if product and lot.finished_at:
            is_earlier = booked_at is not None and booked_at < lot.finished_at
            early = booked if is_earlier else 0
            for pieces, is_booked in ((early, True), (lot.pieces - early, False)):
                if pieces:
                    yield move(lot, lot.finished_at, is_booked, pieces, item_id=product)


def _booked_moves(lots: Lots, stored: Iterable[StockMove], product: int | None) -> Iterator[StockMove]:
    """Each booking keeps its time, since a count may lie between two. What is no longer due comes off the latest."""
    booked = [move for move in stored if move.lot is None]
    for total in _booked_totals(lots, booked, product):
        for earlier in booked:
            if total.quantity and (earlier.item_id, earlier.step_key) == (total.item_id, total.step_key):
                kept = copy(total)
                kept.at = earlier.at
                kept.quantity = earlier.quantity if abs(earlier.quantity) < abs(total.quantity) else total.quantity
                total.quantity -= kept.quantity
                yield kept
        if total.quantity:
            yield total


def _booked_totals(lots: Lots, stored: Sequence[StockMove], product: int | None) -> Iterator[StockMove]:
    """For each item and step, of the booked pieces that no report has moved. They go by the first route."""
    order = lots.order
    if not (order.booked_by_hand and order.booked_at):
        return
    move = partial(StockMove, order_id=order.pk, at=order.booked_at)
    completed = count_completed(lots.begun.values(), lots.booked)

    def unreported(reported: Iterable[Quantity]) -> Quantity:
        pieces: Quantity = min(order.booked_by_hand, lots.booked - sum(reported))
        return max(0, pieces)

    if product:
        yield move(item_id=product, quantity=unreported(completed.in_finished_lots.values()))
    booked_in = completed.in_lots_under_way | completed.in_finished_lots
    steps = list(lots.routes[0].steps.all()) if lots.routes else []
    for step in steps:
        passed = [lot for lot in lots.begun.values() if step.key in lot.reports or step.key not in lot.steps]
        good = unreported(booked_in[lot.number] for lot in passed)
        pieces = pieces_in(steps, good, whole=lots.in_whole_pieces)[step.key]
        taken = {earlier.item_id: earlier for earlier in stored if earlier.step_key == step.key}
        for part in taken.values() or step.components.all():
            quantity = -(part.per_lot * lots_needed(good, lots.size) + part.per_piece * pieces)
            rates = {"per_piece": part.per_piece, "per_lot": part.per_lot}
            yield move(item_id=part.item_id, step_key=step.key, quantity=quantity, **rates)
