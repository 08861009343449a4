"""Compiling what limits how late an op may start: longest waits, deadlines and pins."""

from collections.abc import Sequence

import numpy as np

from solvers.model.parts import UncheckedProblem
from solvers.shop.arrays import Table
from solvers.shop.kernel import NEVER, Ints
from solvers.shop.tables import IF_CHOSEN, IN_STINTS, ITEM, NONE, SETUP_ONLY, Lot, Mode, Op, Path, Pin, Resource, Use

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


def deadlines(ops: Table[Op], modes: Table[Mode], paths: Table[Path], arcs: Sequence[Arc]) -> list[int]:
    """For each op, the latest start that lets it and all that waits for it keep their windows, calendars aside."""
    latest = np.where(ops["any_order"], np.minimum(ops["latest"], paths["next_by"][ops["path"]]), ops["latest"])
    deadline: list[int] = latest.tolist()
    if min(deadline) == NEVER:
        return deadline
    ticks = modes["ticks"]
    until_passed_on = np.maximum(0, ticks - modes["behind"])
    for earlier, later in arcs:
        if ops["running"][earlier] and ops[earlier].max_wait != NEVER:
            deadline[later] = min(deadline[later], int(ticks[ops[earlier].modes_from] + ops[earlier].max_wait))
    for earlier, later in sorted(arcs, reverse=True):
        if deadline[later] != NEVER:
            rules = ops[earlier]
            lead = int(until_passed_on[rules.modes_from : rules.modes_to].min() + rules.wait)
            deadline[earlier] = min(deadline[earlier], deadline[later] - lead)
    return deadline


def pins(
    problem: UncheckedProblem,
    ops: Table[Op],
    modes: Table[Mode],
    uses: Table[Use],
    resources: Table[Resource],
    lots: Table[Lot],
    keys: Sequence[tuple[str, int, int, int] | None],
) -> Table[Pin]:
    """What is promised to ops whose time, route and mode are all fixed. Also fills in each resource's range of them."""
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
