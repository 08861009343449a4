"""Which of our lists a frePPLe workbook gives."""

from typing import NamedTuple

from scheduler.imports.choices import Choices
from scheduler.imports.files.grid import Grid
from scheduler.imports.peers.dialects import Dialect
from scheduler.imports.peers.frepple.book import Book, as_grid
from scheduler.imports.peers.frepple.buckets import calendars
from scheduler.imports.peers.frepple.operations import Operations
from scheduler.imports.peers.frepple.resources import Resources, machines, stand_in
from scheduler.imports.report import PLANT

DIALECT = Dialect(defaults=Choices(decimal_mark="."))
ORDER_COLUMNS = {
    "Order": "reference",
    "Quantity": "quantity",
    "Completed": "quantitycompleted",
    "Due": "enddate",
    "Status": "status",
}


class List(NamedTuple):
    kind: str
    sheet: str
    grid: Grid


def lists_in(book: Book, kind: str) -> list[List]:
    """The list of this kind, after any that it cannot do without. Empty if the workbook does not have it."""
    resources = Resources(book)
    operations = Operations(book, resources)
    lists = []
    named: set[str] = set()
    if kind in (PLANT, "calendars", "machines") and book.has("calendarbucket"):
        in_use = set(map(resources.calendar, resources.by_name.values())) - {""}
        grid, named = calendars(book, None if kind == "calendars" and not in_use else in_use)
        if named or kind == "calendars":
            lists.append(List("calendars", book.sheets["calendarbucket"], grid))
    if kind in (PLANT, "machines") and book.has("resource"):
        grid = machines(resources, named, with_stand_in=kind == PLANT and operations.lack_a_resource)
        lists.append(List("machines", book.sheets["resource"], grid))
    elif kind in (PLANT, "routings") and operations.lack_a_resource:
        lists.append(List("machines", book.sheets["operation"], stand_in()))
    if kind in (PLANT, "routings") and book.has("operation"):
        lists.append(List("routings", book.sheets["operation"], operations.routings()))
    if kind in (PLANT, "orders"):
        lists += _orders(book, operations)
    return lists if lists and kind in (PLANT, lists[-1].kind) else []


def _orders(book: Book, operations: Operations) -> list[List]:
    """Its manufacturing orders are its plan for the sales orders, so to read both would make everything twice."""
    if book.records("salesorder"):
        if book.records("manufacturingorder"):
            book.note("The sales orders are read, and not the manufacturing orders that are planned for them.")
        return [List("orders", book.sheets["salesorder"], _for_items_made(book, operations))]
    rows = [
        (order.row, {header: order.cell(name) for header, name in ORDER_COLUMNS.items()} | {"Job type": item})
        for order in book.records("manufacturingorder")
        if not order.text("owner") and (item := operations.items.get(order.text("operation"), order.cell("operation")))
    ]
    return (
        [List("orders", book.sheets["manufacturingorder"], as_grid([*ORDER_COLUMNS, "Job type"], rows))] if rows else []
    )


def _for_items_made(book: Book, operations: Operations) -> Grid:
    """frePPLe also plans what is only bought or shipped."""
    orders = book.records("salesorder")
    others = {order.row: order.text("item") for order in orders if order.text("item") not in operations.routes}
    if not others or not operations.routes:
        return book.grid("salesorder")
    example = next(iter(others.values()))
    book.note(f"Sales orders for items that no operation makes, such as {example}, are skipped: {len(others):,}.")
    return [row for row in book.grid("salesorder") if row.number not in others]
