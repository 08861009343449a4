"""Pins and the frozen window never turn down a place that a valid schedule has, whatever rules the shop mixes."""

from random import Random

import pytest

from solvers.model.features import Feature
from solvers.problem import Pin
from solvers.replay.freezing import freeze
from solvers.replay.holding import hold
from tests.solvers.engines.brute_force import some_schedule
from tests.solvers.generate import PEOPLE, random_problem

FEATURES = frozenset(Feature) - PEOPLE - {Feature.FIXED, Feature.CYCLE_TIME, Feature.REPEAT}


@pytest.mark.parametrize("seed", [*range(40), 63])
def test_a_schedule_can_be_pinned_or_frozen_as_it_stands(seed):
    problem = random_problem(seed, FEATURES)
    operations = some_schedule(problem, Random(seed))
    waiting = [op for op in operations if not problem.running(op.order, op.lot, op.step)]
    pins = [Pin(**dict(zip(op._fields[:7], op, strict=False))) for op in waiting]

    assert hold(problem, pins) == (pins, {})
    assert freeze(problem, operations, until=10**6) == ([pin.replace(reason="frozen") for pin in pins], [])
