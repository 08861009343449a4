"""The periodic closure of a shop's net, and the class of nets that it belongs to (Ahmad and Khan)."""

from collections import defaultdict
from dataclasses import replace
from math import gcd

from solvers.nets.limits import Limits
from solvers.nets.net import Arcs, Marking, Net, Place, PlaceKind, Transition
from solvers.nets.reachability import reachability_graph

START = "t0"
SYNCHRONISE = "ts"
FINISH = "tf"


def periodic_closure(net: Net) -> Net:
    """Add p0, the transition t0 that starts a cycle, and ts, which fires once every lot is done and marks p0 again.

    The new nodes come last, so the others keep their positions.
    """
    idle = len(net.places)
    own = [(index, place) for index, place in enumerate(net.places) if place.kind is not PlaceKind.RESOURCE]
    raw = tuple((index, place.initial) for index, place in own if place.initial)
    made = tuple((index, place.final) for index, place in own if place.final)
    places = list(net.places)
    for index, place in own:
        places[index] = replace(place, initial=0, final=0, ready=())
    places.append(Place("p0", "between cycles", PlaceKind.CONTROL, initial=1, final=1))
    start = Transition(START, "a cycle starts", ((idle, 1),), raw)
    synchronise = Transition(SYNCHRONISE, "the cycle ends", made, ((idle, 1),))
    return Net(tuple(places), (*net.transitions, start, synchronise), net.blocking)


def with_final_place(closed: Net) -> Net:
    """Put the place pf and the transition tf between ts and p0, as the definition of the class has them."""
    *transitions, synchronise = closed.transitions
    final = ((len(closed.places), 1),)
    transitions.append(replace(synchronise, post=final))
    transitions.append(Transition(FINISH, "the shop is reset", final, synchronise.post))
    places = (*closed.places, Place("pf", "cycle complete", PlaceKind.CONTROL))
    return Net(places, tuple(transitions), closed.blocking)


def process_net_conditions(net: Net, limits: Limits) -> dict[str, bool | None]:
    """Definition 6, of a parallel process net with resources, condition by condition. None is undecided."""
    position = {place.name: index for index, place in enumerate(net.places)}
    idle = position["p0"]
    final = position["pf"]
    start, synchronise, finish = (net.transitions[net.transition_named[name]] for name in (START, SYNCHRONISE, FINISH))
    resources = set(net.resources)

    def neighbours(place: int) -> tuple[list[str], list[str]]:
        feeding = [transition.name for transition in net.transitions if place in dict(transition.post)]
        return feeding, [transition.name for transition in net.transitions if place in dict(transition.pre)]

    flows = [
        replace(transition, pre=_without(transition.pre, resources), post=_without(transition.post, resources))
        for transition in net.transitions
        if transition.name not in (START, SYNCHRONISE, FINISH)
    ]
    return {
        "p0 lies between tf and t0": neighbours(idle) == ([FINISH], [START]),
        "pf lies between ts and tf": neighbours(final) == ([SYNCHRONISE], [FINISH]),
        "tf leads from pf to p0 alone": (finish.pre, finish.post) == (((final, 1),), ((idle, 1),)),
        "t0 feeds every raw part": {place for place, _ in start.post}
        == {index for index, place in enumerate(net.places) if place.kind is PlaceKind.START},
        "p0 and each resource hold one token, and no other place any": all(
            tokens == (index == idle or index in resources) for index, tokens in enumerate(net.initial)
        ),
        "without resources no place is both input and output of a transition": all(
            dict(flow.pre).keys().isdisjoint(dict(flow.post)) for flow in flows
        ),
        "without resources it is strongly connected, live and reversible, and empty between cycles": _processes_sound(
            net, flows, dict(start.post), dict(synchronise.pre), limits
        ),
    }


def _without(arcs: Arcs, places: set[int]) -> Arcs:
    return tuple(arc for arc in arcs if arc[0] not in places)


def _processes_sound(
    net: Net, flows: list[Transition], raw: dict[int, int], made: dict[int, int], limits: Limits
) -> bool | None:
    """Between t0 and ts the processes share nothing, so the whole has these properties when each of them is sound."""
    verdicts = [_is_sound(_process(net, process, raw, made), limits) for process in _connected_parts(flows)]
    return False if False in verdicts else None if None in verdicts else True


def _connected_parts(flows: list[Transition]) -> list[list[Transition]]:
    touching = defaultdict(list)
    for index, flow in enumerate(flows):
        for place, _ in (*flow.pre, *flow.post):
            touching[place].append(index)
    parts = []
    seen = set()
    for root in range(len(flows)):
        if root not in seen:
            seen.add(root)
            part = [root]
            for index in part:
                for place, _ in (*flows[index].pre, *flows[index].post):
                    found = set(touching.pop(place, ())) - seen
                    seen |= found
                    part += found
            parts.append([flows[index] for index in part])
    return parts


def _process(net: Net, flows: list[Transition], raw: dict[int, int], made: dict[int, int]) -> Net:
    """One process as a net of its own. With no resources lots do not meet, so one stands for them all."""
    used = sorted({place for flow in flows for place, _ in (*flow.pre, *flow.post)})
    position = {place: index for index, place in enumerate(used)}
    lots = gcd(*(side.get(place, 0) for side in (raw, made) for place in used)) or 1
    places = [replace(net.places[at], initial=raw.get(at, 0) // lots, final=made.get(at, 0) // lots) for at in used]

    def follow(arcs: Arcs) -> Arcs:
        return tuple((position[at], weight) for at, weight in arcs)

    return Net(tuple(places), tuple(Transition(f.name, f.action, follow(f.pre), follow(f.post)) for f in flows))


def _is_sound(process: Net, limits: Limits) -> bool | None:
    """Whether every transition can fire, and every marking leads on to the final one, with nothing left behind."""
    graph = reachability_graph(process, limits)
    if not graph.complete:
        return None
    predecessors: dict[Marking, list[Marking]] = defaultdict(list)
    fired = set()
    for marking in graph.markings:
        for transition in process.enabled(marking):
            fired.add(transition)
            predecessors[process.fire(marking, transition)].append(marking)
    finishing = {process.final}
    stack = [process.final]
    while stack:
        earlier = set(predecessors[stack.pop()]) - finishing
        finishing |= earlier
        stack += earlier
    return finishing == graph.markings.keys() and len(fired) == len(process.transitions)
