"""Tryton's routings and productions, as the sync's plain values."""

from collections.abc import Collection
from decimal import ROUND_DOWN, Decimal
from typing import Any

from scheduler.connectors.erp import BY_NUMBER, Components, Production, Routing, Shop, WorkCentre
from scheduler.connectors.errors import SettingsError
from scheduler.connectors.journal import Journal
from scheduler.connectors.tryton import products, works
from scheduler.connectors.tryton.products import QUANTITY_PLACES, Bills, Quantities, Units, as_decimal
from scheduler.connectors.tryton.session import Record, Session

# A `request` is a proposal of the supply wizard, which deletes it and makes it again at every pass.
OPEN_STATES = ["draft", "waiting", "assigned", "running"]
PRODUCTION_FIELDS = ["number", "state", "routing", "bom", "work_center", "warehouse", "planned_date"]
PRODUCTION_FIELDS += ["quantity", "unit", "product", "product.default_uom"]


def read_shop(session: Session, warehouse_code: str | None, unfinished: Collection[str], journal: Journal) -> Shop:
    warehouses = _warehouses(session, warehouse_code)
    ours = [warehouse["id"] for warehouse in warehouses]
    scope: list[Any] = [("company", "=", session.context["company"]), ("warehouse", "in", ours)]
    records = session.find("production", [*scope, ("state", "in", OPEN_STATES)], PRODUCTION_FIELDS)
    missing = set(unfinished) - {key for record in records for key in _keys(record)}
    done, dropped = _ended(session, missing, ours)

    fields = ["name", "active", "parent", "category", *works.STAMPS]
    centres = works.Centres(session.find("production.work.center", scope, fields))
    reader = _Reader(session, records + done, centres)
    productions = []
    for record in records + done:
        if not (fault := reader.fault(record)):
            productions.append(reader.production(record))
        elif record["state"] == "done":
            dropped |= dict.fromkeys(missing.intersection(_keys(record)), "done")
        else:
            journal.notice(f"Production {_reference(record)} is not taken over: {fault}.")

    routings = [routing for record in reader.routings.values() for routing in reader.routing_for_each_bill(record)]
    bills = [each.components for each in routings] + [each.components for each in productions]
    taken = {int(product) for bill in bills for product in bill}
    return Shop(
        work_centres=[WorkCentre(str(row["id"]), row["name"], works.changed_at(row)) for row in centres.active],
        routings=routings,
        productions=productions,
        products=products.read_products(session, taken, warehouses, reader.units),
        purchases=products.read_purchases(session, taken, warehouses),
        dropped=dropped,
    )


def _warehouses(session: Session, code: str | None) -> list[Record]:
    if not session.call("ir.model", "search", [("name", "=", "production.work")]):
        raise SettingsError("This Tryton database lacks the module production_work. Activate it first.")
    if session.context.get("company") is None:
        raise SettingsError(f"The user {session.login.user} has no current company in Tryton. Give them one.")
    fields = ["code", "input_location", "storage_location"]
    warehouses = session.find("stock.location", [("type", "=", "warehouse")], fields)
    chosen = [warehouse for warehouse in warehouses if code in (None, warehouse["code"])]
    if not chosen:
        codes = ", ".join(filter(None, (warehouse["code"] for warehouse in warehouses)))
        raise SettingsError(f"Tryton has no warehouse with the code {code}. It has: {codes}.")
    return chosen


def _ended(session: Session, keys: set[str], warehouses: list[int]) -> tuple[list[Record], dict[str, str]]:
    """For orders without an open production: those that are done, and why each of the others is gone."""
    company = ("company", "=", session.context["company"])
    ids = [int(key) for key in keys if key.isdecimal()]
    numbers = [key.removeprefix(BY_NUMBER) for key in keys if key.startswith(BY_NUMBER)]
    found = session.find_by("production", "id", ids, PRODUCTION_FIELDS, company)
    found += session.find_by("production", "number", numbers, PRODUCTION_FIELDS, company)
    by_key = {key: record for record in found for key in _keys(record)}

    done = {}
    dropped = {}
    for key in sorted(keys):
        record = by_key.get(key)
        if record is None:
            dropped[key] = "deleted" if key.isdecimal() else "unknown"
        elif record["state"] == "done":
            done[record["id"]] = record
        elif record["state"] == "cancelled":
            dropped[key] = "cancelled"
        elif record["warehouse"] not in warehouses:
            dropped[key] = "in another warehouse"
    return list(done.values()), dropped


class _Reader:
    """Holds what these productions refer to."""

    def __init__(self, session: Session, productions: list[Record], centres: works.Centres) -> None:
        self.productions = productions
        self.centres = centres
        self.units = Units(session)
        self.bills = Bills(session, self.units)
        ids = [production["id"] for production in productions]
        self.works = works.works_by_production(session, ids)
        self.inputs = products.inputs_to_issue(session, ids)

        used = {production["routing"] for production in productions}
        steps = session.find("production.routing.step", [], ["routing", *works.OPERATION_FIELDS])
        steps_of = works.grouped(steps, "routing")
        self.routings = {
            routing["id"]: routing | {"steps": steps_of[routing["id"]], "boms": sorted(routing["boms"])}
            for routing in session.find("production.routing", [], ["name", "active", "boms"])
            if steps_of[routing["id"]] and (routing["active"] or routing["id"] in used)
        }

    def routing_for_each_bill(self, routing: Record) -> list[Routing]:
        """Tryton shares a routing between products, which here need a job type each, for their bills."""
        used = {str(each["work_center"]) for each in self.productions if each["routing"] == routing["id"]}
        usual = tuple(key for key in self.centres.all() if key in used) or self.centres.roots()
        steps = tuple(works.routing_step(step, usual, self.centres) for step in routing["steps"])
        found: list[Routing] = []
        for bill in routing["boms"] or [None]:
            product = self.bills.product(bill) if bill else None
            found.append(
                Routing(
                    key=_routing_key(routing, bill),
                    name=self.bills.by_id[bill]["name"] if found else routing["name"],
                    steps=steps,
                    product=str(product) if product else None,
                    components=_components(self.bills.per_piece(bill) if bill else {}),
                    like=found[0].key if found else None,
                )
            )
        return found

    def fault(self, record: Record) -> str | None:
        if record["routing"] is None:
            return "it has no routing"
        if record["routing"] not in self.routings:
            return "its routing has no steps"
        if not (record["quantity"] and record["unit"] and record["product"]):
            return "it has no product and quantity"
        if record["state"] != "draft" and not self.works[record["id"]]:
            return "it has no works"
        return None

    def production(self, record: Record) -> Production:
        """The quantity is in the product's own unit, which is the one that times a piece are meant for."""
        routing = self.routings[record["routing"]]
        centre = record["work_center"]
        recorded = [works.recorded_work(work, centre, self.centres) for work in self.works[record["id"]]]
        quantity = self.units.of_product(record)
        return Production(
            key=str(record["id"]),
            reference=_reference(record),
            former_reference=_draft_reference(record) if record["number"] else None,
            status="done" if record["state"] == "done" else "open",
            routing=_routing_key(routing, record["bom"]),
            product=str(record["product"]),
            quantity=as_decimal(quantity),
            unit=self.units.name(record["product."]["default_uom"]),
            due=record["planned_date"],
            works=tuple(recorded or (works.planned_work(step, centre, self.centres) for step in routing["steps"])),
            components=self._yet_to_take(record, quantity),
        )

    def _yet_to_take(self, record: Record, quantity: float) -> Components:
        inputs = self.inputs.get(record["id"])
        if inputs is None:
            is_to_come = record["bom"] and record["state"] in ("draft", "waiting")
            return _components(self.bills.per_piece(record["bom"]) if is_to_come else {})
        return _components({product: total / quantity for product, total in inputs.items()})


def _components(per_piece: Quantities) -> Components:
    """Rounded down, since three pieces at 0.333334 would want more than the one bar that they take."""
    step = Decimal(10) ** -QUANTITY_PLACES
    rounded = {str(key): Decimal(f"{each:.12g}").quantize(step, ROUND_DOWN) for key, each in per_piece.items()}
    return {product: each for product, each in rounded.items() if each}


def _routing_key(routing: Record, bill: int | None) -> str:
    return f"{routing['id']}/{bill}" if bill in routing["boms"][1:] else str(routing["id"])


def _keys(record: Record) -> list[str]:
    return [str(record["id"]), *([BY_NUMBER + record["number"]] if record["number"] else [])]


def _reference(record: Record) -> str:
    return record["number"] or _draft_reference(record)


def _draft_reference(record: Record) -> str:
    """A production gets its number only when it leaves draft."""
    return f"draft-{record['id']}"
