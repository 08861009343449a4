"""The ERP's stock becomes counts, and its purchases become deliveries."""

from collections import defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from scheduler.connectors.erp import Shop
from scheduler.connectors.items import Items
from scheduler.connectors.journal import Journal
from scheduler.connectors.links import by_key, erp_id, free_code
from scheduler.connectors.orders import LinkedOrder, day_ending_at
from scheduler.connectors.petrishop import SIDE, ApiRefusal, Petrishop, Row, path_of


def sync_stock(petrishop: Petrishop, shop: Shop, items: Items, orders: list[LinkedOrder], journal: Journal) -> None:
    """After the reports, which move the stock here."""
    if not shop.products:
        return
    ahead = _moved_here_first(petrishop, orders)
    stored = by_key(petrishop.rows("items/"), items.erp_name)
    rows = []
    for product in shop.products:
        level = max(0, product.stock + ahead[product.key])
        if product.key in stored and stored[product.key]["stock"] != level:
            rows.append({"code": stored[product.key]["code"], "stock": level})
    for row, refusal in petrishop.post_rows("items/bulk/", rows):
        if refusal:
            journal.notice(f"The stock of {row['code']} was refused. {refusal}")
        else:
            journal.changed(SIDE, f"item {row['code']} has {Decimal(row['stock']).normalize():f} in stock")


def _moved_here_first(petrishop: Petrishop, orders: list[LinkedOrder]) -> dict[str, Decimal]:
    """By product, what our floor has taken or finished, and the ERP will book only later.

    The ERP takes a production's inputs when it is assigned, and gives its output when all of it is done.
    """
    moved: dict[str, Decimal] = defaultdict(Decimal)
    productions = {order.row["reference"]: order.production for order in orders if order.production.status == "open"}
    making = [order.row["reference"] for order in orders if order.row.get("to_stock")]
    for row in petrishop.rows_named("orders/", "reference", [name for name in making if name in productions]):
        moved[productions[row["reference"]].product] += row["completed_quantity"]

    unissued = {order.row["reference"]: order for order in orders if order.production.components}
    for report in petrishop.rows_named("progress/", "order", [name for name in unissued if name in productions]):
        order = unissued[report["order"]]
        if report["state"] != "waiting":
            for product, each in order.taken_at(report["step_number"]).items():
                moved[product] -= each * report["quantity"]
    return moved


def sync_purchases(petrishop: Petrishop, shop: Shop, items: Items, zone: ZoneInfo, journal: Journal) -> None:
    """One that the ERP no longer expects is deleted. If it has come, it is in the stock."""
    stored = petrishop.rows("deliveries/")
    left_over = by_key(stored, items.erp_name)
    taken = {row["reference"].casefold() for row in stored}
    rows = []
    for purchase in shop.purchases:
        if purchase.product not in items.by_product:
            continue
        item = items.by_product[purchase.product]["code"]
        if purchase.day is None:
            journal.notice(f"{purchase.name}, of {item}, has no planned date, and is not counted on.")
            continue
        link = erp_id(items.erp_name, purchase.key)
        ours = left_over.pop(purchase.key, None)
        reference = ours["reference"] if ours else free_code(purchase.name, link, taken)
        taken.add(reference.casefold())
        row = {"reference": reference, "erp_id": link, "item": item, "quantity": purchase.quantity}
        if ours is None or day_ending_at(ours["at"], zone) != purchase.day:
            rows.append(row | {"at": _end_of(purchase.day, zone)})
        elif any(ours[name] != value for name, value in row.items()):
            rows.append(row)

    for row, refusal in petrishop.post_rows("deliveries/bulk/", rows):
        if refusal:
            journal.notice(f"Delivery {row['reference']} was refused. {refusal}")
        else:
            journal.changed(SIDE, f"delivery {row['reference']} brings {row['quantity']} of {row['item']}")
    for row in left_over.values():
        _delete(petrishop, row, journal)


def _delete(petrishop: Petrishop, delivery: Row, journal: Journal) -> None:
    try:
        petrishop.delete(path_of("deliveries", delivery["reference"]))
    except ApiRefusal as refusal:
        journal.notice(f"Delivery {delivery['reference']} could not be deleted. {refusal}")
    else:
        journal.changed(SIDE, f"delivery {delivery['reference']} is no longer expected")


def _end_of(day: date, zone: ZoneInfo) -> datetime:
    """The ERP knows no hour, so a delivery is counted on only once its day is over."""
    return datetime.combine(day + timedelta(days=1), datetime.min.time(), zone)
