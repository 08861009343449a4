from random import Random

from solvers.nets.idle_intervals import IdleIntervalTiming, book, first_idle_interval
from solvers.nets.shop_net import shop_net
from solvers.nets.timing import FiringRule
from tests.solvers.nets.shops import numbers
from tests.solvers.shops import shop, step


def test_bookings_agree_with_a_count_for_each_tick():
    for seed in range(50):
        random = Random(seed)
        times, loads, in_use, most = (0,), (0,), [0] * 200, random.randint(0, 2)
        for _ in range(15):
            ready, ticks = random.randint(0, 30), random.randint(1, 8)
            start = first_idle_interval(times, loads, ready, ticks, most)
            assert start == next(tick for tick in range(ready, 200) if max(in_use[tick : tick + ticks]) <= most)
            times, loads = book(times, loads, start, start + ticks, 1)
            in_use[start : start + ticks] = [count + 1 for count in in_use[start : start + ticks]]


def test_an_operation_that_fires_last_goes_into_an_earlier_gap():
    # A has the mill from 5 to 7, and B needs it for 3.
    net = shop_net(shop({"A": [step("saw", 5), step("mill", 2)], "B": [step("mill", 3)]}))
    sequence = numbers(net, "t11 t12 t13 t14 t21")
    assert IdleIntervalTiming(net).play(sequence)[-1].time == 0
    assert FiringRule(net).play(sequence)[-1].time == 7
