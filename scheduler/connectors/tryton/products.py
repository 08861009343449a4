"""Tryton's units, bills of material, stock and purchases. Quantities are in each product's own unit."""

from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal
from typing import Any

from scheduler.connectors.erp import Product, Purchase
from scheduler.connectors.tryton.session import Record, Session

QUANTITY_PLACES = 6
UNISSUED = ["staging", "draft"]  # States of a move. An assigned one has left the free stock.
PRODUCT_FIELDS = ["product.default_uom", "product.consumable"]
MOVE_FIELDS = ["state", "internal_quantity", *PRODUCT_FIELDS]

Quantities = dict[int, float]  # By product.


class Units:
    def __init__(self, session: Session) -> None:
        # A symbol is translated, as "u" is to "Stk.", so it is read in English and pieces are known by their id.
        found = session.find("product.uom", [], ["symbol", "factor", "rounding", "category"], language="en")
        self.by_id = {unit["id"]: unit for unit in found}
        self.piece = self.by_id[session.call("ir.model.data", "get_id", "product", "uom_unit")]

    def name(self, unit: int) -> str:
        """Empty for pieces."""
        is_piece = all(self.by_id[unit][field] == self.piece[field] for field in ("category", "factor"))
        return "" if is_piece else self.by_id[unit]["symbol"]

    def convert(self, quantity: float, unit: int, to_unit: int) -> float:
        return quantity * self.by_id[unit]["factor"] / self.by_id[to_unit]["factor"]

    def of_product(self, line: Record) -> float:
        """The quantity of a production, or of a line of a bill, in its product's own unit."""
        return self.convert(line["quantity"], line["unit"], line["product."]["default_uom"])


class Bills:
    def __init__(self, session: Session, units: Units) -> None:
        self.units = units
        found = session.find("production.bom", [], ["name", "active", "phantom_unit", "phantom_quantity"])
        self.by_id: dict[int, Record] = {bill["id"]: bill | {"input": [], "output": []} for bill in found}
        fields = ["bom", "product", "phantom_bom", "unit", "quantity", *PRODUCT_FIELDS]
        for side in ("input", "output"):
            for line in session.find(f"production.bom.{side}", [], fields):
                self.by_id[line["bom"]][side].append(line)

    def product(self, bill: int) -> int | None:
        """Its first output. Further ones are by-products."""
        return next((line["product"] for line in self.by_id[bill]["output"] if line["product"]), None)

    def per_piece(self, bill: int) -> Quantities:
        product = self.product(bill)
        outputs = [line for line in self.by_id[bill]["output"] if product and line["product"] == product]
        made = sum(map(self.units.of_product, outputs))
        return self._inputs(bill, 1 / made) if made else {}

    def _inputs(self, bill: int, times: float) -> Quantities:
        """A phantom bill is no product, and stands for its own inputs."""
        taken: Quantities = defaultdict(float)
        for line in self.by_id[bill]["input"]:
            if line["phantom_bom"]:
                phantom = self.by_id[line["phantom_bom"]]
                wanted = times * self.units.convert(line["quantity"], line["unit"], phantom["phantom_unit"])
                batches = wanted / (phantom["phantom_quantity"] or 1)
                for product, quantity in self._inputs(phantom["id"], batches).items():
                    taken[product] += quantity
            elif not line["product."]["consumable"]:
                taken[line["product"]] += times * self.units.of_product(line)
        return {product: quantity for product, quantity in taken.items() if quantity > 0}


def inputs_to_issue(session: Session, productions: list[int]) -> dict[int, Quantities]:
    """What each production has yet to be given. One that lists no inputs at all is left out."""
    inputs: dict[int, Quantities] = defaultdict(dict)
    fields = ["production_input", "product", *MOVE_FIELDS]
    for move in session.find_by("stock.move", "production_input", productions, fields):
        left = inputs[move["production_input"]]
        if move["state"] in UNISSUED and move["internal_quantity"] and not move["product."]["consumable"]:
            left[move["product"]] = left.get(move["product"], 0) + move["internal_quantity"]
    return dict(inputs)


def read_products(session: Session, ids: Collection[int], warehouses: list[Record], units: Units) -> list[Product]:
    """Free stock is what lies in storage and is assigned to nothing, and what has come and is yet to be put away."""
    storage = {warehouse["storage_location"] for warehouse in warehouses}
    receiving = {warehouse["input_location"] for warehouse in warehouses} - storage

    def read(places: set[int], *fields: str, **context: object) -> list[Record]:
        context |= {"locations": sorted(places), "with_childs": True}
        return session.find_by("product.product", "id", sorted(ids), ["quantity", *fields], **context)

    received = {product["id"]: product["quantity"] for product in read(receiving)} if receiving else {}
    return [
        Product(
            key=str(product["id"]),
            code=product["code"] or product["name"],
            name=product["name"],
            unit=units.name(product["default_uom"]),
            stock=as_decimal(product["quantity"] + received.get(product["id"], 0)),
        )
        for product in read(storage, "code", "name", "default_uom", stock_assign=True)
    ]


def read_purchases(session: Session, products: Collection[int], warehouses: list[Record]) -> list[Purchase]:
    """A confirmed purchase, like a shipment that is expected, is a move from a supplier that is not done yet."""
    expected: list[Any] = [
        ("state", "in", [*UNISSUED, "assigned"]),
        ("company", "=", session.context["company"]),
        ("from_location.type", "=", "supplier"),
        ("to_location", "child_of", [warehouse["id"] for warehouse in warehouses], "parent"),
    ]
    fields = ["product", "planned_date", "origin.rec_name", "shipment.rec_name", *MOVE_FIELDS]
    return [
        Purchase(
            key=str(move["id"]),
            name=(move["origin."] or move["shipment."] or {"rec_name": f"Move {move['id']}"})["rec_name"],
            product=str(move["product"]),
            quantity=as_decimal(move["internal_quantity"]),
            day=move["planned_date"],
        )
        for move in session.find_by("stock.move", "product", sorted(products), fields, *expected)
        if move["internal_quantity"]
    ]


def as_decimal(quantity: float) -> Decimal:
    """Without the noise of Tryton's floats, and without trailing zeros."""
    return Decimal(f"{quantity:.{QUANTITY_PLACES}f}".rstrip("0").rstrip("."))
