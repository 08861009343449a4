"""A cell's net, built apart from the kernels' files so that a change to problems does not compile them again."""

from itertools import pairwise

import numpy as np

from solvers.engines.beam.cell import Cell
from solvers.engines.beam.loads import WorkDone, balanced_shares, work_done
from solvers.engines.beam.net import ARC, LOAD, MACHINE, PLACE, WORK_DONE, CellNet, Records
from solvers.shop.kernel import NEVER, Floats, Ints


def cell_net(cell: Cell, random: np.random.Generator) -> CellNet:
    shares = balanced_shares(cell)
    by_stop = work_done(cell, shares)
    targets = _targets(cell)
    loads = _loads(cell, by_stop)
    machines = _machines(cell, loads["expected"])
    places = np.zeros(len(cell.stops), PLACE)
    for field in ("kind", "machine", "holds", "ticks", "lag"):
        places[field] = [getattr(stop, field) for stop in cell.stops]
    places["first_arc"], places["end_arc"] = _ranges([len(row) for row in targets])
    places["first_done"], places["end_done"] = _ranges([len(row) for row in by_stop])
    places["key"] = random.integers(-(2**63), 2**63, len(places))
    order = _last_step_first(cell)
    places["tail"] = _tails(cell, targets, order)
    places["work"] = _work(by_stop, targets, order, (machines["weight"] * machines["per_unit"]).tolist())
    steps = places[len(cell.lots) :]
    np.minimum.at(machines["tail"], steps["machine"], steps["lag"] + steps["tail"])
    places["has_choice"], next_machines, way_out = _ways(cell, targets, order)
    return CellNet(
        places=places,
        arcs=np.array([(to, cell.stops[to].machine, cell.stops[to].ticks) for row in targets for to in row], ARC),
        work_done=np.array([done for row in by_stop for done in row], WORK_DONE),
        machines=machines,
        loads=loads,
        lots=np.array([len(alike) for alike in cell.lots]),
        next_machines=_bit_sets(next_machines, len(machines)),
        way_out=_bit_sets(way_out, len(machines)),
    )


def _targets(cell: Cell) -> list[list[int]]:
    targets: list[list[int]] = [[] for _ in cell.stops]
    for kind, routes in enumerate(cell.routes):
        for stages in routes:
            for stage, following in pairwise([range(kind, kind + 1), *stages]):
                for index in stage:
                    targets[index] += following
    return targets


def _last_step_first(cell: Cell) -> list[int]:
    steps = [index for routes in cell.routes for stages in routes for stage in reversed(stages) for index in stage]
    return [*steps, *range(len(cell.lots))]


def _ranges(lengths: list[int]) -> tuple[Ints, Ints]:
    ends = np.cumsum(lengths)
    return ends - lengths, ends


def _loads(cell: Cell, by_stop: list[list[WorkDone]]) -> Records:
    loads = np.zeros(len(cell.capacities), LOAD)
    for kind, alike in enumerate(cell.lots):
        for machine, expected, certain in by_stop[kind]:
            loads["expected"][machine] += len(alike) * expected
            loads["certain"][machine] += len(alike) * certain
    return loads


def _machines(cell: Cell, loads: Floats) -> Records:
    machines = np.zeros(len(cell.capacities), MACHINE)
    machines["first_unit"], machines["end_unit"] = _ranges(cell.capacities)
    machines["per_unit"] = 1 / np.array(cell.capacities)
    weights = np.sqrt(loads * machines["per_unit"]) + 1e-9
    machines["weight"] = weights / weights.sum()
    machines["tail"] = NEVER
    return machines


def _tails(cell: Cell, targets: list[list[int]], order: list[int]) -> list[int]:
    tails = [0] * len(order)
    for index in order:
        tails[index] = min((cell.stops[to].ticks + cell.stops[to].lag + tails[to] for to in targets[index]), default=0)
    return tails


def _work(by_stop: list[list[WorkDone]], targets: list[list[int]], order: list[int], rates: list[float]) -> list[float]:
    work = [0.0] * len(order)
    for index in order:
        for to in targets[index][:1]:  # Every option of a step takes the same work off the machines.
            work[index] = work[to] + sum(rates[done.machine] * done.expected for done in by_stop[to])
    return work


def _ways(cell: Cell, targets: list[list[int]], order: list[int]) -> tuple[list[bool], list[int], list[int]]:
    has_choice = [False] * len(order)
    next_machines = [0] * len(order)
    passed = [0] * len(order)
    for index in (index for index in order if cell.stops[index].holds):
        passed[index] = -1
        for to in targets[index]:
            machine = cell.stops[to].machine
            has_choice[index] |= has_choice[to] or len(targets[index]) > 1
            next_machines[index] |= 1 << (len(cell.capacities) if machine == cell.stops[index].machine else machine)
            passed[index] &= 1 << machine | passed[to]
    others_passed = [way & ~(1 << stop.machine) for way, stop in zip(passed, cell.stops, strict=True)]
    return has_choice, next_machines, others_passed


def _bit_sets(sets: list[int], highest_bit: int) -> Ints:
    words = highest_bit // 64 + 1
    packed = b"".join(bits.to_bytes(8 * words, "little") for bits in sets)
    return np.frombuffer(packed, "<i8").astype(np.int64).reshape(len(sets), words)
