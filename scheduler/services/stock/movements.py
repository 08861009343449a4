"""What an order's reports have taken from stock and given to it.

The moves are worked out afresh from the reports, so a corrected count or an undo needs no rule of its own.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from operator import attrgetter

from scheduler.models.base import Quantity
from scheduler.models.bulk import save_all
from scheduler.models.floor import StockMove
from scheduler.models.items import Item
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.completed import count_completed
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
        after = list(_moves(lots, before, product))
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
