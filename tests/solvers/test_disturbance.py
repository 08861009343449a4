from itertools import combinations
from random import Random

from solvers.problem import Planned
from solvers.result import Operation
from solvers.shop.disturbance import disturbed


def blamed(old, new, machine="saw", route=0):
    previous = [Planned(order=name, lot=0, step=0, machine="saw", start=start) for name, start in old.items()]
    operations = [Operation(name, 0, route, 0, machine, 0, start, start, start) for name, start in new.items()]
    return {order for order, _, _ in disturbed(previous, operations)}


def test_being_pushed_along_by_new_work_is_no_disturbance():
    assert blamed({"A": -5, "B": 5, "gone": 7}, {"rush": 0, "A": 20, "B": 25}) == set()


def test_another_machine_or_route_is_a_disturbance():
    assert blamed({"A": 0}, {"A": 0}, machine="mill") == blamed({"A": 0}, {"A": 0}, route=1) == {"A"}


def test_of_two_that_swap_the_later_planned_is_blamed():
    assert blamed({"A": 0, "B": 5}, {"B": 0, "A": 5}) == {"B"}


def test_the_fewest_are_blamed_and_equal_starts_never():
    random = Random(0)
    for _ in range(200):
        old = {name: random.randrange(5) for name in "ABCDEF"}
        new = {name: random.randrange(5) for name in "ABCDEF"}
        names = sorted(old, key=lambda name: (old[name], new[name]))
        kept = next(
            subset
            for size in range(6, 0, -1)
            for subset in combinations(names, size)
            if not any(old[a] < old[b] and new[a] > new[b] for a, b in combinations(subset, 2))
        )
        assert blamed(old, new) == set(names) - set(kept)
