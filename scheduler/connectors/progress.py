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


def sync_progress(petrishop: Petrishop, orders: list[LinkedOrder], machines: Machines, journal: Journal) -> None:
    begun = [order for order in orders if any(work.started_at or work.abandoned_at for work in order.production.works)]
    for order in begun:
        if _lot_count(order) > MOST_LOTS:
            journal.notice(f"Order {order.row['reference']} has too many lots to report on. Give it a larger lot size.")
    begun = [order for order in begun if _lot_count(order) <= MOST_LOTS]
    stored = petrishop.rows_named("progress/", "order", [order.row["reference"] for order in begun])
    reports = {(row["order"], row["lot"], row["step_number"]): row for row in stored}

    rows: list[Row] = []
    for order in begun:
        _take_back(petrishop, order, reports, journal)
        rows += _news(order, reports, machines)
    rows.sort(key=lambda row: (row["at"], row["step_number"], row["state"] == "done"))

    finished = {_label(row) for row in rows if row["state"] == "done"}
    for row, refusal in petrishop.post_rows("progress/bulk/", rows):
        if row["state"] == "started" and _label(row) in finished:
            continue  # Only for the record of how long it took, which works that overlapped must do without.
        if refusal:
            journal.notice(f"That {_label(row)} is {row['state']} could not be recorded. {refusal}")
        else:
            journal.changed(SIDE, f"{_label(row)} is {row['state']}")


def _news(order: LinkedOrder, reports: Reports, machines: Machines) -> Iterator[Row]:
    """A work is for all lots: when it starts, so does the first, and when it finishes, all are done."""
    reference = order.row["reference"]
    for work, step in zip(order.production.works, order.steps, strict=True):
        if step is None or work.started_at is None:
            continue
        for lot in range(_lot_count(order) if work.finished_at else 1):
            row = {"order": reference, "lot": lot, "step_number": step["number"]}
            row["machine"] = machines.codes.get(work.work_centre or "")
            if sum(route.get("lot") is None for route in order.routes) > 1:
                row["route"] = 0
            known = reports.get((reference, lot, step["number"]), {})
            if lot == 0 and known.get("state", "waiting") == "waiting":
                yield {**row, "state": "started", "at": work.started_at}
            if work.finished_at and known.get("state") != "done":
                started_here = _instant(known, "started_at") or work.finished_at
                yield {**row, "state": "done", "at": max(work.finished_at, started_here)}


def _take_back(petrishop: Petrishop, order: LinkedOrder, reports: Reports, journal: Journal) -> None:
    """From the last step to the first, as the API asks."""
    for work, step in reversed(list(zip(order.production.works, order.steps, strict=True))):
        if step is None or not (work.resumed_at or work.abandoned_at):
            continue
        for lot in range(_lot_count(order)):
            key = (order.row["reference"], lot, step["number"])
            report = reports.get(key)
            if report is None or not _is_outdated(report, work):
                continue
            try:
                petrishop.delete(f"progress/{report['id']}/")
            except ApiRefusal as refusal:
                journal.notice(f"{_label(report).capitalize()} is no longer {report['state']}. {refusal}")
            else:
                journal.changed(SIDE, f"{_label(report)} is no longer {report['state']}")
                if report["state"] == "done" and report["started_at"]:
                    report["state"] = "started"
                else:
                    del reports[key]


def _is_outdated(report: Row, work: Work) -> bool:
    """Whether the ERP has since seen the work resumed, or its start cancelled."""
    if report["state"] == "done":
        finished_at = _instant(report, "finished_at")
        return bool(work.resumed_at and finished_at and finished_at <= work.resumed_at)
    started_at = _instant(report, "started_at")
    return bool(work.abandoned_at and started_at and started_at <= work.abandoned_at)


def _lot_count(order: LinkedOrder) -> int:
    size = order.row.get("lot_size") or order.job_type.get("lot_size")
    return math.ceil(order.row["quantity"] / size) if size else 1


def _instant(report: Row, name: str) -> datetime | None:
    return datetime.fromisoformat(report[name]) if report.get(name) else None


def _label(row: Row) -> str:
    lot = f" of lot {row['lot']}" if row["lot"] else ""
    return f"step {row['step_number']}{lot} of order {row['order']}"
