"""Shop-floor reports as a problem's `started` lots."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

from django.db.models.functions import Coalesce

from scheduler.models import Change, Machine, Plant, Progress, ProgressState, Step
from scheduler.services.instants import Clock
from scheduler.services.lots import Lots
from scheduler.services.translation.master_data import Document, stops_of, whole_ticks
from scheduler.services.translation.timetable import Timetable
from solvers.clock import Clock as WorkingTime

LONGEST_LOOK_BACK = timedelta(days=366)


class UnderWay:
    def __init__(self, machines: Iterable[Machine], clock: Clock, zone: ZoneInfo) -> None:
        self.machines = {machine.pk: machine for machine in machines}
        self.clock, self.zone = clock, zone
        self.notices: list[str] = []

    def documents(self, orders: Iterable[Lots]) -> list[Document]:
        begun = [(lots, lot, route) for lots in orders for lot in sorted(lots.reports) if (route := lots.route_of(lot))]
        holders = self._holders([(lots, lot) for lots, lot, _ in begun])
        documents = []
        for lots, lot, route in begun:
            steps, done = list(route.steps.all()), lots.steps_done(lot)
            document: Document = {"order": lots.order.reference, "lot": lot, "route": route.position}
            if held := holders.get((lots.order.pk, lot)):
                report, step = held
                document["on"] = {
                    "step": steps.index(step),
                    "machine": self.machines[report.machine_id or 0].code,
                    "unit": report.unit,
                    "remaining": self._remaining(report, step),
                }
                done = [other for other in (done if route.any_order else steps[: steps.index(step)]) if other != step]
            elif len(done) < len(steps):
                document["ready"] = self._ready(lots.reports[lot], steps)
            documents.append(document | {"done": [steps.index(step) for step in done]})
        return documents

    def _holders(self, begun: list[tuple[Lots, int]]) -> dict[tuple[int, int], tuple[Progress, Step]]:
        """The lots that occupy a unit. If several claim one, the lot that is running or came last has it."""
        claims = [claim for lots, lot in begun for claim in self._claim(lots, lot)]
        claims.sort(key=lambda claim: (claim[0].state == ProgressState.STARTED, _reported_at(claim[0])))
        by_unit = {(report.machine_id, report.unit): (report, step) for report, step in claims}
        return {(report.order_id, report.lot): (report, step) for report, step in by_unit.values()}

    def _claim(self, lots: Lots, lot: int) -> Iterator[tuple[Progress, Step]]:
        """The step that a lot is running, or has finished on a blocking machine that it has not left."""
        route = lots.route_of(lot)
        report = max(
            lots.reports[lot].values(), key=lambda r: (r.state != ProgressState.DONE, _reported_at(r), r.step_number)
        )
        machine = self.machines.get(report.machine_id or 0)
        step = next((step for step in route.steps.all() if step.number == report.step_number), None) if route else None
        running = report.state == ProgressState.STARTED
        if (
            step
            and machine
            and report.unit < machine.capacity
            and any(o.machine == machine for o in step.options.all())
        ):
            if running or (machine.blocking and report.state == ProgressState.DONE and not lots.is_finished(lot)):
                yield report, step
        elif running:
            self.notices.append(f"{report} is marked as started where its route no longer goes, and is planned anew.")

    def _ready(self, reports: dict[int, Progress], steps: list[Step]) -> int:
        ticks = [self.clock.ceil(report.ready_at) for report in reports.values() if report.ready_at]
        for step in steps:
            if (report := reports.get(step.number)) and report.finished_at:
                ticks.append(self.clock.ceil(report.finished_at + timedelta(seconds=float(step.wait_seconds))))
        return max([0, *ticks])

    def _remaining(self, report: Progress, step: Step) -> int:
        """Working ticks left. A step that should have ended but is not reported done is about to end."""
        if report.state == ProgressState.DONE or report.remaining_seconds == 0:
            return 0
        if report.remaining_seconds is not None and report.remaining_at:
            seconds, since = Fraction(report.remaining_seconds), report.remaining_at
        else:
            option = next(option for option in step.options.all() if option.machine_id == report.machine_id)
            seconds = Fraction(option.duration_seconds) + Fraction(option.per_piece_seconds) * report.quantity
            since = _reported_at(report)
        machines = [self.machines[pk or 0] for pk in (report.machine_id, *(n.machine_id for n in step.needs.all()))]
        return max(
            min(1, whole_ticks(seconds, 1)),
            whole_ticks(seconds - self._worked(machines, since), self.clock.tick_seconds),
        )

    def _worked(self, machines: list[Machine], since: datetime) -> int:
        """Seconds for which all of these machines were open, from `since` to tick 0."""
        seconds = Clock(max(since, self.clock.start - LONGEST_LOOK_BACK), 1)
        until = max(0, seconds.floor(self.clock.start))
        closed = []
        for machine in machines:
            closed += [(max(0, seconds.floor(s.start)), seconds.ceil(s.end)) for s in stops_of(machine, seconds)]
            if machine.calendar:
                closed += Timetable.of(machine.calendar).closed(seconds, self.zone, until)
        return WorkingTime(closed).worked(0, until)


def _reported_at(report: Progress) -> datetime:
    return report.finished_at or report.started_at or report.updated_at


def families_set_up(plant: Plant, machines: Iterable[Machine]) -> dict[str, str]:
    """The family of the lot that each machine took last, unless its `last_family` was entered since."""
    by_id = {machine.pk: machine for machine in machines if machine.changeovers.all()}
    reports = Progress.objects.filter(machine__in=by_id).annotate(at=Coalesce("finished_at", "started_at"))
    latest = reports.filter(at__isnull=False).order_by("machine_id", "-at", "-id").distinct("machine_id")
    entered = Change.objects.filter(plant=plant, kind="machine", record_id__in=by_id, fields__has_key="last_family")
    entered_at = dict(entered.order_by("at").values_list("record_id", "at"))
    return {
        by_id[report.machine_id or 0].code: report.order.job_type.setup_family
        for report in latest.select_related("order__job_type")
        if report.updated_at >= entered_at.get(report.machine_id or 0, report.updated_at)
    }
