"""Shop-floor reports as a problem's `started` lots."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from typing import NamedTuple
from zoneinfo import ZoneInfo

from scheduler.instants import Clock
from scheduler.models import Machine, Progress, ProgressState, Route, Step, StepOption
from scheduler.services.floor.lots import Lots
from scheduler.translation.to_problem.master_data import Document, stops_of, whole_ticks
from scheduler.translation.to_problem.timetable import Timetable
from solvers.model.clock import Clock as WorkingTime

LONGEST_LOOK_BACK = timedelta(days=366)


class _Claim(NamedTuple):
    """A lot on a unit: running a step, or finished with it on a blocking machine."""

    report: Progress
    step: Step
    machine: Machine
    remaining: int

    @property
    def machine_ids(self) -> list[int]:
        return [self.machine.pk, *(need.machine_id for need in self.step.needs.all() if self.remaining)]


class UnderWay:
    def __init__(self, machines: Iterable[Machine], clock: Clock, zone: ZoneInfo) -> None:
        self.machines = {machine.pk: machine for machine in machines}
        self.clock, self.zone = clock, zone
        self.notices: list[str] = []

    def documents(self, orders: Sequence[Lots]) -> list[Document]:
        begun = [(lots, lot, route) for lots in orders for lot in sorted(lots.reports) if (route := lots.route_of(lot))]
        holders = self._holders([claim for lot in begun if (claim := self._claim(*lot))])
        return [
            *(self._document(lots, lot, route, holders.get((lots.order.pk, lot))) for lots, lot, route in begun),
            *(_left_out(lots, lot) for lots in orders for lot in lots.surplus),
        ]

    def _document(self, lots: Lots, lot: int, route: Route, claim: _Claim | None) -> Document:
        steps = list(route.steps.all())
        done = [steps.index(step) for step in lots.steps_done(lot) if not (claim and step == claim.step)]
        document: Document = {"order": lots.order.reference, "lot": lot, "route": route.position, "done": done}
        if claim:
            place = {"step": steps.index(claim.step), "machine": claim.machine.code, "unit": claim.report.unit}
            document["on"] = place | {"remaining": claim.remaining}
        elif len(done) < len(steps):
            document["ready"] = self._ready(lots.reports[lot], steps)
        return document

    def _holders(self, claims: list[_Claim]) -> dict[tuple[int, int], _Claim]:
        """By order and lot. Where too many claim a unit or a crew, the lot that is running or came last has it."""
        claims.sort(key=lambda claim: _recency(claim.report), reverse=True)
        holders, units, used = {}, set(), Counter[int]()
        for claim in claims:
            report = claim.report
            full = [self.machines[pk] for pk in claim.machine_ids if used[pk] >= self.machines[pk].capacity]
            if not full and (claim.machine.pk, report.unit) not in units:
                holders[report.order_id, report.lot] = claim
                units.add((claim.machine.pk, report.unit))
                used.update(claim.machine_ids)
            elif report.state == ProgressState.STARTED:
                self._plan_anew(report, f"while {(full or [claim.machine])[0]} is busy with other work")
        return holders

    def _claim(self, lots: Lots, lot: int, route: Route) -> _Claim | None:
        report = max(lots.reports[lot].values(), key=_recency)
        running, machine = report.state == ProgressState.STARTED, self.machines.get(report.machine_id or 0)
        step = next((step for step in route.steps.all() if step.number == report.step_number), None)
        if not (step and machine and report.unit < machine.capacity and _options_on(step, machine)):
            if running:
                self._plan_anew(report, "where its route no longer goes")
        elif running or (machine.blocking and not lots.is_finished(lot)):
            return _Claim(report, step, machine, self._remaining(report, step, machine))
        return None

    def _plan_anew(self, report: Progress, reason: str) -> None:
        self.notices.append(f"{report} is marked as started {reason}, and is planned anew.")

    def _ready(self, reports: dict[int, Progress], steps: list[Step]) -> int:
        ticks = [self.clock.ceil(report.ready_at) for report in reports.values() if report.ready_at]
        for step in steps:
            if (report := reports.get(step.number)) and report.finished_at:
                ticks.append(self.clock.ceil(report.finished_at + timedelta(seconds=float(step.wait_seconds))))
        return max([0, *ticks])

    def _remaining(self, report: Progress, step: Step, machine: Machine) -> int:
        """Working ticks left. A step that should have ended but is not reported done is about to end."""
        if report.state == ProgressState.DONE or report.remaining_seconds == 0:
            return 0
        if report.remaining_seconds is not None and report.remaining_at:
            seconds, since = Fraction(report.remaining_seconds), report.remaining_at
        else:
            [option] = _options_on(step, machine)
            seconds = Fraction(option.duration_seconds) + Fraction(option.per_piece_seconds) * report.quantity
            since = _reported_at(report)
        machines = [machine, *(self.machines[need.machine_id] for need in step.needs.all())]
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


def _recency(report: Progress) -> tuple[bool, bool, datetime, int]:
    started, done = report.state == ProgressState.STARTED, report.state == ProgressState.DONE
    return started, done, _reported_at(report), report.step_number


def _options_on(step: Step, machine: Machine) -> list[StepOption]:
    return [option for option in step.options.all() if option.machine_id == machine.pk]


def _left_out(lots: Lots, lot: int) -> Document:
    """A problem leaves a lot out by calling all of its steps done."""
    return {"order": lots.order.reference, "lot": lot, "done": list(range(len(lots.routes()[0].steps.all())))}


def families_set_up(machines: Iterable[Machine]) -> dict[str, str]:
    """The family of the lot that each machine finished last, unless its `last_family` was entered since."""
    reports = Progress.objects.filter(
        machine__in=[machine for machine in machines if machine.changeovers.all()], finished_at__isnull=False
    )
    latest = reports.order_by("machine_id", "-finished_at", "-id").distinct("machine_id")
    return {
        machine.code: report.order.job_type.setup_family
        for report in latest.select_related("machine", "order__job_type")
        if (machine := report.machine) and report.updated_at >= (machine.last_family_at or report.updated_at)
    }
