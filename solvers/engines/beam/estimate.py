"""Which states look most promising. Nothing here needs to be a bound: it only orders the candidates.

The main measure is the machine time that a state has spent or is sure to waste, plus a price for the work left.
"""

from typing import NamedTuple

import numpy as np

from solvers.engines.beam.net import CellNet, Records, record
from solvers.engines.beam.states import HELD, States
from solvers.shop.kernel import Floats, Ints, inlined

OUTLOOK = record(  # Of one machine. Times count from the state's clock.
    opens=np.float64,
    busy=np.float64,  # Summed over its units.
    arrival=np.float64,  # Of the next lot that could use it.
    release=np.int64,  # The earliest among the lots that would start on it. The beam fills this in.
    passed_over=np.bool_,  # Its one unit has stood empty while the clock moved on.
)


class EstimateWeights(NamedTuple):
    """The weights of the estimate. No one choice suits every shop, so each pass of the beam has its own."""

    prices: Floats
    """By kind: ticks that the shop is expected to need for each tick of work left."""
    entry_order: Ints
    """The kinds, in the order in which they are considered for starting."""
    delay: float
    """Ticks that a lot is expected to wait once it has let a free machine go by."""
    starving: float
    """How much of a machine's wait for its next lot counts as waste."""
    foresight: float
    """The most ticks of that wait that count."""
    bottleneck: float
    """The weight of the busiest machines."""
    sharpness: int
    """They are picked out by a mean of power 2 ** sharpness."""
    stragglers: float
    """The weight of lots that have far to go."""
    imbalance: float
    """Ticks for letting one kind of lot fall behind the others."""
    crowding: float
    """Ticks for each state of the same marking that the layer already has."""


class Forecast(NamedTuple):
    machines: Records
    leaves: Floats
    """When each lot inside can move on."""
    lots: float
    batched: float


def new_outlook(net: CellNet, states: States) -> Forecast:
    machines = np.zeros(len(net.machines), OUTLOOK)
    leaves = np.zeros(states.tokens.shape[1])
    return Forecast(machines, leaves, float(net.lots.sum()), max(1.0, float(net.lots[net.lots > 1].sum())))


@inlined
def estimate(net: CellNet, guide: EstimateWeights, states: States, row: int, outlook: Forecast) -> float:
    """Lower is better. Infinite if some lots wait for each other in a circle."""
    _look_at_machines(net, guide, states, row, outlook)
    while _pass_on_openings(net, guide, states, row, outlook):
        pass
    head = states.heads[row]
    for token in range(head.inside):
        if outlook.leaves[token] == np.inf:
            return np.inf
        _announce(net, states.tokens[row, token].place, outlook.leaves[token], outlook)
    spent = head.clock + _committed(net, guide, outlook)
    bottleneck = head.clock + _bottleneck(net, guide, states, row, outlook)
    stragglers = np.sqrt(max(head.tails, 0.0) / outlook.lots)
    imbalance = head.batch_squares - head.batched**2 / outlook.batched
    return (
        spent + head.work + guide.bottleneck * bottleneck + guide.stragglers * stragglers + guide.imbalance * imbalance
    )


@inlined
def _look_at_machines(net: CellNet, guide: EstimateWeights, states: States, row: int, outlook: Forecast) -> None:
    clock = states.heads[row].clock
    for index in range(len(net.machines)):
        machine = net.machines[index]
        view = outlook.machines[index]
        first_free = states.free[row, machine.first_unit]
        view.opens = np.inf if first_free == HELD else float(max(first_free - clock, 0))
        view.busy = 0.0 if first_free == HELD else view.opens
        for unit in range(machine.first_unit + 1, machine.end_unit):
            view.busy += 0 if states.free[row, unit] == HELD else max(states.free[row, unit] - clock, 0)
        view.passed_over = (machine.per_unit == 1) & (first_free < clock)
        view.arrival = max(view.release - clock, 0) + guide.delay * (view.passed_over & (view.release < clock))


@inlined
def _pass_on_openings(net: CellNet, guide: EstimateWeights, states: States, row: int, outlook: Forecast) -> bool:
    """A lot leaves when a next machine opens, which may open its own. True if a machine now opens sooner."""
    head = states.heads[row]
    changed = False
    for token in range(head.inside):
        place = net.places[states.tokens[row, token].place]
        ready = states.tokens[row, token].ready - head.clock
        leaves = np.inf
        for arc in range(place.first_arc, place.end_arc):
            machine = net.arcs[arc].machine
            opens = outlook.machines[machine].opens + guide.delay * (
                outlook.machines[machine].passed_over & (ready < 0)
            )
            leaves = min(leaves, 0.0 if place.holds & (machine == place.machine) else opens)
        outlook.leaves[token] = leaves = max(leaves, float(ready))
        own = outlook.machines[place.machine]
        sooner = place.holds & (leaves < own.opens)
        own.opens = leaves if sooner else own.opens
        changed |= sooner
    return changed


@inlined
def _announce(net: CellNet, index: int, leaves: float, outlook: Forecast) -> None:
    """Tell a lot's own machine how long it stays, and those of its next two steps when it could come."""
    place = net.places[index]
    outlook.machines[place.machine].busy += leaves * place.holds
    for first in range(place.first_arc, place.end_arc):
        arc = net.arcs[first]
        view = outlook.machines[arc.machine]
        view.arrival = min(view.arrival, leaves)
        for second in range(net.places[arc.target].first_arc, net.places[arc.target].end_arc):
            view = outlook.machines[net.arcs[second].machine]
            view.arrival = min(view.arrival, leaves + arc.ticks)


@inlined
def _committed(net: CellNet, guide: EstimateWeights, outlook: Forecast) -> float:
    """How long the mean unit is taken, blocked or starved from now on."""
    total = 0.0
    for index in range(len(net.machines)):
        view = outlook.machines[index]
        view.busy += guide.starving * min(max(view.arrival - view.opens, 0.0), guide.foresight)
        total += view.busy * net.machines[index].per_unit * net.machines[index].weight
    return total


@inlined
def _bottleneck(net: CellNet, guide: EstimateWeights, states: States, row: int, outlook: Forecast) -> float:
    """A smooth maximum of the time that each machine still needs."""
    longest = 1.0
    powers = 1e-300
    for index in range(len(net.machines)):
        view = outlook.machines[index]
        view.busy = (view.busy + states.loads[row, index].expected) * net.machines[index].per_unit
        longest = max(longest, view.busy)
    for index in range(len(net.machines)):
        share = max(outlook.machines[index].busy / longest, 0.01)
        for _ in range(guide.sharpness):
            share *= share
        powers += share
    for _ in range(guide.sharpness):
        powers = np.sqrt(powers)
    return longest * powers
