"""What the plant adds to a run's chart: the state of the floor, breakdowns, and the operations that have moved."""

from collections import defaultdict
from datetime import datetime

from dashboard import wording
from dashboard.views.runs.sheets import RunSheets, seconds
from scheduler.models import OrderStatus, Progress, ProgressState, Run
from scheduler.models.people import Absence
from scheduler.models.runs import GRACE
from scheduler.operation_names import operation_key
from scheduler.services.records.downtime import stops_in
from scheduler.translation.working_time import assumed_end
from solvers.charts.sheet import Breakdown, Mark, Sheet

CLOSED = {OrderStatus.DONE.value: "Its order is done", OrderStatus.CANCELLED.value: "Its order is cancelled"}


def mark_moves(sheets: RunSheets, sheet: Sheet, baseline: Run | None) -> None:
    """Mark the operations that the run has moved from where `baseline` has them, and those that a planner holds."""
    run = sheets.run
    moved = {*(run.data.disturbed if baseline else ()), run.moved_key}
    held = set(run.moves.filter(held=True).values_list("order", "lot", "step_key"))
    marked = {}
    for row, bar in zip(sheets.rows, sheet.bars, strict=True):
        has_moved = operation_key(row.order_reference, row.lot, row.step_number) in moved
        if has_moved or (row.order_id, row.lot, row.step_key) in held:
            marked[row.order_id, row.lot, row.step_key] = bar, has_moved
    places = {}
    if marked and baseline:
        # The baseline of a what-if copy's run is its original's, whose orders have the same references but other ids.
        ids = dict(run.plant.orders.filter(pk__in={order for order, _, _ in marked}).values_list("reference", "pk"))
        rows = baseline.operations.filter(order__reference__in=ids).labelled(run.follows_plant)
        columns = ("order__reference", "lot", "step_key", "shown_machine_code", "start")
        for reference, lot, step_key, machine, start in rows.values_list(*columns):
            places[ids[reference], lot, step_key] = f" from {machine}, {wording.instant(start)}"
    for key, (bar, has_moved) in marked.items():
        place = places.get(key, "") if has_moved else ""
        bar.mark = Mark("moved", f"Moved{place}{', and held here' if key in held else ''}")


def mark_the_floor(sheets: RunSheets, sheet: Sheet, now: datetime) -> None:
    """Mark what has been reported, what should have been by now, and who and what is out of action."""
    orders = {row.order_id for row in sheets.rows} - {None}
    status_of = dict(sheets.run.plant.orders.filter(status__in=CLOSED, pk__in=orders).values_list("pk", "status"))
    reported = Progress.objects.filter(order__in=orders).exclude(state=ProgressState.WAITING)
    reports = {(report.order_id, report.lot, report.step_key): report for report in reported}
    for row, bar in zip(sheets.rows, sheet.bars, strict=True):
        if row.order_id in status_of:
            bar.mark = Mark("done", CLOSED[status_of[row.order_id]])
        elif report := reports.get((row.order_id, row.lot, row.step_key)):
            bar.mark = _as_reported(report, row.end, now)
        elif row.start < now - GRACE:
            bar.mark = Mark("behind", f"Behind: not started, {_since(row.start, now)} after its time")
    _show_stops_of_today(sheets, now)


def _as_reported(report: Progress, planned_end: datetime, now: datetime) -> Mark:
    if report.state == ProgressState.DONE:
        return Mark("done", f"Done {wording.instant(report.finished_at)}" if report.finished_at else "Done")
    note = f"Started {wording.instant(report.started_at)}" if report.started_at else "Under way"
    if report.state != ProgressState.STARTED:
        note += f", {report.state}"
    if now - planned_end > GRACE:
        note += f", {_since(planned_end, now)} past its planned end"
    return Mark("running", note)


def _since(moment: datetime, now: datetime) -> str:
    return wording.duration((now - moment).total_seconds() // 60 * 60)


def _show_stops_of_today(sheets: RunSheets, now: datetime) -> None:
    """The stops and absences as they now stand, whether or not the run knew of them."""
    run = sheets.run
    nightly = [row.machine_id for row in sheets.machines if sheets.has_nightly_stops(row)]
    stops = stops_in(run.plant).filter(until__gt=run.start).exclude(machine__in=nightly, reason="", end__isnull=False)
    absences = Absence.objects.filter(person__plant=run.plant_id).exclude(end__lte=run.start)
    of_owner = defaultdict(list)
    for owner, found in (("machine", stops), ("calendar", stops), ("person", absences)):
        for pk, start, end, reason in found.filter(**{f"{owner}__isnull": False}).values_list(
            owner, "start", "end", "reason"
        ):
            until = seconds(end or assumed_end(start, now, None, run.zone))
            of_owner[owner, pk].append(Breakdown(seconds(start), until, reason, end is not None))
    for row, resource in zip(sheets.machines, sheets.resources, strict=True):
        owners = ("machine", row.machine_id), ("calendar", row.machine__calendar_id), ("person", row.person_id)
        resource.breakdowns = [_as_planned(stop, row.stops) for owner in owners for stop in of_owner[owner]]


def _as_planned(stop: Breakdown, known: list[list[int]]) -> Breakdown:
    """A stop with no known end is drawn for at least as long as the run took it to last."""
    ends = [end for start, end in known if start <= stop.start < end and not stop.end_is_known]
    return stop._replace(end=max([stop.end, *ends]))
