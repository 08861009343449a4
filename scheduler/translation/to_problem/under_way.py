"""Shop-floor reports as a problem's `started` lots."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

from scheduler.instants import TickGrid
from scheduler.operation_names import operation_label
from scheduler.translation import snapshot
from scheduler.translation.run_context import Document
from scheduler.translation.to_problem.master_data import stop_spans, whole_ticks
from solvers.model.clock import Clock

LONGEST_LOOK_BACK = timedelta(days=366)


class _Occupant(NamedTuple):
    """A lot on a unit: running a step, or finished with it on a blocking machine."""

    order: str
    lot: int
    report: snapshot.Report
    step: snapshot.Step
    machine: str
    remaining: int


def started_documents(
    plant: snapshot.Plant, orders: Sequence[snapshot.Order], grid: TickGrid
) -> tuple[list[Document], list[str]]:
    """The `started` entries, and notices about reports that cannot be true any more."""
    begun = [(order, lot) for order in orders for lot in order.begun_lots]
    notices = []
    occupants = []
    for order, lot in begun:
        report = max(lot.reports, key=_recency)
        step = next((step for step in lot.route.steps if step.number == report.step_number), None)
        machine = plant.machine_named.get(report.machine or "")
        if not (step and machine and report.unit < machine.capacity and step.option_on(machine.code)):
            if report.state == "started":
                notices.append(_planned_anew(order.reference, lot.number, report, "where its route no longer goes"))
        elif report.state == "started" or (machine.blocking and not lot.is_finished):
            remaining = _remaining(plant, grid, report, step, machine)
            occupants.append(_Occupant(order.reference, lot.number, report, step, machine.code, remaining))

    # Where too many claim a unit or a crew, the lot that is running or came last has it.
    placed = {}
    units = set()
    used = Counter[str]()
    for occupant in sorted(occupants, key=lambda occupant: _recency(occupant.report), reverse=True):
        machines = [occupant.machine, *(occupant.step.needs if occupant.remaining else ())]
        full = [code for code in machines if used[code] >= plant.machine_named[code].capacity]
        if not full and (occupant.machine, occupant.report.unit) not in units:
            placed[occupant.order, occupant.lot] = occupant
            units.add((occupant.machine, occupant.report.unit))
            used.update(machines)
        elif occupant.report.state == "started":
            reason = f"while {(full or machines)[0]} is busy with other work"
            notices.append(_planned_anew(occupant.order, occupant.lot, occupant.report, reason))

    documents = [_document(order, lot, placed.get((order.reference, lot.number)), grid) for order, lot in begun]
    documents += [_left_out(order, lot) for order in orders for lot in order.surplus_lots]
    return documents, notices


def _planned_anew(order: str, lot: int, report: snapshot.Report, reason: str) -> str:
    return f"{operation_label(order, lot, report.step_number)} is marked as started {reason}, and is planned anew."


def _document(order: snapshot.Order, lot: snapshot.BegunLot, occupant: _Occupant | None, grid: TickGrid) -> Document:
    steps = lot.route.steps
    current = occupant.step if occupant else None
    done = [index for index, step in enumerate(steps) if step.number in lot.done and step != current]
    document: Document = {"order": order.reference, "lot": lot.number, "route": lot.route.position, "done": done}
    if occupant:
        document["on"] = {
            "step": steps.index(occupant.step),
            "machine": occupant.machine,
            "unit": occupant.report.unit,
            "remaining": occupant.remaining,
        }
    elif len(done) < len(steps):
        document["ready"] = _ready(lot, grid)
    return document


def _ready(lot: snapshot.BegunLot, grid: TickGrid) -> int:
    waits = {step.number: timedelta(seconds=float(step.wait_seconds)) for step in lot.route.steps}
    ticks = [0]
    for report in lot.reports:
        if report.ready_at:
            ticks.append(grid.ceil(report.ready_at))
        if report.finished_at and report.step_number in waits:
            ticks.append(grid.ceil(report.finished_at + waits[report.step_number]))
    return max(ticks)


def _remaining(
    plant: snapshot.Plant, grid: TickGrid, report: snapshot.Report, step: snapshot.Step, machine: snapshot.Machine
) -> int:
    """Working ticks left. A step that should have ended but is not reported done is about to end."""
    option = step.option_on(machine.code)
    if option is None or report.state == "done" or report.remaining_seconds == 0:
        return 0
    if report.remaining_seconds is not None and report.remaining_at:
        seconds = Fraction(report.remaining_seconds)
        since = report.remaining_at
    else:
        treated = Fraction(min(report.quantity, step.quantity or report.quantity))
        seconds = Fraction(option.duration_seconds) + Fraction(option.per_piece_seconds) * treated
        since = _reported_at(report)
    worked = _open_seconds(plant, [machine.code, *step.needs], since, grid.start)
    return max(min(1, whole_ticks(seconds, 1)), whole_ticks(seconds - worked, grid.tick_seconds))


def _open_seconds(plant: snapshot.Plant, machines: Sequence[str], start: datetime, end: datetime) -> int:
    """For how long all of these machines were open together."""
    seconds = TickGrid(max(start, end - LONGEST_LOOK_BACK), 1)
    until = max(0, seconds.floor(end))
    closed = []
    for code in machines:
        machine = plant.machine_named[code]
        closed += stop_spans(machine, seconds)
        if machine.timetable:
            closed += machine.timetable.closed(seconds, plant.zone, until)
    return Clock(closed).worked(0, until)


def _reported_at(report: snapshot.Report) -> datetime:
    return report.finished_at or report.started_at or report.updated_at


def _recency(report: snapshot.Report) -> tuple[bool, bool, datetime, int]:
    return report.state == "started", report.state == "done", _reported_at(report), report.step_number


def _left_out(order: snapshot.Order, lot: int) -> Document:
    """A problem leaves a lot out by calling all of its steps done."""
    return {"order": order.reference, "lot": lot, "done": list(range(len(order.job_type.routes[0].steps)))}
