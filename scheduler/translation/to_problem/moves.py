"""Moves on the board. A move is a pin that belongs to a schedule, and is let go once it cannot hold."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from scheduler.errors import Conflict
from scheduler.instants import TickGrid
from scheduler.translation import snapshot
from scheduler.translation.run_context import Document, MoveContext, RunContext
from scheduler.translation.to_problem.frozen_window import freeze_window
from scheduler.translation.to_problem.horizon import furthest_horizon
from scheduler.translation.to_problem.pins import CannotHold, PinnedWork
from scheduler.translation.to_problem.previous import REPAIR_ONLY, previous_document
from solvers.errors import InputError
from solvers.formats.documents import parse_problem
from solvers.problem import Pin, Problem
from solvers.result import Operation
from solvers.validation import validate

NO_LIMIT = 2**62  # The problem's size was checked when it was first stored.


class Plan(NamedTuple):
    """A run's stored documents. Work before tick `now` is past, and work before `frozen_until` stays in place."""

    problem: Document
    context: RunContext
    operations: Sequence[Operation]
    grid: TickGrid
    zone: ZoneInfo
    now: int
    frozen_until: int


class Moved(NamedTuple):
    document: Document
    problem: Problem  # Without `previous`, which is dear to read and changes no rule.
    context: RunContext


def moves_in(stored: Iterable[MoveContext]) -> tuple[snapshot.Pin, ...]:
    return tuple(
        snapshot.Pin(
            id=0,
            order=move["order"],
            lot=move["lot"],
            step_number=move["step_number"],
            route=move["route"],
            machine=move["machine"],
            start=datetime.fromisoformat(move["start"]) if move["start"] else None,
        )
        for move in stored
    )


def keep_moves(pinned: PinnedWork, moves: Iterable[snapshot.Pin]) -> list[str]:
    """Hold earlier moves where they were put. Returns a notice for each that has to be let go."""
    taken = {(pin.order, pin.lot, pin.step) for pin in pinned.fixed if pin.machine or pin.start is not None}
    notices = []
    for move in moves:
        operations = _operations_named(pinned, move)
        if not operations or operations & taken:
            continue  # It has begun or been pinned since, or its order is gone.
        try:
            _hold(pinned, move)
        except CannotHold as reason:
            notices.append(f"{move} was moved{pinned.place_of(move)}, but {reason}. It is no longer held there.")
    return notices


def with_move(plan: Plan, moved: Operation, move: snapshot.Pin) -> Moved:
    """The plan's problem with one operation held elsewhere, to be repaired. Raises Conflict if it cannot hold."""
    document = {key: part for key, part in plan.problem.items() if key not in ("fixed", "previous")}
    problem = parse_problem(document, max_operations=NO_LIMIT)
    context = plan.context.copy()
    earlier_moves = moves_in(context.pop("moves", []))
    pinned = PinnedWork(problem, context, plan.grid, plan.zone)
    try:
        _hold_own_pins(pinned, plan, moved, earlier_moves)
        keep_moves(pinned, (other for other in earlier_moves if str(other) != str(move)))
        _keep_out_of_the_past(pinned, plan, moved, move)
        _hold(pinned, replace(move, route=moved.route))
        context["pins"] = [pin.model_dump() for pin in pinned.fixed]
        if until := max(plan.now, plan.frozen_until):
            freeze_window(pinned, (operation for operation in plan.operations if operation != moved), until)
        document["fixed"] = pinned.documents()
        problem = _with_pins(problem, document["fixed"])
    except CannotHold as reason:
        raise Conflict(f"{move} cannot be moved{pinned.place_of(move)}: {reason}.") from None
    document["previous"] = previous_document(plan.operations, plan.grid) | {"tolerance": REPAIR_ONLY}
    return Moved(document, problem, context)


def _hold(pinned: PinnedWork, move: snapshot.Pin) -> None:
    move = replace(move, route=_route_for(pinned, move))
    if pinned.add_pin(move):
        note: MoveContext = {
            "order": move.order,
            "lot": move.lot,
            "step_number": move.step_number,
            "route": move.route or 0,
            "machine": move.machine or "",
            "start": move.start.isoformat() if move.start else None,
        }
        pinned.context.setdefault("moves", []).append(note)


def _operations_named(pinned: PinnedWork, move: snapshot.Pin) -> set[tuple[str, int, int]]:
    """The order, lot and step of a move's operation in each route that its lot may take, unless it has begun."""
    entry = pinned.work.get((move.order, move.lot))
    return {
        (move.order, move.lot, task.step)
        for path in (entry.paths if entry else ())
        for task in path.tasks
        if not task.running and pinned.step_numbers(move.order)[path.route][task.step] == move.step_number
    }


def _hold_own_pins(pinned: PinnedWork, plan: Plan, moved: Operation, moves: Iterable[snapshot.Pin]) -> None:
    """The pins that the plan had, without its moves and its frozen window."""
    fixed = plan.problem.get("fixed", [])
    if "pins" in plan.context:
        fixed = plan.context["pins"]
    elif plan.frozen_until:
        fixed = [pin for pin in fixed if pin.get("start") is None]
    left_out = {(moved.order, moved.lot, moved.step)}.union(*(_operations_named(pinned, move) for move in moves))
    for pin in sorted(map(Pin.model_validate, fixed), key=lambda pin: pin.start or 0):
        if (pin.order, pin.lot, pin.step) not in left_out:
            pinned.hold(pin)
        elif pin.route is not None and pin.machine is None:
            pinned.hold(Pin(order=pin.order, lot=pin.lot, step=pin.step, route=pin.route))


def _route_for(pinned: PinnedWork, move: snapshot.Pin) -> int:
    """The route that the lot had if that does the step on the machine, or else the first that does."""
    numbers = pinned.step_numbers(move.order)
    paths = sorted(pinned.work[move.order, move.lot].paths, key=lambda path: path.route != move.route)
    routes_by_machine: dict[str, int] = {}
    for path in paths:
        for task in path.tasks:
            if numbers[path.route][task.step] == move.step_number:
                for choice in task.choices:
                    routes_by_machine.setdefault(choice.machine, path.route)
    if move.machine not in routes_by_machine:
        raise CannotHold(f"only {' or '.join(routes_by_machine)} can do that step")
    return routes_by_machine[move.machine]


def _keep_out_of_the_past(pinned: PinnedWork, plan: Plan, moved: Operation, move: snapshot.Pin) -> None:
    """Neither the operation nor the steps of its lot that still lie ahead can be done before now."""
    if pinned.problem.running(moved.order, moved.lot, moved.step):
        raise CannotHold("it is already running")
    if move.start and plan.grid.ceil(move.start) < plan.now:
        raise CannotHold("that time has passed" if plan.now else "that is before this schedule starts")
    if move.start and plan.grid.ceil(move.start) > (plan.context["horizon"] or furthest_horizon(plan.grid)):
        raise CannotHold("that is far beyond the end of this schedule")
    key = moved.order, moved.lot
    past = {op.step for op in plan.operations if (op.order, op.lot) == key and op.start < plan.now}
    paths = []
    for path in pinned.work[key].paths:
        tasks = (
            task if task.step in past else task._replace(earliest=max(task.earliest, plan.now)) for task in path.tasks
        )
        paths.append(path._replace(tasks=tuple(tasks)))
    pinned.work[key] = pinned.work[key]._replace(paths=tuple(paths))


def _with_pins(problem: Problem, fixed: list[Document]) -> Problem:
    problem = problem.model_copy(update={"fixed": tuple(map(Pin.model_validate, fixed))})
    try:
        validate(problem, max_operations=NO_LIMIT)
    except InputError:
        raise CannotHold("it would not leave time for other work that is pinned or has been moved") from None
    return problem
