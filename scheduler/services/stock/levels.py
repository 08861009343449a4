"""An item's level is its last count, with what has come and gone since `counted_at`.

Whatever happened up to that instant is in the count. So nothing counts twice, whether a count or a report arrives
first.
"""

from collections.abc import Iterable
from decimal import Decimal

from django.db.models import F, Max, OuterRef, Subquery, Sum, Value
from django.db.models.functions import Coalesce, Greatest

from scheduler.models.floor import StockMove
from scheduler.models.items import Item, ItemDelivery


def restock(item_ids: Iterable[int]) -> None:
    """Bring the `stock` and `stock_at` of these items up to date. Call it while `writing`."""
    since = OuterRef("counted_at")
    moves = StockMove.objects.filter(item=OuterRef("pk"), at__gt=since).values("item")
    received = ItemDelivery.objects.filter(item=OuterRef("pk"), received_at__gt=since).values("item")
    moved, delivered = (
        Coalesce(Subquery(rows.annotate(total=Sum("quantity")).values("total")), Value(Decimal(0)))
        for rows in (moves, received)
    )
    Item.objects.filter(pk__in=list(item_ids)).update(
        stock=F("counted_stock") + moved + delivered,
        stock_at=Greatest(
            "counted_at",
            Subquery(moves.annotate(last=Max("at")).values("last")),
            Subquery(received.annotate(last=Max("received_at")).values("last")),
        ),
    )
