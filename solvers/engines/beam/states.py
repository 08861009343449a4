"""Timed states of the net, one to a row: firing, dominance and a lower bound.

Transitions fire in order of time. Lots and units have no names here, and their times are kept sorted, so states that
differ only by exchanging identical lots or units are one state.
"""

from typing import NamedTuple

import numpy as np

from solvers.engines.beam.net import LOAD, CellNet, Records, record
from solvers.shop.kernel import NEVER, Floats, Ints, inlined

HEAD = record(
    clock=np.int64,  # When the last transition fired.
    finish=np.int64,  # The makespan of what has fired.
    marking=np.int64,
    inside=np.int64,  # Lots that have started and have a step left.
    outside=np.int64,  # Lots that have not started.
    work=np.float64,  # The work left, at the guide's prices.
    tails=np.float64,  # The sum of the lots' squared tails.
    batched=np.float64,  # Lots that have not started, among the kinds that have several.
    batch_squares=np.float64,  # For those kinds, the sum of (lots not started)² / lots.
    node=np.int64,  # Where the trail says how the state was reached.
)
TOKEN = record(place=np.uint32, ready=np.int64)
HELD = NEVER
"""Stands for the free time of a unit that waits for its lot to move on."""


class States(NamedTuple):
    heads: Records
    tokens: Records
    """The lots inside, by place and then by time."""
    free: Ints
    """When the units are free, earliest first within each machine."""
    loads: Records
    waiting: Records
    """Lots that have not started, by kind."""


def new_states(net: CellNet, rows: int) -> States:
    lots = int(net.lots.sum())
    units = int(net.machines["end_unit"][-1])
    steps = net.places[len(net.lots) :]
    has_buffers = np.any(~steps["holds"] & (steps["first_arc"] < steps["end_arc"]))
    return States(
        heads=np.empty(rows, HEAD),
        tokens=np.empty((rows, lots if has_buffers else min(lots, units)), TOKEN),
        free=np.empty((rows, units), np.int64),
        loads=np.empty((rows, len(net.machines)), LOAD),
        waiting=np.empty((rows, len(net.lots)), np.int32),
    )


def set_initial(net: CellNet, states: States, row: int) -> None:
    batches = net.lots[net.lots > 1].sum()
    tails = net.lots @ net.places["tail"][: len(net.lots)].astype(float) ** 2
    states.heads[row] = (0, 0, 0, 0, net.lots.sum(), 0, tails, batches, batches, -1)
    states.free[row] = 0
    states.loads[row] = net.loads
    states.waiting[row] = net.lots


@inlined
def copy_shop(states: States, source: int, row: int) -> None:
    """Copy all of a state but `waiting`, which can be long and which an estimate does not read."""
    states.heads[row] = states.heads[source]
    for token in range(states.heads[row].inside):
        states.tokens[row, token] = states.tokens[source, token]
    for unit in range(states.free.shape[1]):
        states.free[row, unit] = states.free[source, unit]
    for machine in range(states.loads.shape[1]):
        states.loads[row, machine] = states.loads[source, machine]


@inlined
def enabled_at(net: CellNet, states: States, row: int, source: int, ready: int, machine: int) -> int:
    """When a lot that is ready in `source` could take a unit of the machine; HELD if every unit is held."""
    if net.places[source].holds and net.places[source].machine == machine:
        return ready
    return max(ready, states.free[row, net.machines[machine].first_unit])


@inlined
def fire(net: CellNet, prices: Floats, states: States, row: int, source: int, target: int) -> None:
    """Move the earliest lot of one place to another, as soon as it can go."""
    head = states.heads[row]
    left = net.places[source]
    entered = net.places[target]
    ready = _admit(net, states, row, source) if source < len(net.lots) else _take_token(states, row, source)
    head.clock = max(head.clock, enabled_at(net, states, row, source, ready, entered.machine))
    end = head.clock + entered.ticks
    if left.holds:
        _release_unit(net, states, row, left.machine, head.clock)
    _take_unit(net, states, row, entered.machine, HELD if entered.holds else end)
    if entered.first_arc < entered.end_arc:
        _put_token(states, row, target, end + entered.lag)
        head.marking += entered.key
    head.marking -= left.key
    head.finish = max(head.finish, end + entered.lag)
    head.work += prices[left.kind] * (entered.work - left.work)
    head.tails += float(entered.tail) ** 2 - float(left.tail) ** 2
    for index in range(entered.first_done, entered.end_done):
        done = net.work_done[index]
        load = states.loads[row, done.machine]
        load.expected -= done.expected
        load.certain -= done.certain


@inlined
def _admit(net: CellNet, states: States, row: int, kind: int) -> int:
    head = states.heads[row]
    head.outside -= 1
    states.waiting[row, kind] -= 1
    if net.lots[kind] > 1:
        head.batched -= 1
        head.batch_squares -= (2 * states.waiting[row, kind] + 1) / net.lots[kind]
    return net.places[kind].lag


@inlined
def _take_token(states: States, row: int, place: int) -> int:
    at = 0
    while states.tokens[row, at].place != place:
        at += 1
    ready = states.tokens[row, at].ready
    states.heads[row].inside -= 1
    for token in range(at, states.heads[row].inside):
        states.tokens[row, token] = states.tokens[row, token + 1]
    return ready


@inlined
def _put_token(states: States, row: int, place: int, ready: int) -> None:
    """Lots of one place take the same time there, so the newcomer is the last to be ready."""
    at = states.heads[row].inside
    while at and states.tokens[row, at - 1].place > place:
        states.tokens[row, at] = states.tokens[row, at - 1]
        at -= 1
    states.tokens[row, at].place = place
    states.tokens[row, at].ready = ready
    states.heads[row].inside += 1


@inlined
def _release_unit(net: CellNet, states: States, row: int, machine: int, time: int) -> None:
    unit = net.machines[machine].end_unit - 1
    while unit > net.machines[machine].first_unit and states.free[row, unit - 1] > time:
        states.free[row, unit] = states.free[row, unit - 1]
        unit -= 1
    states.free[row, unit] = time


@inlined
def _take_unit(net: CellNet, states: States, row: int, machine: int, until: int) -> None:
    unit = net.machines[machine].first_unit + 1
    while unit < net.machines[machine].end_unit and states.free[row, unit] < until:
        states.free[row, unit - 1] = states.free[row, unit]
        unit += 1
    states.free[row, unit - 1] = until


@inlined
def dominates(states: States, row: int, other: int) -> bool:
    """Of two states with one marking, whether the first can do all that the other can, no later."""
    head = states.heads[row]
    clock = states.heads[other].clock
    if head.clock > clock or head.finish > states.heads[other].finish:
        return False
    late = False
    for token in range(head.inside):
        late |= states.tokens[row, token].ready > max(clock, states.tokens[other, token].ready)
    for unit in range(states.free.shape[1]):
        late |= states.free[row, unit] > max(clock, states.free[other, unit])
    return not late


@inlined
def lower_bound(net: CellNet, states: States, row: int) -> int:
    """No schedule through this state is shorter: each lot and each machine has work that it cannot avoid."""
    head = states.heads[row]
    bound = head.finish
    for index in range(head.inside):
        token = states.tokens[row, index]
        bound = max(bound, max(head.clock, token.ready) + net.places[token.place].tail)
    for index in range(len(net.machines)):
        machine = net.machines[index]
        load = states.loads[row, index].certain
        if load:
            first_free = states.free[row, machine.first_unit]
            units = np.int64(machine.end_unit - machine.first_unit)
            opens = max(head.clock, first_free) if units == 1 and first_free != HELD else head.clock
            bound = max(bound, opens + (load + units - 1) // units + machine.tail)
    return bound
