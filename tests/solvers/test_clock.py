from random import Random

import pytest

from solvers.model.clock import Clock

LUNCH_AND_NIGHT = Clock([(4, 6), (10, 20)])


def test_overlapping_and_touching_downtime_is_one_span():
    assert Clock([(5, 8), (0, 2), (2, 3), (6, 9)]).downtime == [(0, 3), (5, 9)]


def test_a_pausable_step_works_on_after_the_break():
    assert LUNCH_AND_NIGHT.fit(2, 5) == (2, 9)
    assert LUNCH_AND_NIGHT.working_spans(2, 9) == [(2, 4), (6, 9)]


def test_an_unpausable_step_waits_for_a_shift_that_is_long_enough():
    assert LUNCH_AND_NIGHT.fit(2, 4, pausable=False) == (6, 10)
    assert LUNCH_AND_NIGHT.fit(2, 5, pausable=False) == (20, 25)


def test_a_step_of_no_ticks_may_fall_in_downtime():
    assert LUNCH_AND_NIGHT.fit(5, 0) == (5, 5)


@pytest.mark.parametrize("seed", range(20))
def test_the_arithmetic_agrees_with_counting_ticks(seed):
    random = Random(seed)
    spans = [(start, start + random.randint(1, 5)) for start in random.sample(range(30), 5)]
    clock = Clock(spans)
    working = [tick for tick in range(80) if not any(start <= tick < end for start, end in spans)]
    for time in range(40):
        ahead, behind = [t for t in working if t >= time], [t for t in working if t < time]
        assert clock.worked(0, time) == len(behind)
        assert clock.next_open(time) == ahead[0]
        assert clock.fit(time, 4) == (ahead[0], ahead[3] + 1)
        assert clock.latest_start(time, 4) == (behind[-4] if len(behind) >= 4 else -1)
