"""How long steps really took, beside what their routing says now, and how much that varies."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from statistics import fmean
from typing import NamedTuple

from django.db.models import F
from django.utils import timezone

from scheduler.models import During, Plant, Progress, ProgressState, Step, StepOption
from scheduler.models.base import Quantity
from scheduler.translation import snapshots
from scheduler.translation.timetable import WHOLE_DAYS, working_seconds
from scheduler.translation.working_time import WorkingTime

DAYS = 90
LATEST_LOTS = 5_000  # A replan learns from no more than these.
LOTS_TO_LEARN = 5  # With fewer, a machine keeps the plant's spread. A guess also weighs as much as this many lots.
FURTHEST_OFF = math.log(4)  # A report that was forgotten overnight counts as four times the planned time.

Machines = Mapping[str, snapshots.Machine]  # By code.


class TimedLot(NamedTuple):
    pieces: Quantity
    planned_seconds: float
    actual_seconds: int


@dataclass(frozen=True)
class Spreads:
    """Variances of the logarithm of actual over planned time."""

    of_plant: float
    of_machine: dict[int, float]
    of_step: dict[tuple[int, int, int], float]  # By job type, step key and machine.

    def of(self, job_type_id: int | None, step_key: int, machine_ids: Iterable[int]) -> float | None:
        """The spread of a step that runs on one of these machines. None if the reports say nothing yet."""
        known = [self.of_step.get((job_type_id or 0, step_key, pk), self.of_machine.get(pk)) for pk in machine_ids]
        if all(variance is None for variance in known):
            return None
        variance = fmean(self.of_plant if variance is None else variance for variance in known)
        return round(math.sqrt(math.expm1(variance)), 2)


def learn_spreads(plant: Plant, machines: Machines) -> Spreads:
    """A machine's spread moves from the plant's towards its own as its lots add up, and a step's from its machine's.

    A plant with a spread of 0 plans for plain times, and learns nothing.
    """
    of_plant = math.log1p(float(plant.spread) ** 2)
    timed = timed_lots(plant, machines, most=LATEST_LOTS) if plant.spread else {}
    errors = {option: _squared_errors(lots) for option, lots in timed.items()}
    on_machine: dict[int, list[float]] = defaultdict(list)
    for option, squares in errors.items():
        on_machine[option.machine_id] += squares
    of_machine = {pk: _blend(of_plant, squares) for pk, squares in on_machine.items() if len(squares) >= LOTS_TO_LEARN}
    of_step = {
        (option.step.route.job_type_id or 0, option.step.key, option.machine_id): _blend(guess, squares)
        for option, squares in errors.items()
        if (guess := of_machine.get(option.machine_id)) is not None
    }
    return Spreads(of_plant, of_machine, of_step)


def _squared_errors(lots: Sequence[TimedLot]) -> list[float]:
    """A step that is always slower than planned endangers dates too. One that is always quicker does not."""
    ratios = [lot.actual_seconds / lot.planned_seconds for lot in lots if lot.planned_seconds and lot.actual_seconds]
    logs = [max(-FURTHEST_OFF, min(math.log(ratio), FURTHEST_OFF)) for ratio in ratios]
    centre = min(0, sum(logs) / (len(logs) + 1))
    return [(log - centre) ** 2 for log in logs]


def _blend(guess: float, squares: Sequence[float]) -> float:
    return (LOTS_TO_LEARN * guess + sum(squares)) / (LOTS_TO_LEARN + len(squares))


def timed_lots(
    plant: Plant, machines: Machines, *, days: int = DAYS, most: int | None = None
) -> dict[StepOption, list[TimedLot]]:
    """For each step of a job type and each machine, the lots whose start and end were reported in the last `days`.

    Actual time leaves out closed hours, downtime and pauses, as planned time does.
    """
    since = timezone.now() - timedelta(days=days)
    done = Progress.objects.filter(order__plant=plant, state=ProgressState.DONE, end_inferred=False, is_timed=True)
    done = done.filter(started_at__gte=since, machine__isnull=False).annotate(job_type=F("order__job_type"))
    places = ("order", "job_type", "route", "step_key", "machine")
    times = ("started_at", "finished_at", "pauses", "good_quantity", "scrap_quantity", "missing_quantity")
    reports = list(done.order_by("-finished_at").values_list(*places, *times, named=True)[:most])
    if not reports:
        return {}

    options = StepOption.objects.filter(step__route__job_type__in={report.job_type for report in reports})
    by_place = {}
    for each in options.select_related("machine", "step__route__job_type").prefetch_related("step__needs__machine"):
        by_place[each.step.route.job_type_id, each.step.route.position, each.step.key, each.machine_id] = each
    own_steps = Step.objects.filter(route__order__in={report.order for report in reports})
    own_names = {row[:3]: row[3] for row in own_steps.values_list("route__order", "route__position", "key", "name")}
    working = WorkingTime.in_seconds(machines, plant.zone, since, reports[0].finished_at)

    lots: dict[StepOption, list[TimedLot]] = defaultdict(list)
    for report in reversed(reports):
        option = by_place.get((report.job_type, report.route, report.step_key, report.machine))
        if option and own_names.get((report.order, report.route, report.step_key)) in (None, "", option.step.name):
            pieces = report.good_quantity + report.scrap_quantity + report.missing_quantity
            span = (report.started_at, report.finished_at, report.pauses)
            # Work that was done wholly outside the shifts took as long as the clock says.
            actual = working.worked(_calendars(option), *span) or working.worked([], *span)
            lots[option].append(TimedLot(pieces, _planned_seconds(option, pieces, machines), actual))
    return lots


def _planned_seconds(option: StepOption, pieces: Quantity, machines: Machines) -> float:
    times = option.duration_seconds, option.per_piece_seconds, option.cycle_quantity
    seconds = snapshots.Option(option.machine.code, *times).seconds_for(pieces)
    if option.working_days:
        table = machines[option.machine.code].calendar_timetable
        seconds += working_seconds(option.working_days, table.shifts if table else WHOLE_DAYS)
    return float(seconds)


def _calendars(option: StepOption) -> list[str]:
    crews = [need.machine for need in option.step.needs.all() if need.machine and need.during == During.STEP]
    return [machine.code for machine in [option.machine, *crews]]
