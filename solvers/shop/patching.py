"""Changing a compiled shop's pins or dates, at the cost of copying its tables and not of compiling it again."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solvers.problem import Order, Pin, Problem
from solvers.shop import windows
from solvers.shop.compiled import CompiledShop, copied
from solvers.shop.kernel import NEVER, Ints
from solvers.shop.tables import NONE, Shop


def with_pins(compiled: CompiledShop, problem: Problem, pins: Iterable[Pin]) -> CompiledShop | None:
    """The shop of a problem that adds these pins to the compiled one. None if a pin would also choose a route.

    Where the units of a machine are one pool, a pin's unit is only preferred, so a schedule must be checked for it.
    """
    shop = replace(compiled.shop, ops=copied(compiled.shop.ops), resources=copied(compiled.shop.resources))
    units = compiled.units.copy()
    numbers = {machine.name: number for number, machine in enumerate(problem.machines)}
    for pin in pins:
        routes = range(len(problem.routes_of(pin.order, pin.lot))) if pin.route is None else [pin.route]
        found = [
            op for route in routes if (op := compiled.op_numbers.get((pin.order, pin.lot, route, pin.step))) is not None
        ]
        if len(found) != 1 or not _narrow(shop, found[0], pin, numbers):
            return None
        if pin.unit is not None:
            units[found[0]] = pin.unit
    details = copied(shop.details)
    shop = replace(shop, details=details)
    return compiled._replace(problem=problem, shop=windows.with_deadlines(problem, shop, compiled.keys), units=units)


def _narrow(shop: Shop, op: int, pin: Pin, machines: dict[str, int]) -> bool:
    rules = shop.ops[op]
    lot = shop.lots[rules.lot]
    modes = [
        number
        for number in range(rules.modes_from, rules.modes_to)
        if (pin.machine is None or shop.modes[number].machine == machines[pin.machine])
        and _may_be_on(shop, number, pin)
    ]
    if lot.paths_to - lot.paths_from > 1 or not modes or modes[-1] - modes[0] >= len(modes):
        return False
    rules.modes_from = modes[0]
    rules.modes_to = modes[-1] + 1
    if pin.start is not None:
        rules.earliest = max(rules.earliest, pin.start)
        rules.latest = min(rules.latest, pin.start)
    return True


def _may_be_on(shop: Shop, mode: int, pin: Pin) -> bool:
    resource = shop.modes[mode].resource
    return pin.unit is None or resource == NONE or shop.resources[resource].unit in (NONE, pin.unit)


def with_dates(compiled: CompiledShop, problem: Problem) -> CompiledShop | None:
    """The shop of a problem that differs from the compiled one in due dates and weights alone, or else None."""
    old = compiled.problem
    if (
        not _is_alike(old, problem, ("orders",))
        or len(old.orders) != len(problem.orders)
        or compiled.shop.facts.has_earliness
    ):
        return None
    for before, after in zip(old.orders, problem.orders, strict=True):
        if before is not after and (
            after.early_weight or not _is_alike(before, after, ("due", "weight", "early_weight"))
        ):
            return None
    orders = copied(compiled.shop.orders)
    named = [problem.order_named[key[0]] for first in orders["ops_from"].tolist() if (key := compiled.keys[first])]
    orders["due"] = [NEVER if order.due is None or not problem.counts_due_dates else order.due for order in named]
    orders["weight"] = [float(order.weight) for order in named]
    return compiled._replace(problem=problem, shop=replace(compiled.shop, orders=orders))


def _is_alike(old: Problem | Order, new: Problem | Order, but_for: tuple[str, ...]) -> bool:
    """Parts that an edit left alone are the same objects, so comparing tuples of them is quick."""
    return all(getattr(old, name) == getattr(new, name) for name in type(old).model_fields if name not in but_for)


def not_before(compiled: CompiledShop, ticks: Ints) -> CompiledShop:
    """A copy in which no op starts before its tick, unless a pin or a `by` says so."""
    ops = copied(compiled.shop.ops)
    is_free = (ops["path"] != NONE) & (compiled.shop.details["deadline"] >= ticks)
    ops["earliest"] = np.maximum(ops["earliest"], ticks * is_free)
    return compiled._replace(shop=replace(compiled.shop, ops=ops))
