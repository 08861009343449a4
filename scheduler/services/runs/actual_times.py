"""How long steps really took, beside what their routing says now, so that a planner can correct it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Context, Decimal
from statistics import median
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from scheduler.errors import Conflict
from scheduler.models import Plant, Progress, ProgressState, StepOption, User
from scheduler.models.base import Quantity, as_quantity, plain
from scheduler.services.audit import writing
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.runs.loading import load_machines, option_of
from scheduler.translation.to_problem.working_time import WorkingTime

DAYS = 90
ENOUGH_LOTS = 3
TOLERANCE = 0.1  # Of the planned time.
AGREEMENT = 0.8  # The share of lots that must be off in the same direction.


class TimedLot(NamedTuple):
    pieces: Quantity
    planned_seconds: float
    actual_seconds: int


@dataclass(frozen=True)
class StepTimes:
    """The lots that one step of a job type has made on one machine."""

    option: StepOption
    lots: list[TimedLot]

    @property
    def pieces(self) -> Quantity:
        return as_quantity(sum(lot.pieces for lot in self.lots))

    @property
    def planned_seconds(self) -> float:
        return sum(lot.planned_seconds for lot in self.lots)

    @property
    def actual_seconds(self) -> int:
        return sum(lot.actual_seconds for lot in self.lots)

    @property
    def ratios(self) -> list[float]:
        return [lot.actual_seconds / lot.planned_seconds for lot in self.lots if lot.planned_seconds]

    @property
    def ratio(self) -> float | None:
        """Of actual to planned time. The median, so that one report that was forgotten overnight does not decide."""
        return median(self.ratios) if self.ratios else None

    @property
    def is_always_off(self) -> bool:
        slower = sum(ratio > 1 + TOLERANCE for ratio in self.ratios)
        faster = sum(0 < ratio < 1 - TOLERANCE for ratio in self.ratios)
        return max(slower, faster) >= max(ENOUGH_LOTS, AGREEMENT * len(self.ratios))

    @property
    def corrected(self) -> dict[str, Decimal]:
        """The option's times, scaled by the ratio and kept to three digits."""
        factor = Decimal(self.ratio or 1)
        names = ("duration_seconds", "per_piece_seconds", "working_days")
        return {name: plain(Context(prec=3).multiply(getattr(self.option, name), factor)) for name in names}


def actual_times(*, plant: Plant, days: int = DAYS) -> list[StepTimes]:
    """Over the steps whose start and end were both reported in the last `days`. Those furthest off come first.

    Actual time leaves out closed hours, downtime and pauses, as planned time does.
    """
    since = timezone.now() - timedelta(days=days)
    reports = list(_timed_reports(plant, since))
    if not reports:
        return []
    options = StepOption.objects.filter(step__route__job_type__plant=plant).select_related(
        "machine", "step__route__job_type"
    )
    by_place = {
        (option.step.route.job_type_id, option.step.route.position, option.step.number, option.machine_id): option
        for option in options.prefetch_related("step__needs__machine")
    }
    machines = {machine.code: machine for machine in load_machines(plant)}
    until = max(report.finished_at or since for report in reports)
    working = WorkingTime.in_seconds(machines, plant.zone, since, until)

    lots: dict[StepOption, list[TimedLot]] = defaultdict(list)
    for report in reports:
        option = by_place.get((report.order.job_type_id, report.route, report.step_number, report.machine_id or 0))
        if option and report.started_at and report.finished_at:
            pieces = report.good_quantity + report.lost_quantity
            planned = option_of(option, machines[option.machine.code]).seconds_for(pieces)
            times = (report.started_at, report.finished_at, report.pauses)
            # Work that was done wholly outside the shifts took as long as the clock says.
            actual = working.worked(list(_calendars(option)), *times) or working.worked([], *times)
            lots[option].append(TimedLot(pieces, float(planned), actual))
    steps = [StepTimes(option, timed) for option, timed in lots.items()]
    return sorted(steps, key=lambda step: (not step.is_always_off, -abs(step.actual_seconds - step.planned_seconds)))


def adopt_actual_time(*, plant: Plant, option_id: int, user: User | None, days: int = DAYS) -> StepTimes:
    """Put the corrected times of one step and machine into its routing."""
    with writing(plant) as plant:
        times = next((step for step in actual_times(plant=plant, days=days) if step.option.pk == option_id), None)
        if times is None:
            raise Conflict("That routing has been changed in the meantime.")
        step = times.option.step
        job_type = JOB_TYPES.stored(plant).get(routes=step.route)
        routes = JOB_TYPES.row(job_type)["routes"]
        [row] = [row for row in routes[step.route.position]["steps"] if row["number"] == step.number]
        [option] = [option for option in row["options"] if option["machine"] == times.option.machine.code]
        option.update(times.corrected)
        JOB_TYPES.save(plant, {"routes": routes}, user, job_type)
    return times


def _timed_reports(plant: Plant, since: datetime) -> QuerySet[Progress]:
    reports = Progress.objects.filter(order__plant=plant, state=ProgressState.DONE, end_inferred=False)
    return reports.filter(started_at__gte=since, machine__isnull=False).select_related("order").defer("history")


def _calendars(option: StepOption) -> Iterator[str]:
    yield option.machine.code
    yield from (need.machine.code for need in option.step.needs.all() if need.during != "setup")
