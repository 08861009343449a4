"""Compiling what limits how late an op may start: longest waits, deadlines and pins."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.model.clock import Clock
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


def rows_within(firsts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """The rows of many ranges, each with the number of its range: [2, 4) and [7, 8) give 0, 0, 1 and 2, 3, 7."""
    counts = stops - firsts
    owners = np.arange(len(counts)).repeat(counts)
    return owners, np.arange(len(owners)) + (stops - counts.cumsum())[owners]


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
    owners, modes = rows_within(ops["modes_from"], ops["modes_to"])
    until_passed_on = np.full(len(ops), NEVER)
    np.minimum.at(until_passed_on, owners, np.maximum(0, shop.modes["ticks"] - shop.modes["behind"])[modes])
    leads = until_passed_on + ops["wait"]
    tightened = np.flatnonzero(latest != NEVER)
    while len(tightened):
        owners, arcs = rows_within(ops["before_from"][tightened], ops["before_to"][tightened])
        earlier = shop.arcs[:][arcs]
        limits = latest[tightened[owners]] - leads[earlier]
        tightened = np.unique(earlier[limits < latest[earlier]])
        np.minimum.at(latest, earlier, limits)
    return latest


def _pins(problem: UncheckedProblem, shop: Shop, keys: Sequence[tuple[str, int, int, int] | None]) -> Table[Pin]:
    """What is promised to ops whose time, route and mode are all fixed."""
    ops, modes, uses, resources, lots = shop.ops, shop.modes, shop.uses, shop.resources, shop.lots
    has_one_route = (lots["paths_to"] - lots["paths_from"] == 1)[ops["lot"]]
    has_one_mode = ops["modes_to"] - ops["modes_from"] == 1
    is_fixed = (ops["earliest"] == ops["latest"]) & ~ops["running"] & has_one_route & has_one_mode
    fixed = np.flatnonzero(is_fixed)
    mode, starts = modes[:][ops["modes_from"][fixed]], ops["earliest"][fixed]
    clocks: dict[int, Clock] = {}
    for place in np.unique(mode["calendar"], return_index=True)[1].tolist():
        crews = problem.step_of(*keys[fixed[place]] or ("", 0, 0, 0)).crews
        names = problem.machines[mode["machine"][place]].name, *(need.machine for need in crews if not need.setup_only)
        clocks[mode["calendar"][place]] = problem.clock(*names)

    def finishes(places: Ints, work: str) -> Ints:
        rows = zip(mode["calendar"][places].tolist(), starts[places].tolist(), mode[work][places].tolist(), strict=True)
        return np.array([clocks[calendar].finish(start, ticks) for calendar, start, ticks in rows], np.int64)

    ends = finishes(np.arange(len(fixed)), "ticks")
    whole_shares = np.append(resources["whole_share"], 0)[mode["resource"]]
    of_machines = np.stack([mode["resource"], starts, ends, fixed, whole_shares])[:, mode["resource"] != NONE]

    owners, rows = rows_within(ops["uses_from"][fixed], ops["uses_to"][fixed])
    use = uses[:][rows]
    span, since = use["span"], starts[owners]
    until = np.select([span == ITEM, span == IN_STINTS], [since, ends[owners]], ends[owners] + use["wait"])
    until[span == SETUP_ONLY] = finishes(owners[span == SETUP_ONLY], "attended")
    shares = np.select([span == ITEM, span == IN_STINTS], [use["takes"], 0], use["share"])
    is_held = np.where(span == ITEM, shares != 0, (until > since) | (span == IF_CHOSEN))
    of_uses = np.stack([use["pool"], since, until, fixed[owners], shares])[:, is_held]

    pins = np.concatenate([of_machines, of_uses], axis=1)
    resource, start, end, op, share = pins[:, np.lexsort(pins[::-1])]
    counts = np.bincount(resource, minlength=len(resources))
    resources["pins_to"] = counts.cumsum()
    resources["pins_from"] = resources["pins_to"] - counts
    return Pin.table(len(op), op=op, start=start, end=end, share=share)
