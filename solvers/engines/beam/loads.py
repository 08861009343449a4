"""The work that lots bring to each machine, when they have a choice of machines and routes."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from solvers.engines.beam.cell import Cell, Stage
from solvers.shop.kernel import Floats

BALANCING_ROUNDS = 30


class WorkDone(NamedTuple):
    """Ticks of work that a machine no longer has ahead of it."""

    machine: int
    expected: float
    """If the options are used in a balanced mix. It guides the search."""
    certain: int
    """Whatever is chosen. It bounds the makespan."""


def balanced_shares(cell: Cell) -> Floats:
    """For each stop, its share of the lots that come to its step. Shares drift away from busy and slow machines."""
    steps = np.arange(len(cell.stops))
    lots = np.zeros(len(cell.stops))
    for alike, routes in zip(cell.lots, cell.routes, strict=True):
        for stage in (stage for stages in routes for stage in stages):
            steps[stage.start : stage.stop] = stage.start
            lots[stage.start : stage.stop] = len(alike) / len(routes)
    machines = np.array([stop.machine for stop in cell.stops])
    strain = np.array([stop.ticks / cell.capacities[stop.machine] for stop in cell.stops]) + 1e-3
    shares = 1 / np.bincount(steps)[steps]
    for _ in range(BALANCING_ROUNDS):
        loads = np.bincount(machines, shares * lots * strain)
        shares *= (strain * (0.01 + (loads / loads.max()) ** 4)[machines]) ** -0.1
        shares /= np.bincount(steps, shares)[steps]
    return shares


def work_done(cell: Cell, shares: Floats) -> list[list[WorkDone]]:
    """What a lot takes off the machines by moving to each stop. For an entrance, all that the lot brings."""
    by_stop: list[list[WorkDone]] = [[] for _ in cell.stops]
    for kind, routes in enumerate(cell.routes):
        by_stage = [[_of_stage(cell, shares, stage) for stage in stages] for stages in routes]
        by_stop[kind] = _on_any_route([_total([r for stage in route for r in stage]) for route in by_stage])
        for stages, route in zip(routes, by_stage, strict=True):
            # The first step settles the route, so the rest of this one replaces the outlook over all of them.
            ahead = [WorkDone(r.machine, -r.expected, -r.certain) for stage in route[1:] for r in stage]
            first = _total(by_stop[kind] + ahead) if len(routes) > 1 else route[0]
            for stage, done in zip(stages, [first, *route[1:]], strict=True):
                by_stop[stage.start : stage.stop] = [done] * len(stage)
    return by_stop


def _of_stage(cell: Cell, shares: Floats, stage: Stage) -> list[WorkDone]:
    stops = [(cell.stops[index], float(shares[index])) for index in stage]
    return [WorkDone(stop.machine, stop.ticks * share, stop.ticks if len(stage) == 1 else 0) for stop, share in stops]


def _total(parts: list[WorkDone]) -> list[WorkDone]:
    totals: dict[int, WorkDone] = {}
    for machine, expected, certain in parts:
        before = totals.get(machine, WorkDone(machine, 0, 0))
        totals[machine] = WorkDone(machine, before.expected + expected, before.certain + certain)
    return list(totals.values())


def _on_any_route(routes: list[list[WorkDone]]) -> list[WorkDone]:
    parts = sorted((part for route in routes for part in route), key=lambda part: -part.certain)
    visits = Counter(part.machine for part in parts)
    least = {part.machine: part.certain for part in parts}
    return [
        WorkDone(machine, expected / len(routes), least[machine] if visits[machine] == len(routes) else 0)
        for machine, expected, _ in _total(parts)
    ]
