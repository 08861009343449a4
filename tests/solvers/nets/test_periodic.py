from itertools import permutations

from solvers.examples import load_example
from solvers.nets.choice import net_of
from solvers.nets.invariants import minimal_place_invariants
from solvers.nets.limits import Limits
from solvers.nets.net import Net, Place, PlaceKind, Transition
from solvers.nets.periodic import process_net_conditions, with_final_place
from tests.solvers.nets.shops import numbers, small_graphs
from tests.solvers.shops import shop, step

CLOSED = net_of(load_example("periodic-3x3"))


def test_the_papers_sequence_leads_back_to_the_initial_marking():
    marking = CLOSED.initial
    for transition in numbers(CLOSED, "t0 t11 t31 t12 t32 t33 t21 t13 t14 t34 t35 t22 t23 t24 t25 ts"):
        assert transition in CLOSED.enabled(marking)
        marking = CLOSED.fire(marking, transition)
    assert marking == CLOSED.initial


def test_each_resource_has_the_invariant_of_the_operations_that_hold_it():
    invariants, is_complete = minimal_place_invariants(CLOSED)
    assert is_complete
    assert len(CLOSED.resources) == 6
    for resource in CLOSED.resources:
        machine = CLOSED.places[resource].machine
        assert {index: 1 for index, place in enumerate(CLOSED.places) if place.machine == machine} in invariants


def test_invariants_hold_in_every_marking_and_none_contains_another():
    for graph in small_graphs(30):
        invariants, _ = minimal_place_invariants(graph.net)
        assert invariants
        for weights in invariants:
            assert len({sum(marking[at] * weight for at, weight in weights.items()) for marking in graph.markings}) == 1
        assert not any(first.keys() <= second.keys() for first, second in permutations(invariants, 2))


def test_invariants_weigh_places_by_their_arcs():
    places = tuple(Place(name, name, PlaceKind.CONTROL) for name in "ab")
    assert minimal_place_invariants(Net(places, (Transition("t", "", ((0, 2),), ((1, 3),)),))) == ([{0: 3, 1: 2}], True)


def test_the_papers_net_is_a_parallel_process_net_with_resources():
    assert set(process_net_conditions(with_final_place(CLOSED), Limits()).values()) == {True}


def test_a_machine_of_two_units_is_outside_the_class():
    net = net_of(shop({"A": [step("saw", 1)]}, {"saw": {"capacity": 2}}, repeat={"cycles": 2}))
    conditions = process_net_conditions(with_final_place(net), Limits())
    assert [rule for rule, holds in conditions.items() if not holds] == [
        "p0 and each resource hold one token, and no other place any"
    ]
