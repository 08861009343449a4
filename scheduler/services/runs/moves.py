"""Moving an operation on the board. A finished run never changes, so each move is a draft: its base, and edits."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from scheduler.errors import Conflict, Invalid
from scheduler.instants import show_instant
from scheduler.log_context import current_request_id
from scheduler.models import (
    Action,
    Change,
    Objective,
    Pin,
    Plant,
    Progress,
    ProgressState,
    Run,
    RunData,
    RunKind,
    RunMachine,
    RunMove,
    RunOperation,
    User,
    published_run,
)
from scheduler.models.runs import GRACE
from scheduler.operation_names import operation_key
from scheduler.packing import unpack
from scheduler.services.audit import writing
from scheduler.services.fields import MAX_COUNT, Code, Instant, Known, LongText, Schema, is_storable, validated
from scheduler.services.runs.later_stops import later_stops
from scheduler.services.runs.queueing import NewRun, enqueue, on_same_input
from scheduler.services.runs.searches.documents import problem_around, without_frozen_window
from scheduler.services.runs.staleness import moves_in_force, place_of
from scheduler.services.runs.stored import packed, stored_edits
from scheduler.translation.horizon import furthest_horizon
from scheduler.translation.notices import listed
from scheduler.translation.reading import Keys, horizon_of
from solvers import edits
from solvers.collector import collector_paused
from solvers.errors import ProblemError
from solvers.problem import Lot, Problem
from solvers.problem import Pin as ProblemPin
from solvers.replay.holding import hold


class Move(Schema):
    """Give a machine, a start or both."""

    key: Annotated[LongText, Field(description="The operation's, as in the run's operations.")]
    machine: Code | None = Field(None, description="Its present one, unless given.")
    start: Instant | None = Field(None, description="Rounded up to a tick. Left to the repair, unless given.")


class _CannotHold(Exception):
    pass


@collector_paused()
def move_operation(*, run: Run, user: User | None, **request: Any) -> Run:
    """Queue a run in which one operation is held elsewhere, and the rest of this run's schedule makes way for it.

    Takes the fields of `Move`. It works on the plant as `run` read it, so that nothing else changes on the board. Only
    the reports, the pins and the stops are today's.
    """
    asked = validated(Move, request, {"zone": run.zone})
    if asked.machine is None and asked.start is None:
        raise Invalid("Give a machine, a start or both.", field="machine")
    if not run.has_schedule:
        raise Conflict(f"{run} has no schedule to move work in.")
    if Objective(run.objective).is_cyclic or run.data.is_repeated:
        raise Conflict(f"Every cycle of {run} is alike, so none of its operations can be moved.")
    shown = operation_in(run, asked.key)
    row = RunOperation.objects.get(pk=shown.pk)  # With the labels of the run's problem.
    machine = _machine_in(run, asked.machine) if asked.machine else run.machines.get(code=row.machine_code)
    _check_floor(shown)

    move = RunMove(
        order_id=row.order_id,
        machine_id=machine.machine_id,
        step_key=row.step_key,
        order_reference=row.order_reference,
        lot=row.lot,
        step_number=row.step_number,
        machine_code=machine.code,
        start=asked.start and run.grid.instant(run.grid.ceil(asked.start)),
        author=user,
    )
    moves = list(run.moves.all())
    earlier = stored_edits(run)
    try:
        new_edits = _edits_for(run, row, move, earlier, moves)
    except _CannotHold as reason:
        place = f" to {asked.machine or shown.machine_code}" + (
            f" at {show_instant(move.start, run.zone)}" if move.start else ""
        )
        raise Conflict(f"{shown} cannot be moved{place}: {reason}.") from None
    for other in moves:
        other.held = other.held and other.key != move.key

    draft = on_same_input(run, kind=RunKind.MOVE, baseline=run, base_id=run.base_id or run.pk, moved_key=row.key)
    stopped = [edit.machines[0] for edit in new_edits if isinstance(edit, edits.Downtime)]
    notices = [f"It also plans around stops that were entered since: {listed(stopped)}."] if stopped else []
    data = RunData(problem={"edits": edits.dump_edits([*earlier, *new_edits])}, notices=run.data.notices + notices)
    return enqueue(NewRun(draft, data, [*moves, move]), user)


def _edits_for(
    run: Run, row: RunOperation, move: RunMove, earlier: list[edits.Edit], moves: list[RunMove]
) -> list[edits.Edit]:
    """What this move adds to the run's `earlier` edits, with itself last. It also sets the move's route."""
    if row.running:
        raise _CannotHold("it is already running")
    problem = _problem_around(run, row, earlier)
    lot, places = _places(problem, row)
    able = {
        position: place
        for position, place in places.items()
        if lot.routes[place[0]].steps[place[1]].option_on(move.machine_code)
    }
    if not able:
        raise _CannotHold(f"only {' or '.join(_able_machines(run, lot, places))} can do that step")
    move.route = row.route if row.route in able else next(iter(able))
    route, step = able[move.route]

    grid = run.grid
    now = max(0, grid.floor(run.present() - GRACE))
    start = grid.ceil(move.start) if move.start else None
    if start is not None and start < now:
        raise _CannotHold("that time has passed" if now else "that is before this schedule starts")
    if start is not None and start > (horizon_of(problem) or furthest_horizon(grid)):
        raise _CannotHold("that is far beyond the end of this schedule")

    let_go = {other.key for other in moves} - {other.key for other in moves if other.held} | {move.key}
    new: list[edits.Edit] = [*_unpinning(problem, let_go), *later_stops(run, problem)]
    held_there = edits.Move(
        order=lot.order.name, lot=lot.number, route=route, step=step, machine=move.machine_code, start=start
    )
    try:
        problem = edits.apply(problem, new)
    except ProblemError:
        raise _CannotHold("a stop that was entered since is in the way of pinned work. Replan first") from None
    _, refused = hold(problem, [ProblemPin(**held_there.model_dump(exclude={"kind"}))])
    if refused:
        raise _CannotHold(
            refused[0].words(lambda tick: show_instant(grid.instant(min(tick, grid.last_tick)), run.zone))
        )
    try:
        edits.apply(problem, [held_there])
    except ProblemError:
        raise _CannotHold("it would not leave time for other work that is pinned or has been moved") from None
    return [*new, held_there]


def _problem_around(run: Run, row: RunOperation, earlier: list[edits.Edit]) -> Problem:
    orders = {row.order_reference, *(edit.order for edit in earlier if isinstance(edit, edits.Move))}
    problem = problem_around(unpack(packed(run.base_id or run.pk, "problem")), orders)
    return edits.apply(without_frozen_window(problem), earlier)


def _places(problem: Problem, row: RunOperation) -> tuple[Lot, dict[int, tuple[int, int]]]:
    """The operation's lot, and the indexes of its route and step by the position of each route that has that step."""
    keys = Keys(problem)
    lot = keys.lot(problem.order_named[row.order_reference], row.lot)
    assert lot is not None
    places = keys.places(lot, row.step_key)
    has_begun = (lot.order.name, lot.number) in problem.started_lots
    return lot, {row.route: places[row.route]} if has_begun else places


def _able_machines(run: Run, lot: Lot, places: dict[int, tuple[int, int]]) -> list[str]:
    """By the codes that the run's pages show."""
    names = [option.machine for route, step in places.values() for option in lot.routes[route].steps[step].options]
    shown = dict(run.machines.labelled(run.follows_plant).filter(code__in=names).values_list("code", "shown_code"))
    return [shown[name] for name in dict.fromkeys(names)]


def _unpinning(problem: Problem, keys: set[str]) -> Iterator[edits.Unpin]:
    for pin in (pin for pin in problem.fixed if pin.reason == "move"):
        lot = problem.lot_of(pin.order, pin.lot)
        step = lot.routes[pin.route or 0].steps[pin.step]
        if operation_key(pin.order, lot.label, step.number or 0) in keys:
            yield edits.Unpin(order=pin.order, lot=pin.lot, step=pin.step)


def machines_for(run: Run, operation: RunOperation) -> list[str]:
    """The machines that can do an operation on its lot's present route."""
    row = RunOperation.objects.get(pk=operation.pk)
    lot, places = _places(_problem_around(run, row, stored_edits(run)), row)
    return _able_machines(run, lot, {row.route: places[row.route]})


def operation_in(run: Run, key: str) -> RunOperation:
    """By the labels that the run's pages show, or else by those of its day."""
    reference, *numbers = key.rsplit("/", 2)
    if (
        is_storable(key)
        and len(numbers) == 2
        and all(number.isdecimal() and len(number) < len(str(MAX_COUNT)) for number in numbers)
    ):
        lot, step_number = map(int, numbers)
        rows = run.operations.labelled(run.follows_plant).filter(lot=lot)
        order = run.plant.orders.filter(reference=reference).first() if run.follows_plant else None
        today = rows.filter(order=order, shown_step_number=step_number).first() if order else None
        if row := today or rows.filter(order_reference=reference, step_number=step_number).first():
            return row
    raise Invalid(f"{run} has no operation “{key}”.", field="key")


def _machine_in(run: Run, code: str) -> RunMachine:
    rows = run.machines.labelled(run.follows_plant).filter(person=None).values_list("code", "shown_code", "pk")
    ids = {then: pk for then, _, pk in rows} | {today: pk for _, today, pk in rows}
    try:
        return RunMachine.objects.only("code", "machine").get(pk=ids[Known("machine", ids).require(code)])
    except ValueError as error:
        raise Invalid(str(error), field="machine") from None


def _check_floor(row: RunOperation) -> None:
    """What has happened in the plant since the run was made binds the planner too."""
    its = {"order": row.order_id or 0, "lot": row.lot, "step_key": row.step_key}
    if report := Progress.objects.filter(**its).exclude(state=ProgressState.WAITING).first():
        raise Conflict(f"{row} cannot be moved: it is already {report.state}.")
    if Pin.objects.filter(**its).exclude(machine=None, unit=None, start=None).exists():
        raise Conflict(f"{row} cannot be moved: it is pinned. Change or remove its pin first.")


def published_moves(plant: Plant) -> list[RunMove]:
    """Those that the next replan will keep, with today's labels."""
    published = published_run(plant)
    return list(moves_in_force(published).select_related("author")) if published else []


def release_move(*, plant: Plant, order_id: int, lot: int, step_key: int, user: User | None) -> None:
    """Let the next replan place a moved operation freely. The published schedule stays as it is."""
    with writing(plant):
        same = {"order": order_id, "lot": lot, "step_key": step_key}
        published = published_run(plant)
        if published is None or (move := moves_in_force(published).filter(**same).first()) is None:
            raise Conflict("The published schedule no longer holds that move.")
        # Drafts have inherited it, and must not bring it back.
        RunMove.objects.filter(run__plant=plant, machine=move.machine_id, start=move.start, **same).update(held=False)
        Change.objects.create(
            plant=plant,
            kind="move",
            record_id=move.pk,
            label=f"{move} to {place_of(move, published)}",
            action=Action.DELETED,
            user=user,
            username=user.username if user else "",
            request_id=current_request_id(),
        )
