"""Pins and the frozen window never turn down a place that a valid schedule has, whatever rules the shop mixes."""

from random import Random
from zoneinfo import ZoneInfo

import pytest

from scheduler.instants import TickGrid
from scheduler.translation.to_problem.frozen_window import freeze_window
from scheduler.translation.to_problem.pins import PinnedWork
from solvers.model.features import Feature
from solvers.problem import Pin
from tests.factories import MONDAY
from tests.solvers.engines.brute_force import some_schedule
from tests.solvers.generate import random_problem

FEATURES = frozenset(Feature) - {Feature.FIXED, Feature.CYCLE_TIME, Feature.REPEAT}


def work_of(problem):
    numbers = {kind.name: [list(range(len(route.steps))) for route in kind.routes] for kind in problem.job_types}
    return PinnedWork(problem, {"step_numbers": numbers}, TickGrid(MONDAY, 60), ZoneInfo("UTC"))


@pytest.fixture(params=[*range(25), 256, 628])
def planned(request):
    """The last two have one lot twice in a batch, and a step of no time on a crew that is at work."""
    problem = random_problem(request.param, FEATURES)
    return problem, some_schedule(problem, Random(request.param))


def test_a_schedule_can_be_pinned_or_frozen_as_it_stands(planned):
    problem, operations = planned
    waiting = [op for op in operations if not problem.running(op.order, op.lot, op.step)]
    pins = [Pin(**{name: getattr(op, name) for name in Pin.model_fields}) for op in waiting]

    pinned = work_of(problem)
    for pin in sorted(pins, key=lambda pin: pin.start):
        pinned.hold(pin)
    assert set(pinned.fixed) == set(pins)

    frozen = work_of(problem)
    assert freeze_window(frozen, operations, until=10**6) == []
    assert frozen.fixed == pins
