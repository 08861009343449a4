"""What the plant adds to a run's chart: the state of the floor, breakdowns, and the operations that have moved."""

from collections.abc import Iterator
from datetime import datetime

from django.utils import timezone

from dashboard import wording
from scheduler.models import OrderStatus, Progress, ProgressState, Run
from scheduler.operation_names import operation_key
from scheduler.services.records.downtime import stops_in
from solvers.charts.overlay import Breakdown, Mark, Overlay
from solvers.problem import Problem
from solvers.result import Operation, Result

CLOSED = {OrderStatus.DONE.value: "Its order is done", OrderStatus.CANCELLED.value: "Its order is cancelled"}
GRACE_SECONDS = 15 * 60  # Nobody reports to the minute.


class Keys:
    """Gives an operation of a run's result the key by which pages and the API name it."""

    def __init__(self, run: Run, problem: Problem) -> None:
        self._problem = problem
        self._numbers = run.data.context["step_numbers"]

    def __call__(self, operation: Operation) -> str:
        job_type = self._problem.order_named[operation.order].job_type
        return operation_key(operation.order, operation.lot, self._numbers[job_type][operation.route][operation.step])


def shop_as_it_is(run: Run, problem: Problem, result: Result) -> Overlay:
    """What has been reported of this schedule, what should have been by now, and which machines are down."""
    now = timezone.now()
    key_of = Keys(run, problem)
    closed = run.plant.orders.filter(status__in=CLOSED, reference__in=run.orders.values("reference"))
    status_of = dict(closed.values_list("reference", "status"))
    reported = Progress.objects.filter(order__plant=run.plant_id, order__reference__in=run.orders.values("reference"))
    reports = {report.key: report for report in reported.exclude(state=ProgressState.WAITING).select_related("order")}
    overdue_before = (now - run.start).total_seconds() - GRACE_SECONDS
    marks = {}
    for operation in result.operations:
        if operation.order in status_of:
            mark = Mark("done", CLOSED[status_of[operation.order]])
        elif report := reports.get(key_of(operation)):
            mark = _as_reported(report, run.instant(operation.end), now)
        elif operation.start * run.tick_seconds < overdue_before:
            mark = Mark("behind", f"Behind: not started, {_since(run.instant(operation.start), now)} after its time")
        else:
            continue
        marks[operation.order, operation.lot, operation.step] = mark
    return Overlay(marks, list(_breakdowns(run)))


def _as_reported(report: Progress, planned_end: datetime, now: datetime) -> Mark:
    if report.state == ProgressState.DONE:
        return Mark("done", f"Done {wording.instant(report.finished_at)}" if report.finished_at else "Done")
    note = f"Started {wording.instant(report.started_at)}" if report.started_at else "Under way"
    if (now - planned_end).total_seconds() > GRACE_SECONDS:
        note += f", {_since(planned_end, now)} past its planned end"
    return Mark("running", note)


def _since(moment: datetime, now: datetime) -> str:
    return wording.duration((now - moment).total_seconds() // 60 * 60)


def _breakdowns(run: Run) -> Iterator[Breakdown]:
    def tick(moment: datetime) -> int:
        return round((moment - run.start).total_seconds() / run.tick_seconds)

    for stop in stops_in(run.plant).filter(end__gt=run.start, machine__isnull=False).exclude(reason=""):
        yield Breakdown(str(stop.machine), tick(stop.start), tick(stop.end), stop.reason)
