"""Moving an operation on the board. A finished run never changes, so each move is a new run that revises it."""

from typing import Annotated, Any

from pydantic import Field

from scheduler.errors import Conflict, Invalid
from scheduler.instants import TickGrid
from scheduler.models import Objective, Pin, Progress, ProgressState, Run, RunData, RunOperation, User
from scheduler.models.runs import GRACE
from scheduler.services.audit import writing
from scheduler.services.fields import MAX_COUNT, Code, Instant, Known, LongText, Schema, is_storable, validated
from scheduler.services.runs.queueing import SolverSettings, enqueue, on_same_input
from scheduler.services.runs.stored import stored_problem
from scheduler.translation import snapshot
from scheduler.translation.to_problem.master_data import whole_ticks
from scheduler.translation.to_problem.moves import Plan, with_move
from solvers.formats.documents import parse_result
from solvers.result import Operation
from solvers.shop.timeline import step_of

# The repair's time limit. Reading a large plant in and checking its schedules takes most of the second part.
REPAIR_SECONDS = 0.13
REPAIR_SECONDS_AN_OPERATION = 6e-5


class Move(Schema):
    """Give a machine, a start or both."""

    key: Annotated[LongText, Field(description="The operation's, as in the run's operations.")]
    machine: Code | None = Field(None, description="Its present one, unless given.")
    start: Instant | None = Field(None, description="Rounded up to a tick. Left to the repair, unless given.")


def move_operation(*, run: Run, user: User | None, **request: Any) -> Run:
    """Queue a run in which one operation is held elsewhere, and the rest of this run's schedule makes way for it.

    Takes the fields of `Move`. It works on the plant as `run` read it, so that nothing else changes on the board.
    """
    asked = validated(Move, request, {"zone": run.zone})
    if asked.machine is None and asked.start is None:
        raise Invalid("Give a machine, a start or both.", field="machine")
    if not run.has_schedule:
        raise Conflict(f"{run} has no schedule to move work in.")
    if Objective(run.objective).is_cyclic or "repeat" in run.data.problem:
        raise Conflict(f"Every cycle of {run} is alike, so none of its operations can be moved.")
    row = operation_in(run, asked.key)
    _check_machine(run, asked.machine)
    _check_floor(run, row)

    plan = _plan(run)
    move = snapshot.Pin(
        id=0,
        order=row.order_reference,
        lot=row.lot,
        step_number=row.step_number,
        machine=asked.machine or row.machine_code,
        start=asked.start and plan.grid.instant(plan.grid.ceil(asked.start)),
    )
    moved = with_move(plan, plan.operations[row.sequence], move)
    draft = on_same_input(run, kind="move", baseline=run, moved_key=row.key)
    data = RunData(problem=moved.document, context=moved.context, notices=run.data.notices)
    seconds = round(REPAIR_SECONDS + REPAIR_SECONDS_AN_OPERATION * len(plan.operations), 2)
    with writing(run.plant):
        return enqueue(draft, data, moved.problem, SolverSettings(time_limit=seconds), user)


def machines_for(run: Run, operation: RunOperation) -> list[str]:
    """The machines that can do an operation on its lot's present route."""
    step = step_of(stored_problem(run), _operations(run)[operation.sequence])
    return [option.machine for option in step.options]


def operation_in(run: Run, key: str) -> RunOperation:
    reference, *numbers = key.rsplit("/", 2)
    if (
        is_storable(key)
        and len(numbers) == 2
        and all(number.isdecimal() and len(number) < len(str(MAX_COUNT)) for number in numbers)
    ):
        lot, step_number = map(int, numbers)
        if row := run.operations.filter(order_reference=reference, lot=lot, step_number=step_number).first():
            return row
    raise Invalid(f"{run} has no operation “{key}”.", field="key")


def _check_machine(run: Run, code: str | None) -> None:
    try:
        if code is not None:
            Known("machine", run.data.context["machines"]).require(code)
    except ValueError as error:
        raise Invalid(str(error), field="machine") from None


def _check_floor(run: Run, row: RunOperation) -> None:
    """What has happened in the plant since the run was made binds the planner too."""
    its = {
        "order__plant": run.plant_id,
        "order__reference": row.order_reference,
        "lot": row.lot,
        "step_number": row.step_number,
    }
    if report := Progress.objects.filter(**its).exclude(state=ProgressState.WAITING).first():
        raise Conflict(f"{row} cannot be moved: it is already {report.state}.")
    if Pin.objects.filter(**its).exclude(machine=None, unit=None, start=None).exists():
        raise Conflict(f"{row} cannot be moved: it is pinned. Change or remove its pin first.")


def _operations(run: Run) -> tuple[Operation, ...]:
    return parse_result(run.data.result or {}).operations


def _plan(run: Run) -> Plan:
    grid = TickGrid(run.start, run.tick_seconds)
    return Plan(
        problem=run.data.problem,
        context=run.data.context,
        operations=_operations(run),
        grid=grid,
        zone=run.zone,
        now=max(0, grid.floor(run.present() - GRACE)),
        frozen_until=whole_ticks(run.frozen_minutes * 60, run.tick_seconds),
    )
