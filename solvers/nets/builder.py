"""Putting nets together: place by place, and by fusing the resource places that modules share."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from solvers.nets.limits import unless_stopped
from solvers.nets.net import Arcs, Net, Place, PlaceKind, Transition
from solvers.problem import Problem


class NetBuilder:
    """A net under construction, which gets a resource place for each machine as it is first used."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.places: list[Place] = []
        self.transitions: list[Transition] = []
        self._resources: dict[str, int] = {}

    def add_place(self, place: Place) -> int:
        self.places.append(place)
        return len(self.places) - 1

    def resource(self, name: str) -> int:
        if name not in self._resources:
            number = list(self.problem.machine_named).index(name) + 1
            units = self.problem.machine_named[name].capacity
            place = Place(f"r{number}", f"{name} free", PlaceKind.RESOURCE, initial=units, final=units, machine=name)
            self._resources[name] = self.add_place(place)
        return self._resources[name]

    def is_blocking(self, name: str) -> bool:
        return self.problem.machine_named[name].blocking

    def net(self) -> Net:
        blocking = frozenset(name for name in self._resources if self.is_blocking(name))
        return Net(tuple(self.places), tuple(self.transitions), blocking)


def merge(modules: Iterable[Net], stopped: Callable[[], bool] = bool) -> Net:
    """Asynchronous synthesis (Ahmad and Khan): one net from modules, with the places of one machine fused.

    The modules' own places come first, in their order, and then the resource places.
    """
    modules = list(unless_stopped(modules, stopped))
    own = [place for module in modules for place in module.places if place.kind is not PlaceKind.RESOURCE]
    shared = {module.places[index].name: module.places[index] for module in modules for index in module.resources}
    places = (*own, *sorted(shared.values(), key=lambda place: (len(place.name), place.name)))
    position = {place.name: index for index, place in enumerate(places)}
    transitions = []
    for module in unless_stopped(modules, stopped):
        moved = [position[place.name] for place in module.places]
        transitions += [_renumber(transition, moved) for transition in module.transitions]
    return Net(places, tuple(transitions), frozenset().union(*(module.blocking for module in modules)))


def _renumber(transition: Transition, moved: list[int]) -> Transition:
    def follow(arcs: Arcs) -> Arcs:
        return tuple((moved[place], weight) for place, weight in arcs)

    source = None if transition.source is None else moved[transition.source]
    target = None if transition.target is None else moved[transition.target]
    return replace(transition, pre=follow(transition.pre), post=follow(transition.post), source=source, target=target)
