"""Work that has started or finished in the ERP becomes progress. What the floor has reported here is left alone."""

import math
from collections.abc import Iterator
from datetime import datetime

from scheduler.connectors.erp import Work
from scheduler.connectors.journal import Journal
from scheduler.connectors.machines import Machines
from scheduler.connectors.orders import LinkedOrder
from scheduler.connectors.petrishop import SIDE, ApiRefusal, Petrishop, Row

MOST_LOTS = 100_000  # Of one order. Each takes a report for each step.

Reports = dict[tuple[str, int, int], Row]  # By order, lot and step number.


def take_back_progress(petrishop: Petrishop, orders: list[LinkedOrder], journal: Journal) -> None:
    """Before the orders' routes change, since a step that has begun cannot be moved behind another."""
    begun, reports = _reports(petrishop, orders)
    for order in begun:
        _take_back(petrishop, order, reports, journal)


def sync_progress(petrishop: Petrishop, orders: list[LinkedOrder], machines: Machines, journal: Journal) -> None:
    for order in filter(_has_begun, orders):
        if _lot_count(order) > MOST_LOTS:
            journal.notice(f"Order {order.row['reference']} has too many lots to report on. Give it a larger lot size.")
    begun, reports = _reports(petrishop, orders)
    rows = [row for order in begun for row in _news(order, reports, machines)]
    rows.sort(key=lambda row: (row["at"], row["step_number"], row["state"] != "started"))

    finished = {_label(row) for row in rows if row["state"] == "done"}
    for row, refusal in petrishop.post_rows("progress/bulk/", rows):
        if row["state"] == "started" and _label(row) in finished:
            continue  # Only for the record of how long it took, which works that overlapped must do without.
        if refusal:
            journal.notice(f"That {_label(row)} is {row['state']} could not be recorded. {refusal}")
        else:
            journal.changed(SIDE, f"{_label(row)} is {row['state']}")


def _has_begun(order: LinkedOrder) -> bool:
    return any(work.started_at or work.abandoned_at for work in order.production.works)


def _reports(petrishop: Petrishop, orders: list[LinkedOrder]) -> tuple[list[LinkedOrder], Reports]:
    begun = [order for order in orders if _has_begun(order) and _lot_count(order) <= MOST_LOTS]
    stored = petrishop.rows_named("progress/", "order", [order.row["reference"] for order in begun])
    return begun, {(row["order"], row["lot"], row["step_number"]): row for row in stored}


def _news(order: LinkedOrder, reports: Reports, machines: Machines) -> Iterator[Row]:
    """A work is for all lots: when it starts, so does the first, and when it finishes, all are done.

    While an earlier step is under way, only the first lot is reported, as the others would skip that step.
    """
    reference = order.row["reference"]
    pairs = list(zip(order.production.works, order.steps, strict=True))
    unfinished = min((step["number"] for work, step in pairs if step and not work.finished_at), default=math.inf)
    for work, step in pairs:
        if step is None or work.started_at is None:
            continue
        for lot in range(_lot_count(order) if step["number"] < unfinished else 1):
            row = {"order": reference, "lot": lot, "step_number": step["number"]}
            row["machine"] = machines.codes.get(work.work_centre or "")
            if sum(route.get("lot") is None for route in order.routes) > 1:
                row["route"] = 0
            known = reports.get((reference, lot, step["number"]), {})
            state = known.get("state", "waiting")
            if lot == 0 and state == "waiting":
                yield {**row, "state": "started", "at": work.started_at}
            started_here = _instant(known, "started_at") or work.started_at
            if work.finished_at and state != "done":
                yield {**row, "state": "done", "at": max(work.finished_at, started_here)}
            elif work.paused_at and state in ("waiting", "started") and work.paused_at >= started_here:
                yield {**row, "state": "paused", "at": work.paused_at}
            elif state == "paused" and not work.paused_at and _is_after(work.continued_at, known, "paused_at"):
                yield {**row, "state": "started", "at": work.continued_at}


def _take_back(petrishop: Petrishop, order: LinkedOrder, reports: Reports, journal: Journal) -> None:
    """From the last step to the first, as the API asks.

    Its last step finishes a lot here, but the ERP may yet add a work, as rework. That step's reports are taken back
    too, and come again with the progress once the route is longer.
    """
    pairs = list(zip(order.production.works, order.steps, strict=True))
    has_grown = any(step is None for _, step in pairs)
    known = sorted(((step["number"], work) for work, step in pairs if step), key=lambda pair: -pair[0])
    for number, work in known:
        makes_room = has_grown and number == known[0][0] and work.finished_at
        for lot in range(_lot_count(order) if makes_room or work.continued_at or work.abandoned_at else 0):
            report = reports.get((order.row["reference"], lot, number))
            if report and ((makes_room and report["state"] == "done") or _is_outdated(report, work)):
                _undo(petrishop, report, journal)


def _undo(petrishop: Petrishop, report: Row, journal: Journal) -> None:
    try:
        petrishop.delete(f"progress/{report['id']}/")
    except ApiRefusal as refusal:
        journal.notice(f"{_label(report).capitalize()} is no longer {report['state']}. {refusal}")
    else:
        journal.changed(SIDE, f"{_label(report)} is no longer {report['state']}")


def _is_outdated(report: Row, work: Work) -> bool:
    """Whether the ERP has since seen the work go on, or its start cancelled."""
    if report["state"] == "done":
        return _is_after(work.continued_at, report, "finished_at")
    return _is_after(work.abandoned_at, report, "started_at")


def _is_after(instant: datetime | None, report: Row, name: str) -> bool:
    reported = _instant(report, name)
    return bool(instant and reported and instant >= reported)


def _lot_count(order: LinkedOrder) -> int:
    size = order.row.get("lot_size") or order.job_type.get("lot_size")
    return math.ceil(order.row["quantity"] / size) if size else 1


def _instant(report: Row, name: str) -> datetime | None:
    return datetime.fromisoformat(report[name]) if report.get(name) else None


def _label(row: Row) -> str:
    lot = f" of lot {row['lot']}" if row["lot"] else ""
    return f"step {row['step_number']}{lot} of order {row['order']}"
