"""What the plant adds to a run's chart: the state of the floor, breakdowns, and the operations that have moved."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime

from dashboard import wording
from scheduler.instants import TickGrid
from scheduler.models import OrderStatus, Progress, ProgressState, Run, User
from scheduler.models.runs import GRACE
from scheduler.operation_names import operation_key
from scheduler.services.records.downtime import stops_in
from scheduler.services.runs.effects import baseline_in_reach
from scheduler.translation.to_problem.master_data import assumed_end
from solvers.charts.overlay import Breakdown, Mark, Overlay
from solvers.problem import Problem
from solvers.result import Operation, Result

CLOSED = {OrderStatus.DONE.value: "Its order is done", OrderStatus.CANCELLED.value: "Its order is cancelled"}
FEW_STOPS = 3


class Keys:
    """Gives an operation of a run's result the key by which pages and the API name it."""

    def __init__(self, run: Run, problem: Problem) -> None:
        self._problem = problem
        self._numbers = run.data.context["step_numbers"]

    def __call__(self, operation: Operation) -> str:
        job_type = self._problem.order_named[operation.order].job_type
        return operation_key(operation.order, operation.lot, self._numbers[job_type][operation.route][operation.step])


def as_planned(run: Run, problem: Problem, result: Result, user: User) -> Overlay:
    """The operations that the run moved, and the stops that it knew of."""
    key_of = Keys(run, problem)
    notes = _moves(run, baseline_in_reach(run=run, user=user))
    marks = {
        (operation.order, operation.lot, operation.step): Mark("moved", note)
        for operation in (result.operations if notes else ())
        if (note := notes.get(key_of(operation)))
    }
    grid = TickGrid(run.start, run.tick_seconds)
    breakdowns = []
    for code, machine in run.data.context["machines"].items():
        stops = [[datetime.fromtimestamp(seconds, UTC) for seconds in stop] for stop in machine["stops"]]
        known = [Breakdown(code, grid.floor(start), grid.ceil(end), reason="") for start, end in stops]
        breakdowns += _without_closed_hours(known, has_calendar=bool(machine["calendar"]))
    return Overlay(marks, breakdowns, key_of)


def _moves(run: Run, baseline: Run | None) -> dict[str, str]:
    """A note for each operation that has moved, by its key."""
    moved = {*run.data.disturbed, *filter(None, [run.moved_key])}
    notes = dict.fromkeys(moved, "Moved")
    if moved and baseline:
        orders = {key.rsplit("/", 2)[0] for key in moved}
        rows = baseline.operations.filter(order_reference__in=orders)
        places = rows.values_list("order_reference", "lot", "step_number", "machine_code", "start")
        for order, lot, step_number, machine, start in places:
            if (key := operation_key(order, lot, step_number)) in moved:
                notes[key] = f"Moved from {machine}, {wording.instant(start)}"
    for move in run.data.context.get("moves", []):
        key = operation_key(move["order"], move["lot"], move["step_number"])
        notes[key] = f"{notes.get(key, 'Moved')}, and held here"
    return notes


def shop_as_it_is(run: Run, problem: Problem, result: Result, now: datetime) -> Overlay:
    """What has been reported of this schedule, what should have been by now, and which machines are down."""
    key_of = Keys(run, problem)
    planned = run.orders.values("reference")
    closed = run.plant.orders.filter(status__in=CLOSED, reference__in=planned)
    status_of = dict(closed.values_list("reference", "status"))
    reported = Progress.objects.filter(order__plant=run.plant_id, order__reference__in=planned)
    reports = {report.key: report for report in reported.exclude(state=ProgressState.WAITING).select_related("order")}
    overdue_before = TickGrid(run.start, run.tick_seconds).floor(now - GRACE)
    marks = {}
    for operation in result.operations:
        if operation.order in status_of:
            mark = Mark("done", CLOSED[status_of[operation.order]])
        elif report := reports.get(key_of(operation)):
            mark = _as_reported(report, run.instant(operation.end), now)
        elif operation.start < overdue_before:
            mark = Mark("behind", f"Behind: not started, {_since(run.instant(operation.start), now)} after its time")
        else:
            continue
        marks[operation.order, operation.lot, operation.step] = mark
    return Overlay(marks, list(_breakdowns(run, now)), key_of)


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


def _breakdowns(run: Run, now: datetime) -> Iterator[Breakdown]:
    """The stops as they now stand, whether or not the run knew of them."""
    grid = TickGrid(run.start, run.tick_seconds)
    machines = list(run.plant.machines.all())
    by_machine = defaultdict(list)
    for stop in stops_in(run.plant).filter(until__gt=run.start):
        start = grid.floor(stop.start)
        end = grid.ceil(stop.end or assumed_end(stop.start, now))
        for machine in machines:
            if machine.pk == stop.machine_id or (stop.calendar_id and machine.calendar_id == stop.calendar_id):
                by_machine[machine].append(Breakdown(machine.code, start, end, stop.reason, stop.end is not None))
    for machine, stops in by_machine.items():
        yield from _without_closed_hours(stops, has_calendar=machine.calendar_id is not None)


def _without_closed_hours(stops: list[Breakdown], *, has_calendar: bool) -> list[Breakdown]:
    """A machine that came from a problem file has no calendar, and a stop without a reason for each of its nights."""
    unexplained = {stop for stop in stops if stop.end_is_known and not stop.reason}
    if has_calendar or len(unexplained) <= FEW_STOPS:
        return stops
    return [stop for stop in stops if stop not in unexplained]
