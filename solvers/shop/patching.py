"""Changing a compiled shop's pins or dates, at the cost of copying its tables and not of compiling it again."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.problem import Order, Pin, Problem
from solvers.shop import windows
from solvers.shop.compiled import CompiledShop, copied
from solvers.shop.kernel import NEVER, Ints
from solvers.shop.tables import NONE


def patched(compiled: CompiledShop, problem: Problem) -> CompiledShop | None:
    """The shop of a problem that has further pins, or other due dates and weights. None if more has changed.

    Where the units of a machine are one pool, a pin's unit is only preferred, so a schedule must be checked for it.
    """
    old = compiled.problem
    if not _is_alike(old, problem, ("orders", "fixed", "margin")) or len(old.orders) != len(problem.orders):
        return None
    known = set(old.fixed)
    added = [pin for pin in problem.fixed if not known or pin not in known]
    if len(problem.fixed) != len(old.fixed) + len(added):
        return None
    compiled = compiled._replace(problem=problem)
    if old.orders is not problem.orders:
        for before, after in zip(old.orders, problem.orders, strict=True):
            if before is not after and not _is_alike(before, after, ("due", "weight", "early_weight")):
                return None
        compiled = _with_dates(compiled)
    return _with_pins(compiled, added) if added else compiled


def _is_alike(old: Problem | Order, new: Problem | Order, but_for: tuple[str, ...]) -> bool:
    """Parts that an edit left alone are the same objects, so comparing tuples of them is quick."""
    ours, theirs = vars(old), vars(new)
    return all(ours[name] == theirs[name] for name in old.__pydantic_fields__ if name not in but_for)


def _with_dates(compiled: CompiledShop) -> CompiledShop:
    problem = compiled.problem
    orders = copied(compiled.shop.orders)
    named = [problem.order_named[key[0]] for first in orders["ops_from"].tolist() if (key := compiled.keys[first])]
    orders["due"] = [NEVER if order.due is None or not problem.counts_due_dates else order.due for order in named]
    orders["weight"] = [float(order.weight) for order in named]
    orders["early_weight"] = [float(order.early_weight) for order in named]
    facts = compiled.shop.facts.base.copy()[0]  # type: ignore[attr-defined]
    facts.has_earliness = orders["early_weight"][orders["due"] != NEVER].any()
    return compiled._replace(shop=replace(compiled.shop, orders=orders, facts=facts))


def _with_pins(compiled: CompiledShop, pins: Sequence[Pin]) -> CompiledShop | None:
    """None if a pin would also choose its lot's route, or leaves modes that are not next to each other."""
    problem, shop = compiled.problem, compiled.shop
    numbers = {machine.name: number for number, machine in enumerate(problem.machines)}
    rows = [
        (
            compiled.op_numbers.get((pin.order, pin.lot, _route(problem, pin), pin.step), NONE),
            NONE if pin.machine is None else numbers[pin.machine],
            NONE if pin.unit is None else pin.unit,
            NONE if pin.start is None else pin.start,
        )
        for pin in pins
    ]
    pinned, machines, units, starts = np.array(rows, np.int64).T
    lots = shop.lots[:][shop.ops["lot"][pinned]]
    if NONE in pinned or len(np.unique(pinned)) < len(pinned) or (lots["paths_to"] - lots["paths_from"] > 1).any():
        return None

    owners, modes = windows.rows_within(shop.ops["modes_from"][pinned], shop.ops["modes_to"][pinned])
    unit_of_mode = np.append(shop.resources["unit"], NONE)[shop.modes["resource"][modes]]
    fits = (machines[owners] == NONE) | (machines[owners] == shop.modes["machine"][modes])
    fits &= (units[owners] == NONE) | (unit_of_mode == NONE) | (units[owners] == unit_of_mode)
    _, firsts, counts = np.unique(owners[fits], return_index=True, return_counts=True)
    modes = modes[fits]
    if len(firsts) < len(pinned) or (modes[firsts + counts - 1] - modes[firsts] >= counts).any():
        return None

    ops = copied(shop.ops)
    ops["modes_from"][pinned] = modes[firsts]
    ops["modes_to"][pinned] = modes[firsts] + counts
    ops["earliest"][pinned] = np.maximum(ops["earliest"][pinned], starts)
    ops["latest"][pinned] = np.minimum(ops["latest"][pinned], np.where(starts == NONE, NEVER, starts))
    wanted_units = compiled.units.copy()
    wanted_units[pinned[units != NONE]] = units[units != NONE]
    shop = replace(shop, ops=ops, details=copied(shop.details), resources=copied(shop.resources))
    return compiled._replace(shop=windows.with_deadlines(problem, shop, compiled.keys), units=wanted_units)


def _route(problem: Problem, pin: Pin) -> int:
    if pin.route is not None:
        return pin.route
    started = problem.started_lots.get((pin.order, pin.lot))
    return started.route if started else 0


def not_before(compiled: CompiledShop, ticks: Ints) -> CompiledShop:
    """A copy in which no op starts before its tick, unless a pin or a `by` says so."""
    ops = copied(compiled.shop.ops)
    is_free = (ops["path"] != NONE) & (compiled.shop.details["deadline"] >= ticks)
    ops["earliest"] = np.maximum(ops["earliest"], ticks * is_free)
    return compiled._replace(shop=replace(compiled.shop, ops=ops))
