from solvers.examples import load_example
from solvers.model.features import Feature
from solvers.nets.deadlocks import DeadlockOracle, tell_deadlock
from solvers.nets.limits import Limits
from solvers.nets.reachability import reachability_graph
from solvers.nets.shop_net import shop_net
from tests.solvers.nets.shops import STRUCTURE, small_graphs

BLOCKING = frozenset({Feature.BLOCKING})


def test_the_small_cell_has_26_markings_and_one_deadlock():
    net = shop_net(load_example("fms-example"))
    graph = reachability_graph(net, Limits())
    assert (len(graph.markings), graph.complete) == (26, True)
    assert [tell_deadlock(net, marking) for marking in graph.deadlocks] == [
        "b1 on r3 waits for r4, held by b2, which waits for r3"
    ]


def test_both_orders_find_the_same_graph_and_as_short_a_way_to_a_deadlock():
    graphs = small_graphs(60, requires=BLOCKING)
    assert any(graph.deadlocks for graph in graphs)
    for breadth in graphs:
        depth = reachability_graph(breadth.net, Limits(), "depth")
        assert (set(depth.markings), depth.arcs) == (set(breadth.markings), breadth.arcs)
        assert set(depth.deadlocks) == set(breadth.deadlocks)
        if breadth.deadlocks:
            shortest = depth.shortest_deadlock(Limits())
            assert len(shortest) == min(len(breadth.path_to(marking)) for marking in breadth.deadlocks)
            assert "waits for" in tell_deadlock(depth.net, depth.net.fire(depth.net.initial, *shortest))


def test_depth_first_follows_one_branch_to_its_end():
    net = shop_net(load_example("fms01"))
    depth, breadth = (reachability_graph(net, Limits(4), order) for order in ("depth", "breadth"))
    assert [len(depth.path_to(marking)) for marking in depth.markings] == [0, 1, 2, 3]
    assert [len(breadth.path_to(marking)) for marking in breadth.markings] == [0, 1, 1, 2]
    assert not depth.complete


def test_the_oracle_knows_which_markings_can_still_finish():
    in_order = STRUCTURE - {Feature.ANY_ORDER, Feature.PERMUTATION, Feature.REPEAT}
    graphs = [*small_graphs(40, in_order, BLOCKING), reachability_graph(shop_net(load_example("two-robots")), Limits())]
    verdicts = set()
    for graph in graphs:
        net, oracle = graph.net, DeadlockOracle(graph.net)
        following = {marking: {net.fire(marking, t) for t in net.enabled(marking)} for marking in graph.markings}
        finishing = {net.final}
        while more := {marking for marking in following if following[marking] & finishing} - finishing:
            finishing |= more
        for marking in graph.markings:
            verdicts.add(marking in finishing)
            assert oracle.can_finish(marking) == (marking in finishing)
    assert verdicts == {True, False}
