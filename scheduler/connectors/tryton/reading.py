"""Tryton's work centres, routings and productions, as the sync's plain values."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Any

from scheduler.connectors.erp import Production, Routing, Shop, Step, Work, WorkCentre
from scheduler.connectors.errors import SettingsError
from scheduler.connectors.journal import Journal
from scheduler.connectors.tryton.session import Record, Session

# A `request` is a proposal of the supply wizard, which deletes it and makes it again at every pass.
OPEN_STATES = ["draft", "waiting", "assigned", "running"]
DRAFT_REFERENCE = re.compile(r"draft-(\d{1,9})")  # A production gets its number only when it leaves draft.
PIECE_SYMBOL = "u"
QUANTITY_PLACES = 6

STAMPS = ["create_date", "write_date"]
OPERATION_FIELDS = ["sequence", "operation.name", "operation.work_center_category"]
PRODUCTION_FIELDS = ["number", "state", "routing", "work_center", "warehouse", "planned_date", "quantity"]
PRODUCTION_FIELDS += ["unit.factor", "product.default_uom.factor", "product.default_uom.symbol"]


def read_shop(session: Session, warehouse_code: str | None, open_orders: Collection[str], journal: Journal) -> Shop:
    scope = _scope(session, warehouse_code)
    centres = Centres(session.find("production.work.center", scope, ["name", "active", "parent", "category", *STAMPS]))
    records = session.find("production", [*scope, ("state", "in", OPEN_STATES)], PRODUCTION_FIELDS)
    missing = set(open_orders) - {name for record in records for name in _references(record)}
    done, dropped = _ended(session, missing, scope)

    routings = _with_steps(session, {record["routing"] for record in records + done})
    works = _works_by_production(session, [record["id"] for record in records + done])
    productions = []
    for record in records + done:
        if not (fault := _fault(record, routings, works)):
            productions.append(_production(record, routings, works, centres))
        elif record["state"] == "done":
            dropped |= dict.fromkeys(missing.intersection(_references(record)), "done")
        else:
            journal.notice(f"Production {_references(record)[0]} is not taken over: {fault}.")

    return Shop(
        work_centres=tuple(WorkCentre(str(row["id"]), row["name"], _changed_at(row)) for row in centres.active),
        routings=tuple(_routing(routing, records, centres) for routing in routings.values()),
        productions=tuple(productions),
        dropped=dropped,
    )


class Centres:
    """Work centres form a tree. An operation with a category is done on one of that category."""

    def __init__(self, records: list[Record]) -> None:
        self.parents = {record["id"]: record["parent"] for record in records}
        self.active = [record for record in records if record["active"]]

    def of_category(self, category: int, *, under: int | None = None) -> tuple[str, ...]:
        fitting = (centre["id"] for centre in self.active if centre["category"] == category)
        return _keys(centre for centre in fitting if under is None or self._is_under(centre, under))

    def all(self) -> tuple[str, ...]:
        return _keys(centre["id"] for centre in self.active)

    def roots(self) -> tuple[str, ...]:
        return _keys(centre["id"] for centre in self.active if centre["parent"] is None)

    def _is_under(self, centre: int | None, top: int) -> bool:
        while centre is not None and centre != top:
            centre = self.parents.get(centre)
        return centre is not None


def _scope(session: Session, warehouse_code: str | None) -> list[Any]:
    if not session.call("ir.model", "search", [("name", "=", "production.work")]):
        raise SettingsError("This Tryton database lacks the module production_work. Activate it first.")
    company = session.config.context.get("company")
    if company is None:
        raise SettingsError(f"The user {session.login.user} has no current company in Tryton. Give them one.")
    if warehouse_code is None:
        return [("company", "=", company)]
    warehouses = session.find("stock.location", [("type", "=", "warehouse")], ["code"])
    chosen = [warehouse["id"] for warehouse in warehouses if warehouse["code"] == warehouse_code]
    if not chosen:
        codes = ", ".join(filter(None, (warehouse["code"] for warehouse in warehouses)))
        raise SettingsError(f"Tryton has no warehouse with the code {warehouse_code}. It has: {codes}.")
    return [("company", "=", company), ("warehouse", "in", chosen)]


def _ended(session: Session, references: set[str], scope: list[Any]) -> tuple[list[Record], dict[str, str]]:
    """For orders without an open production: those that are done, and why each of the others is gone."""
    if not references:
        return [], {}
    company, *warehouse = scope
    ids = [int(draft[1]) for name in references if (draft := DRAFT_REFERENCE.fullmatch(name))]
    found = session.find_by("production", "id", ids, PRODUCTION_FIELDS, company)
    found += session.find_by("production", "number", sorted(references), PRODUCTION_FIELDS, company)
    by_reference = {name: record for record in found for name in _references(record)}

    # An order that a planner entered here has no production either. Its reference does not look like Tryton's numbers.
    numbered = [company, ("number", "!=", None)]
    latest = session.call("production", "search_read", numbered, 0, 1, [("id", "DESC")], ["number"])
    patterns = {_pattern("draft-1"), _pattern(latest[0]["number"] if latest else "1")}

    done = {}
    dropped = {}
    for reference in sorted(references):
        record = by_reference.get(reference)
        if record is None:
            if _pattern(reference) in patterns:
                dropped[reference] = "deleted"
        elif record["state"] == "done":
            done[record["id"]] = record
        elif record["state"] == "cancelled":
            dropped[reference] = "cancelled"
        elif any(record["warehouse"] not in chosen for _, _, chosen in warehouse):
            dropped[reference] = "in another warehouse"
    return list(done.values()), dropped


def _with_steps(session: Session, used: set[int | None]) -> dict[int, Record]:
    """The routings that are active or still in use, and have steps."""
    steps = _grouped(session.find("production.routing.step", [], ["routing", *OPERATION_FIELDS]), "routing")
    return {
        routing["id"]: {**routing, "steps": steps[routing["id"]]}
        for routing in session.find("production.routing", [], ["name", "active"])
        if steps[routing["id"]] and (routing["active"] or routing["id"] in used)
    }


def _works_by_production(session: Session, productions: list[int]) -> dict[int, list[Record]]:
    fields = ["production", "work_center", *OPERATION_FIELDS]
    works = session.find_by("production.work", "production", productions, fields)
    fields = ["work", "state", "duration", *STAMPS]
    cycles = _grouped(session.find_by("production.work.cycle", "work.production", productions, fields), "work")
    return _grouped([{**work, "cycles": cycles[work["id"]]} for work in works], "production")


def _routing(routing: Record, productions: list[Record], centres: Centres) -> Routing:
    """An operation without a category is done on the production's own work centre, which may be any."""
    used = {str(each["work_center"]) for each in productions if each["routing"] == routing["id"]}
    usual = tuple(key for key in centres.all() if key in used) or centres.roots()
    steps = []
    for step in routing["steps"]:
        operation = step["operation."]
        if category := operation["work_center_category"]:
            fitting = centres.of_category(category)
            steps.append(Step(operation["name"], fitting, fitting))
        else:
            steps.append(Step(operation["name"], centres.all(), usual))
    return Routing(str(routing["id"]), routing["name"], tuple(steps))


def _fault(record: Record, routings: dict[int, Record], works: dict[int, list[Record]]) -> str | None:
    if record["routing"] is None:
        return "it has no routing"
    if record["routing"] not in routings:
        return "its routing has no steps"
    if not (record["quantity"] and record["unit."] and record["product."]):
        return "it has no product and quantity"
    if record["state"] != "draft" and not works[record["id"]]:
        return "it has no works"
    return None


def _production(
    record: Record, routings: dict[int, Record], works: dict[int, list[Record]], centres: Centres
) -> Production:
    """The quantity is in the product's own unit, which is the one that times a piece are meant for."""
    product_unit = record["product."]["default_uom."]
    quantity = round(record["quantity"] * record["unit."]["factor"] / product_unit["factor"], QUANTITY_PLACES)
    # Works are made when a production leaves draft.
    own = works[record["id"]] or [{**step, "id": None} for step in routings[record["routing"]]["steps"]]
    reference, *former = _references(record)
    return Production(
        key=str(record["id"]),
        reference=reference,
        former_reference=next(iter(former), None),
        status="done" if record["state"] == "done" else "open",
        routing=str(record["routing"]),
        quantity=Decimal(int(quantity)) if quantity.is_integer() else Decimal(str(quantity)),
        unit="" if product_unit["symbol"] == PIECE_SYMBOL else product_unit["symbol"],
        due=record["planned_date"],
        works=tuple(_work(work, record["work_center"], centres) for work in own),
    )


def _work(work: Record, production_centre: int | None, centres: Centres) -> Work:
    """A work has no dates, but each spell of work on it is a cycle, which was last written when it began or ended."""
    cycles = defaultdict(list)
    for cycle in work.get("cycles", ()):
        cycles[cycle["state"]].append(cycle)
    ends = [_changed_at(cycle) for cycle in cycles["done"]]
    starts = [_changed_at(cycle) - (cycle["duration"] or timedelta()) for cycle in cycles["done"]]
    running_since = [_changed_at(cycle) for cycle in cycles["running"]]
    cancelled = [_changed_at(cycle) for cycle in cycles["cancelled"]]
    started_at = min(starts + running_since, default=None)

    operation = work["operation."]
    centre = work.get("work_center")
    if category := operation["work_center_category"]:
        allowed = centres.of_category(category, under=production_centre)
    else:
        allowed = _keys([centre or production_centre])
    if started_at and str(centre) not in allowed:
        allowed += _keys([centre])
    return Work(
        key=work["id"] and str(work["id"]),
        step=Step(operation["name"], allowed, allowed),
        work_centre=None if centre is None else str(centre),
        started_at=started_at,
        finished_at=None if cycles["running"] or cycles["draft"] else max(ends, default=None),
        resumed_at=max(running_since, default=None),
        abandoned_at=None if started_at else max(cancelled, default=None),
    )


def _references(record: Record) -> list[str]:
    """The present one first."""
    return [name for name in (record["number"], f"draft-{record['id']}") if name]


def _pattern(reference: str) -> str:
    return re.sub(r"\d+", "0", reference)


def _grouped(records: list[Record], name: str) -> dict[int, list[Record]]:
    """In Tryton's own order, where a record without a sequence comes first."""
    groups = defaultdict(list)
    for record in sorted(records, key=lambda each: (each.get("sequence") is not None, each.get("sequence") or 0)):
        groups[record[name]].append(record)
    return groups


def _keys(ids: Iterable[int | None]) -> tuple[str, ...]:
    return tuple(str(each) for each in ids if each is not None)


def _changed_at(record: Record) -> datetime:
    """Tryton's stamps are in UTC, and do not say so."""
    return (record["write_date"] or record["create_date"]).replace(tzinfo=UTC)
