"""From a schedule to a walk that starts at it, and back."""

from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy

import numpy as np

from solvers.engines.plant import tables
from solvers.engines.plant.annealing import Walk
from solvers.engines.plant.encoding import Encoding, Row, records
from solvers.engines.plant.tables import Floor, Plan, Records, Shop, Trial
from solvers.result import Operation
from solvers.shop.kernel import NEVER, Random

# A move that leaves more lots than this waiting for each other has all but certainly deadlocked.
MAX_FLOATING = 32


def begin(
    encoding: Encoding, operations: Sequence[Operation], random: Random, seats: int = MAX_FLOATING
) -> tuple[Shop, Walk]:
    """A walk from a schedule in firing order, and the shop with its pins on the units that the schedule has."""
    running = [op for op in operations if encoding.problem.running(op.order, op.lot, op.step)]
    plan = _plan(encoding, list(dict.fromkeys([*running, *operations])))
    entries = plan.entries[: len(operations)]
    pins, first_pins = _pins(encoding, entries)
    empty = _empty_floor(encoding, entries, first_pins)
    trial = Trial(
        floor=deepcopy(empty),
        entries=plan.entries.copy(),
        floaters=np.zeros(seats, tables.FLOATER),
        spare=np.zeros(1, tables.FLOATER),
        floating=np.zeros(1, np.int64),
        shifts=encoding.shop.first_shifts.copy(),
        random=random,
    )
    best = deepcopy(plan)
    best.totals["tardiness"] = np.inf
    typical = max(1, round(encoding.shop.choices["ticks"][entries["choice"]].mean()))
    walk = Walk(plan, best, empty, deepcopy(empty), trial, plan.choices.copy(), len(running), typical)
    return encoding.shop._replace(pins=pins), walk


def twin(walk: Walk, random: Random) -> Walk:
    """A copy for another thread."""
    return deepcopy(walk._replace(trial=walk.trial._replace(random=random)))


def operations_of(encoding: Encoding, plan: Plan) -> list[Operation]:
    entries = plan.entries[: plan.totals["fired"][0]]
    entries = entries[np.argsort(entries["start"], kind="stable")]
    choices = encoding.shop.choices[entries["choice"]]
    starts, lots = np.zeros(encoding.slot_count + 1, np.int64), np.full(encoding.slot_count + 1, -1)
    starts[entries["slot"]], lots[entries["slot"]] = entries["start"], entries["lot"]
    following = entries["slot"] + 1
    leaves = np.where(choices["blocking"] & (lots[following] == entries["lot"]), starts[following], entries["end"])
    columns = (entries["lot"], choices["task"], entries["unit"], entries["start"], entries["end"], leaves)
    names = list(encoding.lot_index)
    return [
        Operation._make((*names[lot], *encoding.steps[task], *encoding.units[unit], start, end, leave))
        for lot, task, unit, start, end, leave in zip(*(column.tolist() for column in columns), strict=True)
    ]


def _plan(encoding: Encoding, operations: Sequence[Operation]) -> Plan:
    slots, first_paths = encoding.shop.lots["first_slot"].tolist(), encoding.shop.lots["first_path"].tolist()
    rows = []
    for operation in operations:
        lot = encoding.lot_index[operation.order, operation.lot]
        choice = encoding.choice_index[first_paths[lot], operation.route, operation.step, operation.machine]
        unit = encoding.unit_index.get((operation.machine, operation.unit), -1)
        rows.append((operation.start, operation.end, lot, slots[lot], choice, unit))
        slots[lot] += 1
    entries, choices = np.zeros(encoding.slot_count, tables.ENTRY), np.zeros(encoding.slot_count, np.int64)
    entries[: len(rows)] = listed = np.array(rows, tables.ENTRY)
    choices[listed["slot"]] = listed["choice"]
    return Plan(entries, records(tables.TOTALS, [{"fired": len(rows)}]), choices, np.array(slots, np.int64))


def _pins(encoding: Encoding, entries: Records) -> tuple[Records, list[int]]:
    choices = encoding.shop.choices
    on_unit: dict[int, list[Row]] = defaultdict(list)
    for entry in entries[choices["pinned"][entries["choice"]] >= 0]:
        pin = {"start": entry["start"], "lot": entry["lot"], "family": choices[entry["choice"]]["family"]}
        on_unit[entry["unit"]].append(pin)
    rows: list[Row] = []
    first_pins = []
    for unit in range(len(encoding.units)):
        first_pins.append(len(rows))
        rows += [*on_unit[unit], {"start": NEVER, "lot": -1, "family": 0}]
    return records(tables.PIN, rows), first_pins


def _empty_floor(encoding: Encoding, entries: Records, first_pins: Sequence[int]) -> Floor:
    shop, machines = encoding.shop, encoding.problem.machine_named
    units = [
        {"family": encoding.families[name].get(machines[name].last_family, 0), "lot": -1, "pin": pin}
        for (name, _), pin in zip(encoding.units, first_pins, strict=True)
    ]
    lots = [{"ready": entry.ready, "held": -1, "rank": -1, "seat": -1} for entry in encoding.work]
    floor = Floor(
        units=records(tables.UNIT_STATE, units),
        helpers=np.zeros(encoding.helper_count, np.int64),
        lots=records(tables.LOT_STATE, lots),
        orders=np.zeros(len(shop.orders), tables.ORDER_STATE),
        totals=np.zeros(1, tables.TOTALS),
    )
    floor.lots["slot"] = shop.lots["first_slot"]
    floor.orders["lots_left"] = shop.orders["end_lot"] - shop.orders["first_lot"]
    if shop.permutation:
        _rank_lots_on_the_line(encoding, entries, floor)
    return floor


def _rank_lots_on_the_line(encoding: Encoding, entries: Records, floor: Floor) -> None:
    """Lots that are past the first machine keep their sequence, ahead of all others."""
    line = [step.options[0].machine for step in encoding.problem.job_types[0].routes[0].steps]
    sequence = entries["lot"][entries["unit"] == encoding.unit_index[line[-1], 0]]
    for rank, lot in enumerate(sequence):
        passed = line[: len(line) - len(encoding.work[lot].paths[0].tasks)]
        if passed:
            floor.lots["rank"][lot] = rank
        for name in passed:
            if (name, 0) in encoding.unit_index:
                floor.units["turn"][encoding.unit_index[name, 0]] += 1
