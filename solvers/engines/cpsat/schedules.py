"""Between solutions of the model and schedules."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import count

from ortools.sat.python.cp_model import IntVar, LinearExprT

from solvers.engines.cpsat.lots import identical_lots
from solvers.engines.cpsat.model import Activity, Model, Slot
from solvers.problem import Problem
from solvers.result import Operation

LotKey = tuple[str, int]


def read_schedule(model: Model, value: Callable[[LinearExprT], int]) -> list[Operation]:
    """In firing order. Without turns, steps of zero ticks go first within their tick."""
    slots = [slot for activity in model.activities() for slot in activity.slots if value(slot.chosen)]
    times = {slot: (value(slot.activity.start), value(slot.activity.end)) for slot in slots}
    slots.sort(key=lambda slot: value(slot.activity.turn) if model.turns else times[slot])
    operations = []
    next_start: dict[LotKey, int] = {}
    for slot in reversed(slots):
        activity, (start, end) = slot.activity, times[slot]
        lot = _lot_of(activity)
        leave = next_start.get(lot, end) if slot.blocks else end
        next_start[lot] = start
        operations.append(Operation(*lot, activity.path.route, activity.task.step, slot.machine, 0, start, end, leave))
    return _with_units(model.problem, slots, operations[::-1])


def _with_units(problem: Problem, slots: Sequence[Slot], operations: Sequence[Operation]) -> list[Operation]:
    """Where the model only counted units, each operation takes the first that is empty at its turn."""
    last = {operation[:2]: operation for operation in operations}
    free_from = defaultdict(int, {(on.machine, on.unit): None for s in problem.started for on in s.running})
    held: dict[LotKey, Operation] = {}
    placed = []
    for slot, operation in zip(slots, operations, strict=True):
        lot, machine = operation[:2], operation.machine
        if previous := held.pop(lot, None):
            free_from[previous.machine, previous.unit] = previous.leave
        unit = slot.activity.task.unit if slot.unit is None else slot.unit
        if unit is None:
            times = ((unit, free_from[machine, unit]) for unit in count())
            unit = next(unit for unit, time in times if time is not None and time <= operation.start)
        placed.append(operation._replace(unit=unit))
        is_held = slot.blocks and operation is not last[lot]
        free_from[machine, unit] = None if is_held else operation.leave
        if is_held:
            held[lot] = placed[-1]
    return placed


def add_hints(model: Model, operations: Sequence[Operation]) -> None:
    """Suggest the starts, machines and turns of a schedule. The other variables follow from those."""
    placed, turn = {}, 0
    for operation in operations:
        if not model.problem.running(operation.order, operation.lot, operation.step):
            turn = max(turn + 1, model.turns * operation.start)
        placed[operation[:4]] = operation, turn
    hints, stand_ins = {}, _stand_ins(model, {key: operation.start for key, (operation, _) in placed.items()})
    for activity in model.activities():
        lot = _lot_of(activity)
        if found := placed.get((*stand_ins.get(lot, lot), activity.path.route, activity.task.step)):
            operation, turn = found
            hints[activity.start.index] = operation.start
            for slot in activity.slots:
                hints[slot.chosen.index] = int(
                    slot.machine == operation.machine and slot.unit in (None, operation.unit)
                )
            if isinstance(activity.turn, IntVar) and not activity.task.running:
                hints[activity.turn.index] = turn
    set_hints(model, list(hints), list(hints.values()))


def set_hints(model: Model, variables: Sequence[int], values: Sequence[int]) -> None:
    model.cp.clear_hints()
    model.cp.proto.solution_hint.vars.extend(variables)
    model.cp.proto.solution_hint.values.extend(values)


def _stand_ins(model: Model, starts: dict[tuple[str, int, int, int], int]) -> dict[LotKey, LotKey]:
    """The model starts identical lots by number, so each takes the place of the one that starts in its position."""
    stand_ins: dict[LotKey, LotKey] = {}
    for group in identical_lots(model):
        lots, first = [_lot_of(route[0]) for route in group], group[0][0]
        by_start = sorted((starts[*lot, first.path.route, first.task.step], lot) for lot in lots)
        stand_ins.update(zip(lots, (lot for _, lot in by_start), strict=True))
    return stand_ins


def _lot_of(activity: Activity) -> LotKey:
    return activity.work.lot.order.name, activity.work.lot.number
