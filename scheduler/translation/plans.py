"""What a problem keeps of earlier decisions: the planner's pins, moves on the board, and the plan to stay near.

Pins come first. Moves, and then the frozen window, take the room that pins leave.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from scheduler.instants import DAY, show_instant
from scheduler.operation_names import operation_label
from scheduler.translation import snapshots
from scheduler.translation.notices import listed
from scheduler.translation.reading import Keys, grid_of, label_of, matched_operations, zone_of
from solvers.edits import staying_near
from solvers.model.clock import Span
from solvers.problem import Lot, Pin, Problem, Step
from solvers.replay.freezing import freeze
from solvers.replay.holding import Refusal, hold
from solvers.result import Operation, Stint


class Kept(NamedTuple):
    problem: Problem
    broken_pins: dict[int, str]  # Why each cannot hold, by the pin's id.
    notices: list[str]


def with_earlier_decisions(
    problem: Problem,
    *,
    pins: Sequence[snapshots.Pin],
    moves: Sequence[snapshots.Pin],
    plan: Sequence[snapshots.Planned],
    frozen_until: int,
    down: Mapping[str, Span],
    afresh: bool,
) -> Kept:
    """Planned work that starts before the tick `frozen_until` stays. The rest is `previous`, unless `afresh`.

    `down` has the span that is assumed for each machine that is down until further notice.
    """
    keys = Keys(problem)
    start = grid_of(problem).start
    pins = sorted(pins, key=lambda pin: (pin.start or start, pin.step_number or 0, pin.id))
    problem, broken = _with_pins(problem, keys, pins, "pin")
    broken_pins = {pin.id: f"{label} is pinned{place}, but {why}." for pin, label, place, why in broken}

    pinned = {pin.operation for pin in pins if pin.id not in broken_pins and (pin.machine_id or pin.start)}
    problem, let_go = _with_pins(problem, keys, [move for move in moves if move.operation not in pinned], "move")
    notices = [f"{label} was moved{place}, but {why}. It is no longer held there." for _, label, place, why in let_go]

    matched = matched_operations(keys, plan)
    if frozen_until and matched:
        frozen, released = freeze(problem, [operation for operation, _ in matched], frozen_until)
        problem = problem.replace(fixed=(*problem.fixed, *frozen))
        if labels := [label_of(problem, *operation[:4]) for operation in released]:
            notices.append(f"These no longer fit their place in the frozen window: {listed(labels)}.")
    if matched and not afresh:
        staying = [pair for pair in matched if not _should_leave(problem, pair[0], down)] if down else matched
        problem = _staying_near(keys, problem, staying)
    return Kept(problem, broken_pins, notices)


def _with_pins(
    problem: Problem, keys: Keys, stored: Sequence[snapshots.Pin], reason: str
) -> tuple[Problem, list[tuple[snapshots.Pin, str, str, str]]]:
    """Also returns each pin that cannot hold, with words for its operation, its place and the reason."""
    if not stored:
        return problem, []
    grid = grid_of(problem)
    zone = zone_of(problem)
    found = [(pin, answer) for pin in stored if (answer := _in_problem(keys, pin, reason))]
    wanted = [(pin, answer) for pin, answer in found if isinstance(answer, Pin)]
    kept, refused = hold(problem, [answer for _, answer in wanted])
    failures = [(pin, answer) for pin, answer in found if isinstance(answer, Refusal)]
    failures += ((wanted[index][0], refusal) for index, refusal in refused.items())

    broken = []
    for pin, refusal in failures:
        label = operation_label(keys.orders[pin.order_id].name, pin.lot, _step_number(keys, pin))
        place = f" to {keys.machines[pin.machine_id]}" if pin.machine_id in keys.machines else ""
        place += f" at {show_instant(pin.start, zone)}" if pin.start else ""
        why = refusal.words(lambda tick: show_instant(grid.instant(min(tick, grid.last_tick)), zone))
        broken.append((pin, label, place, why))
    return problem.replace(fixed=(*problem.fixed, *kept)), broken


def _step_number(keys: Keys, pin: snapshots.Pin) -> int:
    if lot := keys.lot(keys.orders[pin.order_id], pin.lot):
        for route, step in keys.places(lot, pin.step_key).values():
            return lot.routes[route].steps[step].number or 0
    return pin.step_number or pin.step_key


def _in_problem(keys: Keys, pin: snapshots.Pin, reason: str) -> Pin | Refusal | None:
    """None if the pin is moot: its order is not planned, or its work has begun. So is a move of a lost step."""
    problem = keys.problem
    order = keys.orders.get(pin.order_id)
    if order is None or order.source.get("held"):
        return None
    lot = keys.lot(order, pin.lot)
    if lot is None:
        is_beyond = pin.lot > problem.lot_of(order.name, order.lot_count - 1).label
        return Refusal("the order has no such lot") if is_beyond and reason == "pin" else None

    places = keys.places(lot, pin.step_key)
    started = problem.started_lots.get((order.name, lot.number))
    if pin.route is not None and not started and reason == "pin":
        places = {position: place for position, place in places.items() if position == pin.route}
    if not places:
        return Refusal("its route has no such step") if reason == "pin" else None
    machine = None if pin.machine_id is None else keys.machines.get(pin.machine_id)
    if pin.machine_id is not None and machine is None:
        return Refusal("that machine is gone")
    route, step = _best_place(lot, places, pin.route, machine)
    if started and (step in started.done or problem.running(order.name, lot.number, step)):
        return None

    start = grid_of(problem).ceil(pin.start) if pin.start else None
    if start is not None and start < 0:
        return Refusal("that time has passed")
    # A pin that names no route binds the step with this index in every route, so that must be the same step in each.
    is_alike = all(other.steps[step].key == pin.step_key for other in lot.routes if step < len(other.steps))
    held_route = None if pin.route is None and is_alike else route
    place = {"route": held_route, "machine": machine, "unit": pin.unit, "start": start, "reason": reason}
    return Pin.model_validate({"order": order.name, "lot": lot.number, "step": step, **place})


def _best_place(
    lot: Lot, places: Mapping[int, tuple[int, int]], position: int | None, machine: str | None
) -> tuple[int, int]:
    """The route at this position if that does the step on the machine, or else the first that does."""

    def rank(candidate: int) -> tuple[bool, bool]:
        route, step = places[candidate]
        return machine is None or lot.routes[route].steps[step].option_on(machine) is not None, candidate == position

    return places[max(places, key=rank)]


def _should_leave(problem: Problem, op: Operation, down: Mapping[str, Span]) -> bool:
    """Nobody knows when its machine is back, so work that another could do is placed anew, even if it is not late."""
    if op.machine not in down:
        return False
    since, back = down[op.machine]
    is_in_the_way = op.start < back and (since < op.end or since <= 0)
    return is_in_the_way and any(option.machine not in down for option in problem.step_of(*op[:4]).options)


def _staying_near(keys: Keys, problem: Problem, matched: Sequence[tuple[Operation, snapshots.Planned]]) -> Problem:
    """The shop has prepared for a day from its next start, so on a Friday night that is Monday's work."""
    grid = grid_of(problem)
    next_start = min((operation.start for operation, _ in matched if operation.start >= 0), default=0)

    def with_people(op: Operation, ids: Sequence[int]) -> Operation:
        people = tuple(keys.people[person] for person in ids if person in keys.people)
        return op._replace(stints=(Stint(op.start, op.end, people),))

    operations = (with_people(op, row.people) if row.people else op for op, row in matched)
    return staying_near(problem, operations, horizon=next_start + grid.ceil(grid.start + DAY))


def planned_of(problem: Problem, operations: Iterable[Operation]) -> list[snapshots.Planned]:
    """A schedule by ids and in real time, as another run can start from it."""
    grid = grid_of(problem)
    machines = problem.machine_named
    origin, tick = grid.unix(0), grid.tick_seconds

    @cache
    def of_lot(order: str, number: int, route: int) -> tuple[int | None, int, int, tuple[Step, ...]]:
        lot = problem.lot_of(order, number)
        return lot.order.key, lot.label, lot.routes[route].position or 0, lot.routes[route].steps

    rows = []
    for op in operations:
        order_id, lot, route, steps = of_lot(*op[:3])
        people = [machines[name].key or 0 for name in op.stints[0].people] if op.stints else ()
        place = steps[op.step].key or 0, machines[op.machine].key, op.unit
        times = origin + op.start * tick, origin + op.end * tick, origin + op.leave * tick
        rows.append(snapshots.Planned(order_id, lot, route, *place, *times, op.order, people, op.turn_lag * tick))
    return rows
