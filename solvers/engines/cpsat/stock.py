"""Each item that is taken is a reservoir, whose level may not fall below 0."""

import math
from collections import defaultdict

from ortools.sat.python.cp_model import LinearExprT, LiteralT

from solvers.engines.cpsat.machines import MAX_SUM
from solvers.engines.cpsat.model import MAX_CONSTRAINTS, Abandoned, Model
from solvers.model.parts import Exact, exact


def add_stock(model: Model) -> None:
    events: dict[str, list[tuple[LinearExprT, Exact, LiteralT]]] = defaultdict(list)
    for activity in model.activities():
        for name, amount in activity.task.takes:
            events[name].append((activity.start, -amount, activity.present))
        for name, amount in activity.task.gives:
            events[name].append((activity.end + activity.task.lag, amount, activity.present))
    pairs = 0
    for name, changes in events.items():
        item = model.problem.item_named[name]
        if exact(item.stock) + sum(min(0, amount) for _, amount, _ in changes) >= 0:
            continue
        changes.append((0, exact(item.stock), True))
        changes += [(delivery.at, exact(delivery.quantity), True) for delivery in item.deliveries]
        times, amounts, happens = zip(*changes, strict=True)
        # CP-SAT gives each pair of a reservoir's events a literal.
        pairs += len(changes) ** 2
        if pairs > MAX_CONSTRAINTS:
            raise Abandoned("The problem is too large for CP-SAT.")
        parts = math.lcm(*(amount.denominator for amount in amounts))
        levels = [int(amount * parts) for amount in amounts]
        most = sum(map(abs, levels))
        if most > MAX_SUM:
            raise Abandoned(f"The quantities of item {name!r} have too many decimal places for CP-SAT.")
        model.cp.add_reservoir_constraint_with_active(times, levels, happens, 0, most)
