"""The nets of a flow shop for one given sequence of lots, in which nothing is left to choose."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from solvers.nets.builder import NetBuilder
from solvers.nets.event_graph import EventGraph, flow_shop_event_graph
from solvers.nets.idle_intervals import IdleIntervalTiming
from solvers.nets.limits import unless_stopped
from solvers.nets.net import LotId, Net, Place, PlaceKind, StepOnMachine, Transition, arcs
from solvers.nets.sequences import lot_name
from solvers.nets.timing import Firing
from solvers.problem import Lot, Problem, Step

Cell = tuple[int, int]
"""An operation, as the lot's position in the sequence and the machine's in the line."""


def has_line_net(problem: Problem) -> bool:
    """Whether the problem is a permutation flow shop that is empty at tick 0, so that a sequence says all."""
    return problem.permutation and bool(problem.orders) and not problem.started


@dataclass(frozen=True)
class Line:
    """A permutation flow shop with its lots in sequence."""

    problem: Problem
    lots: Sequence[Lot]

    @cached_property
    def machines(self) -> list[str]:
        return [step.options[0].machine for step in self.lots[0].routes[0].steps]

    @cached_property
    def blocking(self) -> list[bool]:
        return [self.problem.machine_named[name].blocking for name in self.machines]

    @cached_property
    def durations(self) -> list[list[int]]:
        return [
            [step.options[0].ticks(step.pieces_of(lot.pieces)) for step in lot.routes[0].steps] for lot in self.lots
        ]

    def event_graph(self) -> EventGraph:
        return flow_shop_event_graph(self.durations, self.blocking)

    def step(self, cell: Cell) -> Step:
        return self.lots[cell[0]].routes[0].steps[cell[1]]

    def transition(
        self, name: str, cell: Cell, pre: list[int], post: list[int], *, ends: bool = False, joins: int | None = None
    ) -> Transition:
        """The start or end of an operation. `joins` is the operation's place, if it has one."""
        lot = self.lots[cell[0]]
        machine = self.machines[cell[1]]
        action = f"{'ends' if ends else 'starts'} on {machine}"
        activity = None if ends else StepOnMachine(0, cell[1], machine, self.durations[cell[0]][cell[1]])
        source, target = (joins, None) if ends else (None, joins)
        owner = LotId(lot.order.name, lot.number)
        return Transition(name, action, arcs(pre), arcs(post), lot.job_type.name, activity, source, target, owner)


def flow_shop_net(line: Line, stopped: Callable[[], bool] = bool) -> Net:
    """The net of Medina-Marín et al.: a timed place between two transitions for each operation, and places that link
    it to the lot's previous operation and to the machine's. Nodes are numbered as there, machine by machine.
    """
    return _FlowShopNet(line).build(stopped)


class _FlowShopNet(NetBuilder):
    def __init__(self, line: Line) -> None:
        super().__init__(line.problem)
        self.line = line
        self.cells = [(lot, machine) for machine in range(len(line.machines)) for lot in range(len(line.lots))]
        self.awaits: dict[Cell, list[int]] = {cell: [] for cell in self.cells}
        self.after_start: dict[Cell, list[int]] = {cell: [] for cell in self.cells}
        self.after_end: dict[Cell, list[int]] = {cell: [] for cell in self.cells}

    def place(self, cell: Cell, label: str, kind: PlaceKind, delay: int = 0, *, ready: tuple[int, ...] = ()) -> int:
        lot = self.line.lots[cell[0]]
        name = f"p{len(self.places) + 1}"
        label = label.format(lot=lot_name(lot), machine=self.line.machines[cell[1]])
        final = int(kind is PlaceKind.END)
        return self.add_place(Place(name, label, kind, delay, len(ready), final, lot.job_type.name, ready=ready))

    def build(self, stopped: Callable[[], bool]) -> Net:
        line = self.line
        running = [
            self.place(c, "{lot} on {machine}", PlaceKind.OPERATION, line.durations[c[0]][c[1]]) for c in self.cells
        ]
        for cell in unless_stopped(self.cells, stopped):
            self.link(cell)
        self.after_end[self.cells[-1]].append(self.place(self.cells[-1], "all done", PlaceKind.END))
        needed = {name for cell in self.cells for name in line.step(cell).crew_names}
        for cell, place in unless_stopped(zip(self.cells, running, strict=True), stopped):
            held = [name for name in (line.machines[cell[1]], *line.step(cell).crew_names) if name in needed]
            needs = [self.resource(name) for name in held if self.places[place].delay]
            start, end = (f"t{len(self.transitions) + count}" for count in (1, 2))
            self.transitions += [
                line.transition(start, cell, self.awaits[cell] + needs, [place, *self.after_start[cell]], joins=place),
                line.transition(end, cell, [place], self.after_end[cell] + needs, ends=True, joins=place),
            ]
        return self.net()

    def link(self, cell: Cell) -> None:
        """Add the places that an operation waits for. A blocking machine is free once its lot starts on the next."""
        position, machine = cell
        release = self.line.lots[position].order.release
        if machine:
            previous = (position, machine - 1)
            arrival = self.place(cell, "{lot} ready for {machine}", PlaceKind.BUFFER, self.line.step(previous).wait)
            self.after_end[previous].append(arrival)
            self.awaits[cell].append(arrival)
        elif release or not position:
            self.awaits[cell].append(self.place(cell, "{lot} to start", PlaceKind.START, ready=(release,)))
        if position:
            turn = self.place(cell, "{machine} free for {lot}", PlaceKind.CONTROL)
            if self.line.blocking[machine] and machine < len(self.line.machines) - 1:
                self.after_start[position - 1, machine + 1].append(turn)
            else:
                self.after_end[position - 1, machine].append(turn)
            self.awaits[cell].append(turn)


def cyclic_net(line: Line, stopped: Callable[[], bool] = bool) -> Net:
    """The line's timed event graph as a net, with its places and transitions in the same order."""
    graph = line.event_graph()
    width = len(line.machines)
    places = []
    inputs: list[list[int]] = [[] for _ in range(graph.size)]
    outputs: list[list[int]] = [[] for _ in range(graph.size)]
    for index, arc in unless_stopped(enumerate(graph.arcs), stopped):
        (position, machine) = divmod(index // 2, width)
        is_machine_place = index % 2
        lot = line.lots[arc.target // width if is_machine_place else position]
        if is_machine_place:
            label = f"{line.machines[machine]} free for {lot_name(lot)}"
            kind = PlaceKind.CONTROL
        else:
            label = f"{lot_name(lot)} on {line.machines[machine]}"
            kind = PlaceKind.OPERATION
            label += ", then its pallet returns" * arc.tokens
        places.append(Place(f"p{index + 1}", label, kind, arc.delay, arc.tokens, arc.tokens, lot.job_type.name))
        outputs[arc.source].append(index)
        inputs[arc.target].append(index)
    transitions = (line.transition(f"t{t + 1}", divmod(t, width), inputs[t], outputs[t]) for t in range(graph.size))
    return Net(tuple(places), tuple(transitions))


def fire_line(net: Net) -> list[Firing]:
    """Either net of a line, each transition fired once and as early as it can be. Earlier lots get a crew first."""
    by_lot: dict[LotId | None, list[int]] = {}
    for index, transition in enumerate(net.transitions):
        by_lot.setdefault(transition.lot, []).append(index)
    return IdleIntervalTiming(net).play(index for transitions in by_lot.values() for index in transitions)
