"""The makespan, the cost of missed due dates and the tie-break, in whole numbers."""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar, LinearExpr

from solvers.engines.cpsat.changeovers import Changeover
from solvers.engines.cpsat.model import MAX_VALUE, Activity, Model
from solvers.shop.objective import Value


class Total(NamedTuple):
    """The true value is at least `offset + variable / scale`, and exactly that unless a weight had to be rounded."""

    variable: IntVar
    scale: Fraction = Fraction(1)
    offset: Value = 0
    is_exact: bool = True

    def value_of(self, scaled: int) -> Value:
        return self.offset + scaled / self.scale

    def scaled(self, value: Value) -> int:
        return math.floor((value - self.offset) * self.scale)


class Term(NamedTuple):
    weight: Fraction
    variable: IntVar
    largest: int


def add_makespan(model: Model, finishes: dict[str, IntVar]) -> IntVar:
    makespan = model.cp.new_int_var(0, model.horizon, "")
    for finish in finishes.values():
        model.cp.add(makespan >= finish)
    for name, slots in model.slots.items():
        if any(slot.chosen is not slot.activity.present for slot in slots):
            # Implied, but it bounds the makespan before any machine has been chosen.
            load = LinearExpr.weighted_sum([slot.chosen for slot in slots], [slot.ticks for slot in slots])
            units = min(model.problem.machine_named[name].capacity, len(slots))
            model.cp.add(load <= units * makespan)
    return makespan


def add_date_costs(model: Model, finishes: dict[str, IntVar]) -> Total:
    """What an order was late by at tick 0 goes into the offset."""
    last_activities = defaultdict(list)
    for activity in model.activities():
        if activity.is_last:
            last_activities[activity.work.lot.order.name].append(activity)
    terms = []
    offset: Value = 0
    for name, finish in finishes.items():
        order = model.problem.order_named[name]
        if order.due is None:
            continue
        offset += order.cost_of_lateness(0)
        if order.weight:
            late = model.cp.new_int_var(0, model.horizon, "")
            model.cp.add(late >= finish - max(0, order.due))
            terms.append(Term(Fraction(order.weight), late, model.horizon))
        if order.early_weight and order.due > 0:
            _tie_to_last_end(model, finish, last_activities[name])
            early = model.cp.new_int_var(0, order.due, "")
            model.cp.add(early >= order.due - finish)
            terms.append(Term(Fraction(order.early_weight), early, order.due))
    return _add_total(model, terms)._replace(offset=offset)


def _tie_to_last_end(model: Model, finish: IntVar, activities: Sequence[Activity]) -> None:
    """A later finish would cost less, so it must be the end of one of the order's steps."""
    for activity, ends_order in zip(activities, model.any_of(len(activities)), strict=True):
        model.cp.add_implication(ends_order, activity.present)
        model.cp.add(finish <= activity.end).only_enforce_if(ends_order)


def add_tie_break(model: Model, makespan: IntVar, changeovers: Sequence[Changeover]) -> Total:
    weight = Fraction(model.problem.setup_weight)
    terms = [Term(Fraction(1), makespan, model.horizon)]
    if weight:
        terms += [Term(weight * changeover.ticks, changeover.happens, 1) for changeover in changeovers]
    return _add_total(model, terms)


def _add_total(model: Model, terms: Sequence[Term]) -> Total:
    exact_scale = Fraction(math.lcm(*(term.weight.denominator for term in terms)))
    worst = sum(term.weight * (term.largest + 1) for term in terms)
    scale = min(exact_scale, Fraction(MAX_VALUE) / worst) if worst else exact_scale
    total = model.cp.new_int_var(0, math.floor(worst * scale), "")
    weights = [math.floor(term.weight * scale) for term in terms]
    model.cp.add(total == LinearExpr.weighted_sum([term.variable for term in terms], weights))
    return Total(total, scale, is_exact=scale == exact_scale)
