"""The net module of one job type: the ways that its lots can take, and the machines that they hold on the way.

On a blocking machine one transition ends a step and starts the next, so the lot holds its unit until it has the next.
On a buffered machine a transition of its own ends the step and puts the lot in a buffer place.
"""

from collections.abc import Sequence
from dataclasses import replace

from solvers.nets.builder import NetBuilder
from solvers.nets.net import LotId, Net, Place, PlaceKind, StepOnMachine, Transition, arcs
from solvers.problem import Lot, Option, Problem, Started


def job_module(problem: Problem, number: int, lots: Sequence[tuple[Lot, Started | None]], *, timed: bool) -> Net:
    """The module for lots of one job type that take the same times, each with its progress if it is under way.

    Its nodes are named as in the papers: t23 is the third transition of module 2, and t2_13 the thirteenth.
    """
    module = _Module(problem, number, lots[0][0], timed)
    fresh = sorted((lot for lot, started in lots if not started), key=lambda lot: lot.order.release)
    start = module.entry("to start", fresh)
    under_way: dict[tuple[int, frozenset[int]], list[Lot]] = {}
    for lot, started in lots:
        if started:
            under_way.setdefault((started.route, frozenset(started.done)), []).append(lot)
    entries = {key: module.entry("under way", group) for key, group in under_way.items()}
    for index, route in enumerate(module.routes):
        resumed = [(done, place) for (on, done), place in entries.items() if on == index]
        ways_in = [(frozenset[int](), start), *resumed]
        add_route = module.add_open_route if route.any_order else module.add_route
        add_route(index, ways_in)
    return module.close(len(lots))


_WaysIn = list[tuple[frozenset[int], int]]
"""Places where lots begin, each with the steps that its lots have already done."""

_END = -1
"""Stands for the end place until that is added, so that it can be the last of the module."""


class _Module(NetBuilder):
    def __init__(self, problem: Problem, number: int, lot: Lot, timed: bool) -> None:
        super().__init__(problem)
        self.job_type = lot.job_type
        self.routes = lot.routes
        self.number = number
        self.pieces = lot.pieces
        self.timed = timed
        self.holds: dict[int, list[str]] = {}

    def name(self, letter: str, count: int) -> str:
        return f"{letter}{self.number}{'' if max(self.number, count) < 10 else '_'}{count}"

    def place(self, label: str, kind: PlaceKind, delay: int = 0, holds: Sequence[str] = ()) -> int:
        name = self.name("p", len(self.holds))
        label = f"{self.job_type.name} {label}"
        machine = holds[0] if holds else None
        place = self.add_place(
            Place(name, label, kind, delay * self.timed, job_type=self.job_type.name, machine=machine)
        )
        self.holds[place] = list(holds)
        return place

    def entry(self, label: str, lots: Sequence[Lot]) -> int:
        place = self.place(label, PlaceKind.START)
        names = tuple(LotId(lot.order.name, lot.number) for lot in lots)
        ready = tuple(sorted(lot.order.release for lot in lots))
        self.places[place] = replace(self.places[place], initial=len(lots), lots=names, ready=ready)
        return place

    def move(
        self,
        source: int,
        target: int,
        action: str,
        starts: StepOnMachine | None = None,
        takes: Sequence[int] = (),
        gives: Sequence[int] = (),
    ) -> None:
        """Add the transition that moves a lot, trading the machines of one place for those of the other."""
        freed = list(self.holds[source])
        taken = list(self.holds.get(target, ()))
        if freed and taken and freed[0] == taken[0]:
            del freed[0], taken[0]
        pre = arcs([source, *takes, *map(self.resource, taken)])
        post = arcs([target, *gives, *map(self.resource, freed)])
        name = self.name("t", len(self.transitions) + 1)
        self.transitions.append(Transition(name, action, pre, post, self.job_type.name, starts, source, target))

    def title(self, route: int, index: int) -> str:
        routes = self.routes
        title = routes[route].steps[index].name or f"step {index + 1}"
        return title if len(routes) == 1 else f"{title} of {routes[route].name or f'route {route + 1}'}"

    def operation(self, route: int, index: int, option: Option, wait: int) -> tuple[int, StepOnMachine]:
        step = self.routes[route].steps[index]
        ticks = option.ticks(step.pieces_of(self.pieces))
        holds = [option.machine, *(step.crew_names if ticks else ())]
        delay = ticks + wait * (self.is_blocking(option.machine) and len(holds) == 1)
        place = self.place(f"{self.title(route, index)} on {option.machine}", PlaceKind.OPERATION, delay, holds)
        return place, StepOnMachine(route, index, option.machine, ticks)

    def start(
        self, source: int, target: int, activity: StepOnMachine, takes: Sequence[int] = (), gives: Sequence[int] = ()
    ) -> None:
        left = self.places[source].machine
        action = f"starts {self.title(activity.route, activity.step)} on {activity.machine}"
        if left and left != activity.machine:
            action = f"leaves {left} and {action}"
        self.move(source, target, action, activity, takes, gives)

    def end(self, source: int, target: int, activity: StepOnMachine) -> None:
        self.move(source, target, f"ends {self.title(activity.route, activity.step)} on {activity.machine}")

    def stay(self, operation: int, activity: StepOnMachine, wait: int) -> int:
        """The place where a lot stays on a blocking machine. What the step needed besides is freed when it ends."""
        if len(self.holds[operation]) == 1:
            return operation
        held = self.place(f"waits on {activity.machine}", PlaceKind.BUFFER, wait, [activity.machine])
        self.end(operation, held, activity)
        return held

    def add_route(self, route: int, ways_in: _WaysIn) -> None:
        """Steps in a fixed order. A lot under way joins the chain, or gets its own if it did steps out of turn."""
        every = range(len(self.routes[route].steps))
        in_turn = [(done, place) for done, place in ways_in if done == set(range(len(done)))]
        self.add_chain(route, list(every), [(len(done), place) for done, place in in_turn])
        for done, place in ways_in:
            if (done, place) not in in_turn:
                left = [index for index in every if index not in done]
                self.add_chain(route, left, [(left[0], place)])

    def add_chain(self, route: int, indexes: list[int], ways_in: list[tuple[int, int]]) -> None:
        """These steps one after another; `ways_in` pairs a step with a place whose lots begin there."""
        waiting: list[int] = []
        for index in indexes:
            step = self.routes[route].steps[index]
            is_last = index == indexes[-1]
            waiting += [place for first, place in ways_in if first == index]
            operations = [self.operation(route, index, option, 0 if is_last else step.wait) for option in step.options]
            for source in waiting:
                for operation, activity in operations:
                    self.start(source, operation, activity)
            buffered = [pair for pair in operations if is_last or not self.is_blocking(pair[1].machine)]
            waiting = [self.stay(*pair, step.wait) for pair in operations if pair not in buffered]
            if buffered:
                label = f"after {self.title(route, index)}"
                waiting.append(_END if is_last else self.place(label, PlaceKind.BUFFER, step.wait))
            for operation, activity in buffered:
                self.end(operation, waiting[-1], activity)

    def add_open_route(self, route: int, ways_in: _WaysIn) -> None:
        """Steps in any order, for a single lot: a token for each step still to do, and a count of those begun."""
        steps = self.routes[route].steps
        between = self.place("between steps", PlaceKind.BUFFER)
        to_do = [self.place(f"has {self.title(route, index)} to do", PlaceKind.CONTROL) for index in range(len(steps))]
        begun = self.place("steps begun", PlaceKind.CONTROL)
        for done, source in ways_in:
            tokens = [begun if index in done else to_do[index] for index in range(len(steps))]
            self.move(source, between, "enters", gives=tokens)
        operations = [self.operation(route, k, option, 0) for k, step in enumerate(steps) for option in step.options]
        last_step: dict[int, int | None] = {between: None}
        for operation, activity in operations:
            if self.is_blocking(activity.machine):
                last_step[self.stay(operation, activity, 0)] = activity.step
        for operation, activity in operations:
            for source in (source for source, step in last_step.items() if step != activity.step):
                self.start(source, operation, activity, [to_do[activity.step]], [begun])
            if not self.is_blocking(activity.machine):
                self.end(operation, between, activity)
        for source in last_step:
            self.move(source, _END, "is done", takes=[begun] * len(steps))

    def close(self, lots: int) -> Net:
        end = self.place("done", PlaceKind.END)
        self.places[end] = replace(self.places[end], final=lots)
        self.transitions = [
            replace(transition, target=end, post=((end, 1), *transition.post[1:]))
            if transition.target == _END
            else transition
            for transition in self.transitions
        ]
        return self.net()
