"""Items with their stock and suppliers, purchase orders, and the orders to plan."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import ROUND_CEILING, Decimal

from scheduler.imports.layouts.base import Line
from scheduler.imports.peers.frepple.book import Book, Record, by_priority, with_descendants
from scheduler.imports.peers.frepple.operations import Operations, item_of
from scheduler.imports.values.dates import is_midnight, read_date, read_deadline
from scheduler.imports.values.durations import SECONDS_IN
from scheduler.imports.values.needs import Need
from scheduler.imports.values.words import read_purchase_status, read_status
from scheduler.models import OrderStatus, Plant
from scheduler.units import usual_unit

FROM_STOCK = "From stock"
STOCK = {"code": "Shipping from stock", "subcontractor": True}


def item_lines(book: Book, operations: Operations) -> Iterator[Line]:
    """None, if nothing is taken, stocked or bought. An item that only groups others is none either."""
    stock = _stock(book)
    members = book.grouped("item", "owner")
    suppliers: dict[str, Record] = {}
    for offer in sorted(book.records("itemsupplier"), key=by_priority):
        for code in with_descendants(offer.text("item"), members) if offer.number("priority", 1) else []:
            suppliers.setdefault(code, offer)
    bought = [each.text("item") for each in book.records("purchaseorder")]
    used = dict.fromkeys([*sorted(operations.components), *stock, *bought])
    if not (used or suppliers):
        return
    items = book.by_name("item")
    for code in dict.fromkeys([*(name for name in [*items, *suppliers] if name not in members), *used]):
        item, supplier = items.get(code), suppliers.get(code)
        routes = operations.routes.get(code, [])
        multiples = [size for route in routes[:1] for size in operations.sizes(code, route, "sizemultiple")]
        if supplier and not routes:
            multiples = [supplier.number("sizemultiple", 0)]
        values = {
            "code": code,
            "name": item.text("description") or None if item else None,
            "quantity_unit": usual_unit(item.text("uom")) or None if item else None,
            "stock": stock.get(code, Decimal(0)) if book.has("buffer") else None,
            "lead_time_days": _lead_time(book, supplier) if supplier else None,
            "order_multiple": max((size for size in multiples if size not in (0, 1)), default=None),
        }
        yield Line(item.row if item else 2, values)


def _stock(book: Book) -> dict[str, Decimal]:
    stock: dict[str, Decimal] = defaultdict(Decimal)
    for buffer in book.records("buffer"):
        stock[item_of(buffer)] += max(buffer.number("onhand", 0), Decimal(0))
    return stock


def _lead_time(book: Book, supplier: Record) -> Decimal:
    seconds = sum(book.seconds(supplier, name) for name in ("leadtime", "hardsafetyleadtime", "fence"))
    return (Decimal(seconds) / SECONDS_IN["days"]).to_integral_value(ROUND_CEILING)


def delivery_lines(book: Book) -> Iterator[Line]:
    """One that is `completed` has come, but frePPLe's stock does not hold it yet."""
    for order in book.records("purchaseorder"):
        is_completed = order.text("status") == "completed"
        values = {
            "reference": order.text("reference") or f"PO {order.row}",
            "item": order.text("item"),
            "quantity": order.number("quantity", 1),
            "at": order.read("enddate", read_date, None),
            "status": OrderStatus.OPEN.value if is_completed else order.read("status", read_purchase_status, None),
        }
        if is_completed:
            book.note("A completed purchase order is not in frePPLe's stock yet. Mark its delivery as received.")
        yield Line(order.row, values)


def order_lines(book: Book, operations: Operations) -> list[Line]:
    """Manufacturing orders for what is sold are frePPLe's plan for the sales orders, and would make it twice."""
    sales = list({order.text("name") or order.row: order for order in book.records("salesorder")}.values())
    if len(sales) < len(book.records("salesorder")):
        book.note("Of sales orders with one name, the last is read, as frePPLe does.")
    is_made = [not operations.routes or order.text("item") in operations.routes for order in sales]
    if not all(is_made):
        example = sales[is_made.index(False)].text("item")
        book.note(
            f"Sales orders for items that no operation makes, such as {example}, are skipped: {is_made.count(False):,}."
        )
    lines = [_sales_line(order) for order, made in zip(sales, is_made, strict=True) if made]
    sold = {line.values["job_type"] for line in lines}
    for order in book.records("manufacturingorder"):
        item = operations.items.get(order.text("operation"), order.text("operation"))
        if order.text("owner") or item in operations.steps.keys() - operations.routes.keys():
            continue
        if item in sold or (sales and order.text("status") == "proposed"):
            book.note("The sales orders are read, and not the manufacturing orders that are planned for them.")
        else:
            lines.append(_manufacturing_line(order, item, operations))
    _weigh(book, lines)
    _check_sizes(book, operations, lines)
    dues = [line.values["due"] for line in lines if line.has(["due"]) and "T" in line.values["due"]]
    for line in lines if all(map(is_midnight, dues)) else []:
        line.values["due"] = line.values["due"] and line.values["due"][:10]
    return lines


def serve_from_stock(book: Book, lines: list[Line], plant: Plant) -> bool:
    """Whether stock reaches any sales order, by priority and due date. Each of those gets a route that takes its item.

    A run then makes only what is missing. An order keeps such a route, and one that has begun gets none.
    """
    left = _stock(book)
    served = set(plant.orders.filter(routes__name=FROM_STOCK).values_list("reference", flat=True))
    begun = set(plant.orders.filter(progress__isnull=False).values_list("reference", flat=True))
    waiting = [
        line.values for line in lines if line.has(["priority"]) and line.values["status"] in (None, OrderStatus.OPEN)
    ]
    for values in sorted(
        waiting, key=lambda values: (values["reference"] not in served, values["priority"], values["due"] or "9")
    ):
        item = values["job_type"]
        if values["reference"] in served or (left[item] > 0 and values["reference"] not in begun):
            left[item] -= values["quantity"]
            values |= {"own_route": Decimal(1), "route": FROM_STOCK, "step_name": "Ship", "machine": STOCK["code"]}
            values |= {"duration_seconds": Decimal(0), "components": [Need(item, Decimal(1))]}
            book.note(f"Sales orders that stock can serve take the route {FROM_STOCK}. A run makes what is missing.")
    return any("own_route" in values for values in waiting)


def _sales_line(order: Record) -> Line:
    values = {
        "reference": order.text("name"),
        "job_type": order.text("item"),
        "quantity": order.number("quantity", 0),
        "due": order.read("due", read_deadline, None),
        "status": order.read("status", read_status, None),
        "customer": order.text("customer") or None,
        "sales_order": order.text("owner") or None,
        "notes": order.text("description") or None,
        "priority": order.number("priority", 10),
    }
    return Line(order.row, values)


def _manufacturing_line(order: Record, item: str, operations: Operations) -> Line:
    routes = operations.routes.get(item)
    output = operations.output(item, routes[0]) if routes else 1
    values = {
        "reference": order.text("reference"),
        "job_type": item,
        "quantity": order.number("quantity", 0) * output,
        "completed_quantity": order.number("quantitycompleted", 0) * output or None,
        "due": order.read("enddate", read_deadline, None),
        "status": order.read("status", read_status, None),
        "notes": order.text("remark") or None,
        "to_stock": item in operations.components or None,
    }
    return Line(order.row, values)


def _weigh(book: Book, lines: list[Line]) -> None:
    """The last priority among the open orders weighs 1, the one before it 2, and so on."""
    waiting = [
        line.values for line in lines if line.has(["priority"]) and line.values["status"] in (None, OrderStatus.OPEN)
    ]
    weights = {
        priority: at for at, priority in enumerate(sorted({each["priority"] for each in waiting}, reverse=True), 1)
    }
    for values in waiting if len(weights) > 1 else []:
        values["weight"] = Decimal(weights[values["priority"]])
        book.note("Priorities become weights: 1 for the last, 2 for the one before it, and so on.")


def _check_sizes(book: Book, operations: Operations, lines: list[Line]) -> None:
    """frePPLe makes more than is ordered, and serves later orders from the rest."""
    quantities = defaultdict(set)
    for line in lines:
        if line.values["status"] in (None, OrderStatus.OPEN):
            quantities[line.values["job_type"]].add(line.values["quantity"])
    for item, routes in operations.routes.items():
        output = operations.output(item, routes[0])
        for operation in map(operations.by_name.__getitem__, routes[0].operations):
            least, multiple = (operation.number(name, 0) for name in ("sizeminimum", "sizemultiple"))
            if least > 1 and (
                item in operations.components or min(quantities[item], default=least * output) < least * output
            ):
                book.object_to(operation, "sizeminimum", "no more is made than is needed")
            if multiple > 1 and any(quantity % (multiple * output) for quantity in quantities[item]):
                book.object_to(operation, "sizemultiple", "an order is made in the quantity that it has")
