"""Correcting a report. A further report only adds news, where a correction replaces what was said."""

from collections.abc import Mapping
from datetime import datetime
from typing import Literal

from django.utils import timezone
from pydantic import Field

from scheduler.errors import Conflict, Invalid
from scheduler.models import Machine, Progress, User
from scheduler.services.fields import AmountOrZero, Code, Instant, Row, Schema, Seconds, row_of, validated
from scheduler.services.floor import transitions
from scheduler.services.floor.completion import rewriting
from scheduler.services.floor.progress import require_not_ahead, require_one_step_at_a_time
from scheduler.services.floor.transitions import DONE, STARTED
from scheduler.services.floor.undo import require_same_route
from scheduler.services.floor.units import Claim, Units
from scheduler.services.lots.begun import Lot


class CorrectionRow(Schema):
    """What is left out stays as it is."""

    state: Literal["started", "paused", "done"] | None = None
    machine: Code | None = None
    started_at: Instant | None = None
    finished_at: Instant | None = Field(None, description="Only for a step that is done. Null: now.")
    good_quantity: AmountOrZero | None = Field(None, description="Null: none so far or, if done, all but the scrap.")
    scrap_quantity: AmountOrZero | None = None
    remaining_seconds: Seconds | None = Field(None, description="Working time left now. Null: as its routing says.")


def correction_row(report: Progress) -> Row:
    """The correction that would change nothing."""
    machine = report.machine.code if report.machine else None
    state = report.state if report.has_begun else None
    good = report.good_quantity if report.good_counted else None
    return row_of(report, CorrectionRow, state=state, machine=machine, good_quantity=good)


def correct_progress(*, progress: Progress, data: object, user: User | None, version: int | None = None) -> Progress:
    with rewriting(progress, version, user) as (lots, lot, report):
        zone = lots.order.plant.zone
        old = correction_row(report)
        row = validated(CorrectionRow, old | dict(data) if isinstance(data, Mapping) else data, {"zone": zone})
        if row.state is None:
            raise Invalid("Say whether it is started, paused or done.", field="state")
        if report.step_key not in lot.steps:
            raise Conflict(f"The route has changed since {report} was reported, and no longer has that step.")
        if row.state != DONE:
            require_same_route(lot, report)
        for name in ("started_at", "finished_at"):
            if (at := getattr(row, name)) and at != old[name]:
                require_not_ahead(at, zone, field=name)

        before = transitions.fields_of(report)
        now = timezone.now()
        if row.machine != old["machine"]:
            report.machine = _machine(lot, report, row.machine)
            report.unit = 0
        _set_state(report, row, now)
        _set_counts(report, row, old, now)
        transitions.remember(report, before)
        if report.state == STARTED and (old["state"], old["machine"]) != (STARTED, row.machine):
            require_one_step_at_a_time(lot, report)
            if faults := Units(lots.order.plant, [lots]).grant([Claim(report, unit_given=False)]):
                raise Invalid(faults)
    return report


def _machine(lot: Lot, report: Progress, code: str | None) -> Machine:
    machines = {option.machine.code: option.machine for option in lot.steps[report.step_key].options.all()}
    if code is None or code not in machines:
        raise Invalid(f"Step {report.step_number} runs on {' or '.join(machines)}.", field="machine")
    return machines[code]


def _set_state(report: Progress, row: CorrectionRow, now: datetime) -> None:
    if row.state == DONE:
        end = row.finished_at or (None if report.is_done and not report.finished_at else now)
        if end and row.started_at and end < row.started_at:
            raise Invalid("The end must not come before the start.", field="finished_at")
        if row.remaining_seconds not in (None, report.remaining_seconds):
            raise Invalid("A step that is done has no work left.", field="remaining_seconds")
        if end and end != report.finished_at:
            transitions.finish(report, end)
            report.end_inferred = False
        report.started_at = row.started_at
        return

    if row.finished_at not in (None, report.finished_at):
        raise Invalid("Only a step that is done has an end.", field="finished_at")
    if report.machine is None:
        raise Invalid("Say on which machine.", field="machine")
    start = report.started_at = row.started_at or report.finished_at or now
    transitions.reopen(report)
    transitions.start_or_pause(report, row.state or STARTED, max(now, start))
    if row.remaining_seconds != report.remaining_seconds:
        report.remaining_seconds = row.remaining_seconds
        report.remaining_at = None if row.remaining_seconds is None else now


def _set_counts(report: Progress, row: CorrectionRow, old: Row, now: datetime) -> None:
    report.good_counted = row.good_quantity is not None
    report.good_quantity = row.good_quantity or 0
    report.scrap_quantity = row.scrap_quantity or 0
    if (row.good_quantity, report.scrap_quantity) != (old["good_quantity"], old["scrap_quantity"]):
        report.counted_at = now
