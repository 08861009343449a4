from random import Random

import pytest

from solvers.examples import load_example
from solvers.nets.basis import BasisPartition, CyclicPartitionError, automatic_partition, basis_graph
from solvers.nets.limits import Limits
from solvers.nets.net import Net, Place, PlaceKind, Transition
from solvers.nets.shop_net import shop_net
from tests.solvers.nets.shops import numbers, random_partition, small_graphs

CELL = shop_net(load_example("fms-example"))


def implicit_reach(partition, markings):
    reached, net = list(markings), partition.net
    seen = set(reached)
    for marking in reached:
        new = {net.fire(marking, index) for index in net.enabled(marking) if index in partition.implicit} - seen
        seen |= new
        reached += new
    return seen


def test_the_papers_partition_has_11_basis_markings_and_is_the_automatic_one():
    explicit = [
        index
        for index, transition in enumerate(CELL.transitions)
        if not transition.starts or transition.starts.step == 1
    ]
    partition = BasisPartition(CELL, set(range(10)) - set(explicit))
    assert len(basis_graph(partition, Limits()).markings) == 11
    assert automatic_partition(CELL).explicit == explicit


def test_basis_markings_and_implicit_transitions_reach_exactly_the_reachability_graph():
    for seed, graph in enumerate(small_graphs(60)):
        for partition in (automatic_partition(graph.net), random_partition(graph.net, Random(seed))):
            basis = basis_graph(partition, Limits())
            assert basis.complete
            assert implicit_reach(partition, basis.markings) == set(graph.markings)


def test_with_no_implicit_transition_every_marking_is_a_basis_marking():
    assert len(basis_graph(BasisPartition(CELL, ()), Limits()).markings) == 26


def test_minimal_explanations_follow_weights_and_leave_out_longer_ones():
    # Two tokens in c take one firing of `double`, or two of `single`. One of each is not minimal.
    places = tuple(Place(name, name, PlaceKind.CONTROL) for name in "abc")
    double, single = Transition("double", "", ((0, 1),), ((2, 2),)), Transition("single", "", ((1, 1),), ((2, 1),))
    partition = BasisPartition(Net(places, (double, single)), [0, 1])
    assert partition.minimal_explanations((1, 2, 0), ((2, 2),)) == [(0,), (1, 1)]
    assert partition.minimal_explanations((0, 1, 0), ((2, 2),)) == []
    assert partition.minimal_explanations((1, 2, 2), ((2, 2),)) == [()]


def test_implicit_transitions_may_not_form_a_circuit():
    # t11 takes r1, and t12 gives it back.
    with pytest.raises(CyclicPartitionError) as refusal:
        BasisPartition(CELL, numbers(CELL, "t11 t12"))
    assert sorted(refusal.value.circuit) == ["t11", "t12"]


@pytest.mark.parametrize(("limits", "count"), [(Limits(5), 5), (Limits(stopped=lambda: True), 1)])
def test_a_limit_leaves_the_graph_incomplete(limits, count):
    graph = basis_graph(automatic_partition(CELL), limits)
    assert (len(graph.markings), graph.complete) == (count, False)
