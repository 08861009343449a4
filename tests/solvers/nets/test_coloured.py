import pytest

from solvers.formats.documents import parse_problem
from solvers.nets.coloured import coloured_net
from solvers.nets.limits import Limits
from solvers.nets.state_space import StateSpace
from tests.solvers.shops import document


def two_jobs(*, any_order):
    steps = [{"options": [{"machine": name, "duration": ticks}]} for name, ticks in (("a", 3), ("b", 2), ("c", 4))]
    problem = document({"J1": steps, "J2": steps[::-1]})
    for job_type in problem["job_types"]:
        job_type["routes"][0]["any_order"] = any_order
    return coloured_net(parse_problem(problem))


@pytest.mark.parametrize("generate", [StateSpace.depth_first, StateSpace.along_time_line])
@pytest.mark.parametrize(("any_order", "markings", "arcs"), [(False, 4**2, 2 * 3 * 4), (True, 2**6, 6 * 2**5)])
def test_there_is_one_node_for_each_untimed_marking_and_every_other_arc_is_s_old(generate, any_order, markings, arcs):
    space = StateSpace(two_jobs(any_order=any_order), Limits())
    generate(space, bool)
    assert space.is_complete
    assert len(space.nodes) == markings
    assert len(space.s_old) + space.rejected == arcs - (markings - 1)


def test_guards_allow_only_the_next_step_and_firing_moves_the_clock():
    net = two_jobs(any_order=False)
    colours, stamps = net.initial, net.initial_stamps
    assert [binding.activity.machine for binding in net.enabled(colours)] == ["a", "c"]
    for _ in range(2):
        binding = net.enabled(colours)[0]
        colours, stamps = net.recolour(colours, binding), net.restamp(stamps, binding)
    # J1 left a at 3, which is the clock, and it has b until 5.
    assert (colours, stamps) == ((0b11, 0), (5, 3, 3, 5, 3, 3))


def test_generation_stops_at_the_cap():
    space = StateSpace(two_jobs(any_order=True), Limits(10))
    space.depth_first(bool)
    assert (len(space.nodes), space.is_complete) == (10, False)
