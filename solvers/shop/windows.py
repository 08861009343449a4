"""Compiling what limits how late an op may start: longest waits, deadlines and pins."""

from collections.abc import Sequence
from dataclasses import replace
from heapq import heappop, heappush

import numpy as np

from solvers.model.parts import UncheckedProblem
from solvers.shop.arrays import Table
from solvers.shop.kernel import NEVER, Ints
from solvers.shop.tables import (
    IF_CHOSEN,
    IN_STINTS,
    ITEM,
    NONE,
    SETUP_ONLY,
    Op,
    Pin,
    Shop,
)

Arc = tuple[int, int]


def runs_joined_by(count: int, arcs: Ints) -> tuple[Ints, Ints]:
    """Split the ops into the shortest runs of numbers that no arc leaves. Returns each op's run as a range."""
    crossings = np.bincount(arcs[:, 0] + 1, minlength=count + 1) - np.bincount(arcs[:, 1] + 1, minlength=count + 1)
    begins_run = crossings.cumsum()[:count] == 0
    firsts = np.flatnonzero(begins_run)
    run = begins_run.cumsum() - 1
    return firsts[run], np.append(firsts[1:], count)[run]


def tie(ops: Table[Op], arcs: Sequence[Arc]) -> None:
    """Fill in the ranges of ops that longest waits tie together."""
    pairs = np.array(arcs, np.int64).reshape(-1, 2)
    firsts, stops = runs_joined_by(len(ops), pairs[ops["max_wait"][pairs[:, 0]] != NEVER])
    is_tied = stops - firsts > 1
    ops["tied_from"] = firsts * is_tied
    ops["tied_to"] = stops * is_tied


def with_deadlines(problem: UncheckedProblem, shop: Shop, keys: Sequence[tuple[str, int, int, int] | None]) -> Shop:
    """Fill in the ops' deadlines and the resources' ranges of pins, and return the shop with those pins."""
    shop.details["deadline"] = _deadlines(shop)
    return replace(shop, pins=_pins(problem, shop, keys))


def _deadlines(shop: Shop) -> Ints:
    """For each op, the latest start that lets it and all that waits for it keep their windows, calendars aside."""
    ops = shop.ops
    latest = np.where(ops["any_order"], np.minimum(ops["latest"], shop.paths["next_by"][ops["path"]]), ops["latest"])
    if latest.min() == NEVER:
        return latest
    for op in np.flatnonzero(ops["running"] & (ops["max_wait"] != NEVER)).tolist():
        later = shop.arcs[ops[op].after_from : ops[op].after_to]
        latest[later] = np.minimum(latest[later], shop.modes[ops[op].modes_from].ticks + ops[op].max_wait)
    until_passed_on = np.maximum(0, shop.modes["ticks"] - shop.modes["behind"])
    # Arcs point to higher numbers, so going from the highest down meets each op after all that wait for it.
    unread = sorted((-np.flatnonzero(latest != NEVER)).tolist())
    while unread:
        op = -heappop(unread)
        for earlier in shop.arcs[ops[op].before_from : ops[op].before_to].tolist():
            rules = ops[earlier]
            if latest[earlier] == NEVER:
                heappush(unread, -earlier)
            lead = until_passed_on[rules.modes_from : rules.modes_to].min() + rules.wait
            latest[earlier] = min(latest[earlier], latest[op] - lead)
    return latest


def _pins(problem: UncheckedProblem, shop: Shop, keys: Sequence[tuple[str, int, int, int] | None]) -> Table[Pin]:
    """What is promised to ops whose time, route and mode are all fixed."""
    ops, modes, uses, resources, lots = shop.ops, shop.modes, shop.uses, shop.resources, shop.lots
    has_one_route = (lots["paths_to"] - lots["paths_from"] == 1)[ops["lot"]]
    has_one_mode = ops["modes_to"] - ops["modes_from"] == 1
    is_fixed = (ops["earliest"] == ops["latest"]) & ~ops["running"] & has_one_route & has_one_mode
    rows = []
    for op in np.flatnonzero(is_fixed).tolist():
        rules = ops[op]
        mode = modes[rules.modes_from]
        name, lot, route, step = keys[op] or ("", 0, 0, 0)
        crews = problem.step_of(name, lot, route, step).crews
        clock = problem.clock(problem.machines[mode.machine].name, *(n.machine for n in crews if not n.setup_only))
        start = int(rules.earliest)
        end = clock.finish(start, int(mode.ticks))
        if mode.resource != NONE:
            rows.append((mode.resource, start, end, op, resources[mode.resource].whole_share))
        for use in map(uses.__getitem__, range(rules.uses_from, rules.uses_to)):
            until = clock.finish(start, int(mode.attended)) if use.span == SETUP_ONLY else end + use.wait
            if use.span == ITEM:
                rows += [(use.pool, start, start, op, use.takes)] if use.takes else []
            elif use.span == IN_STINTS:
                rows += [(use.pool, start, end, op, 0)] if end > start else []
            elif until > start or use.span == IF_CHOSEN:
                rows.append((use.pool, start, until, op, use.share))
    resource, starts, ends, pinned_ops, shares = np.array(sorted(rows), np.int64).reshape(-1, 5).T
    counts = np.bincount(resource, minlength=len(resources))
    resources["pins_to"] = counts.cumsum()
    resources["pins_from"] = resources["pins_to"] - counts
    return Pin.table(len(rows), op=pinned_ops, start=starts, end=ends, share=shares)
