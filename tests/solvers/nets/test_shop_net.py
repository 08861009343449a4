import pytest

from solvers.examples import load_example
from solvers.nets.choice import net_of
from solvers.nets.limits import StoppedError
from solvers.nets.net import PlaceKind
from solvers.nets.shop_net import shop_net
from solvers.nets.timing import FiringRule
from tests.solvers.nets.shops import numbers, small_graphs
from tests.solvers.shops import shop, step


@pytest.mark.parametrize(
    ("name", "size"),
    [("flow-4x3", (31, 24)), ("periodic-3x3", (24, 16)), ("fms-example", (15, 10)), ("two-robots", (21, 14))],
)
def test_nets_have_the_sizes_in_the_papers(name, size):
    net = net_of(load_example(name))
    assert (len(net.places), len(net.transitions)) == size


def test_incidence_matrix_of_one_operation():
    net = shop_net(shop({"A": [step("saw", 3)]}))
    assert [place.label for place in net.places] == ["A to start", "A step 1 on saw", "A done", "saw free"]
    assert net.incidence_matrix() == [[-1, 0], [1, -1], [0, 1], [-1, 1]]


def test_state_equation_gives_the_marking_that_firing_does():
    for graph in small_graphs(20):
        for marking in list(graph.markings)[::10]:
            path = graph.path_to(marking)
            counts = [path.count(index) for index in range(len(graph.net.transitions))]
            assert graph.net.state_equation(graph.net.initial, counts) == marking


def test_modules_share_the_places_of_machines_and_tokens_count_lots_and_units():
    problem = shop(
        {"A": [step("saw", 1)], "B": [step("saw", 2)]}, {"saw": {"capacity": 2}}, {"A": {"quantity": 3, "lot_size": 1}}
    )
    marked = {place.label: place.initial for place in shop_net(problem).places if place.initial}
    assert marked == {"A to start": 3, "B to start": 1, "saw free": 2}


def test_a_last_lot_that_takes_less_time_gets_its_own_module():
    per_piece = {"options": [{"machine": "saw", "per_piece": 1}]}
    net = shop_net(shop({"A": [per_piece]}, orders={"A": {"quantity": 5, "lot_size": 2}}))
    assert [place.delay for place in net.places if place.kind is PlaceKind.OPERATION] == [2, 1]


def test_a_step_takes_what_it_needs_with_its_machine():
    net = shop_net(shop({"A": [step("saw", 3, needs=["crew"])]}, {"crew": {}}))
    assert [net.places[place].label for place, _ in net.transitions[0].pre] == ["A to start", "saw free", "crew free"]


@pytest.mark.parametrize(
    ("blocking", "sequence", "second_start"), [(False, "t11 t12 t11", 1), (True, "t11 t12 t11 t13 t12 t11", 6)]
)
def test_only_a_blocking_machine_is_held_after_the_work(blocking, sequence, second_start):
    # On a blocking saw the second lot stays until the oven is free at 6, and the third starts only then.
    lots = {"A": {"quantity": 3, "lot_size": 1}}
    net = shop_net(shop({"A": [step("saw", 1), step("oven", 5)]}, {"saw": {"blocking": blocking}}, lots))
    assert FiringRule(net).play(numbers(net, sequence))[-1].time == second_start


@pytest.mark.parametrize("name", ["fms-example", "flow-4x3", "cyclic-3x3-blocking"])
def test_building_a_net_can_be_stopped(name):
    with pytest.raises(StoppedError):
        net_of(load_example(name), stopped=lambda: True)
