"""The makespan, and weighted tardiness in whole numbers."""

import math
from fractions import Fraction
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar, LinearExpr

from solvers.engines.cpsat.model import MAX_VALUE, Model
from solvers.shop.objective import Value, weighted_tardiness


class Tardiness(NamedTuple):
    """The true tardiness is at least `offset + total / scale`, and exactly that unless a weight had to be rounded."""

    total: IntVar
    scale: Fraction
    offset: Value
    is_exact: bool

    def value_of(self, total: int) -> Value:
        return self.offset + total / self.scale

    def total_of(self, value: Value) -> int:
        return math.floor((value - self.offset) * self.scale)


def add_makespan(model: Model, finishes: dict[str, IntVar]) -> IntVar:
    makespan = model.cp.new_int_var(0, model.horizon, "")
    for finish in finishes.values():
        model.cp.add(makespan >= finish)
    for name, slots in model.slots.items():
        if any(slot.chosen is not slot.activity.present for slot in slots):
            # Implied, but it bounds the makespan before any machine has been chosen.
            load = LinearExpr.weighted_sum([slot.chosen for slot in slots], [slot.ticks for slot in slots])
            model.cp.add(load <= min(model.problem.machine_named[name].capacity, len(slots)) * makespan)
    return makespan


def add_tardiness(model: Model, finishes: dict[str, IntVar]) -> Tardiness:
    """What an order was late by at tick 0 goes into the offset."""
    cp, delays, weights = model.cp, [], []
    for name, finish in finishes.items():
        order = model.problem.order_named[name]
        if order.due is not None and order.weight:
            delays.append(cp.new_int_var(0, model.horizon, ""))
            cp.add(delays[-1] >= finish - max(0, order.due))
            weights.append(Fraction(order.weight))
    exact = Fraction(math.lcm(*(weight.denominator for weight in weights)))
    worst = sum(weights) * (model.horizon + 1)
    scale = min(exact, Fraction(MAX_VALUE) / worst) if worst else exact
    total = cp.new_int_var(0, math.floor(worst * scale), "")
    cp.add(total == LinearExpr.weighted_sum(delays, [math.floor(weight * scale) for weight in weights]))
    return Tardiness(total, scale, weighted_tardiness(model.problem, {}), scale == exact)
