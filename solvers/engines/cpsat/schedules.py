"""Between solutions of the model and schedules."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import count

from ortools.sat.python.cp_model import IntVar, LinearExprT

from solvers.engines.cpsat.lots import identical_lots
from solvers.engines.cpsat.model import Activity, Model, UnitSlot
from solvers.problem import Problem
from solvers.result import Operation

LotKey = tuple[str, int]


def read_schedule(model: Model, value: Callable[[LinearExprT], int]) -> list[Operation]:
    """In firing order. Without turns, steps of zero ticks go first within their tick."""
    slots = [
        slot
        for activity in model.activities()
        for slot in (*activity.slots, *activity.follower_slots)
        if value(slot.chosen)
    ]
    times = {slot: (value(slot.activity.start), value(slot.activity.end)) for slot in slots}
    slots.sort(key=lambda slot: value(slot.activity.turn) if model.turns else times[slot])
    operations = []
    next_start: dict[LotKey, int] = {}
    for slot in reversed(slots):
        activity = slot.activity
        start, end = times[slot]
        lot = _lot_of(activity)
        leave = next_start.get(lot, end) if slot.blocks else end
        next_start[lot] = start
        operations.append(Operation(*lot, activity.path.route, activity.task.step, slot.machine, 0, start, end, leave))
    leaders = [next((leader for leader, joins in slot.leaders if value(joins)), slot) for slot in slots]
    return _with_units(model.problem, leaders, operations[::-1])


def _with_units(problem: Problem, slots: Sequence[UnitSlot], operations: Sequence[Operation]) -> list[Operation]:
    """Where the model only counted units, each slot takes the first that is empty at its turn.

    All operations of a batch come with their leader's slot.
    """
    last_of_lot = {operation[:2]: operation for operation in operations}
    # None stands for a unit that is held until further notice.
    free_from: dict[tuple[str, int], int | None] = defaultdict(int)
    for started in problem.started:
        free_from.update({(on.machine, on.unit): None for on in started.on})
    held: dict[LotKey, Operation] = {}
    units: dict[UnitSlot, int] = {}
    placed = []
    for slot, operation in zip(slots, operations, strict=True):
        lot = operation[:2]
        if previous := held.pop(lot, None):
            free_from[previous.machine, previous.unit] = previous.leave
        is_held = slot.blocks and operation is not last_of_lot[lot]
        if slot not in units:
            unit = slot.activity.task.unit if slot.unit is None else slot.unit
            units[slot] = _first_empty_unit(free_from, operation) if unit is None else unit
            free_from[operation.machine, units[slot]] = None if is_held else operation.leave
        placed.append(operation._replace(unit=units[slot]))
        if is_held:
            held[lot] = placed[-1]
    return placed


def _first_empty_unit(free_from: dict[tuple[str, int], int | None], operation: Operation) -> int:
    times = ((unit, free_from[operation.machine, unit]) for unit in count())
    return next(unit for unit, time in times if time is not None and time <= operation.start)


def add_hints(model: Model, operations: Sequence[Operation]) -> None:
    """Suggest the times, machines and turns of a schedule. The other variables follow from those."""
    placed = {}
    turn = 0
    for operation in operations:
        if not model.problem.running(operation.order, operation.lot, operation.step):
            turn = max(turn + 1, model.turns * operation.start)
        placed[operation[:4]] = operation, turn
    stand_ins = _stand_ins(model, {key: operation.start for key, (operation, _) in placed.items()})
    hints: dict[int, int] = {}
    for activity in model.activities():
        lot = _lot_of(activity)
        if found := placed.get((*stand_ins.get(lot, lot), activity.path.route, activity.task.step)):
            hints |= _hints_for(model, activity, *found)
    set_hints(model, list(hints), list(hints.values()))


def _hints_for(model: Model, activity: Activity, operation: Operation, turn: int) -> dict[int, int]:
    """Values by the index of their variable. Which step leads a batch is left open."""
    hints = {activity.start.index: operation.start}
    if isinstance(activity.end, IntVar):
        hints[activity.end.index] = operation.end
    if isinstance(activity.turn, IntVar) and not activity.task.running:
        hints[activity.turn.index] = turn
    for slot in (*activity.slots, *activity.follower_slots):
        is_taken = slot.machine == operation.machine and slot.unit in (None, operation.unit)
        if not (is_taken and slot.machine in model.problem.batch_machines):
            hints[slot.chosen.index] = int(is_taken)
    return hints


def set_hints(model: Model, variables: Sequence[int], values: Sequence[int]) -> None:
    model.cp.clear_hints()
    model.cp.proto.solution_hint.vars.extend(variables)
    model.cp.proto.solution_hint.values.extend(values)


def _stand_ins(model: Model, starts: dict[tuple[str, int, int, int], int]) -> dict[LotKey, LotKey]:
    """The model starts identical lots by number, so each takes the place of the one that starts in its position."""
    stand_ins: dict[LotKey, LotKey] = {}
    for group in identical_lots(model):
        lots = [_lot_of(route[0]) for route in group]
        first = group[0][0]
        by_start = sorted((starts[*lot, first.path.route, first.task.step], lot) for lot in lots)
        stand_ins.update(zip(lots, (lot for _, lot in by_start), strict=True))
    return stand_ins


def _lot_of(activity: Activity) -> LotKey:
    return activity.work.lot.order.name, activity.work.lot.number
