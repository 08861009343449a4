from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

from solvers.nets.cycle_program import linear_program
from solvers.nets.cycle_time import cycle_time, howard, karp
from solvers.nets.event_graph import EventGraph, TimedArc, flow_shop_event_graph


def random_line(random):
    lots, machines = random.randint(1, 6), random.randint(1, 5)
    durations = [[random.choice((0, random.randint(1, 30))) for _ in range(machines)] for _ in range(lots)]
    return durations, [random.random() < 0.5 for _ in range(machines)]


def random_graph(random):
    """A ring with chords. Every place that leads backwards holds a token, so it is live."""
    size = random.randint(1, 8)
    ends = [(k, (k + 1) % size) for k in range(size)] + [random.choices(range(size), k=2) for _ in range(size)]
    return EventGraph(size, tuple(TimedArc(a, b, random.randint(0, 20), random.randint(a >= b, 3)) for a, b in ends))


@pytest.mark.parametrize("make", [random_graph, lambda random: flow_shop_event_graph(*random_line(random))])
def test_howard_karp_and_the_linear_program_agree(make):
    for seed in range(100):
        graph = make(Random(seed))
        assert (graph.is_live, graph.is_strongly_connected, graph.is_bounded) == (True, True, True)
        ratio, circuit = howard(graph)
        assert karp(graph) == ratio
        assert linear_program(graph) == pytest.approx(float(ratio))
        assert all(first.target == second.source for first, second in pairwise([*circuit, circuit[0]]))
        assert Fraction(sum(arc.delay for arc in circuit), sum(arc.tokens for arc in circuit)) == ratio


def test_a_lone_lot_waits_for_its_own_pallet():
    assert cycle_time([[2, 3, 4]], [False] * 3) == 9


def test_a_circuit_without_a_token_is_dead_and_has_no_cycle_time():
    graph = EventGraph(2, (TimedArc(0, 1, 1, 0), TimedArc(1, 0, 1, 0)))
    assert not graph.is_live
    with pytest.raises(ValueError, match="live"):
        howard(graph)


def test_a_place_on_no_circuit_is_unbounded():
    graph = EventGraph(2, (TimedArc(0, 0, 1, 1), TimedArc(0, 1, 1, 0), TimedArc(1, 1, 5, 1)))
    assert (graph.is_live, graph.is_strongly_connected, graph.is_bounded) == (True, False, False)
