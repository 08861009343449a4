"""A machine that works in cycles: a kiln takes 30 minutes for up to 12 mugs."""

from decimal import Decimal

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from scheduler.errors import Invalid
from scheduler.services.runs.actual_times import actual_times
from tests.factories import at, make_job_type, make_machine, make_order, make_plant, report, step
from tests.scheduler.translation.planning import plan

pytestmark = pytest.mark.django_db


def firing(cycle=12, **fields):
    return {
        "options": [{"machine": "kiln", "duration_seconds": 600, "per_piece_seconds": 1800, "cycle_quantity": cycle}],
        **fields,
    }


@pytest.fixture
def plant():
    plant = make_plant()
    for code in ("kiln", "bench"):
        make_machine(plant, code)
    return plant


def minutes(planned):
    return {key: (end - start).total_seconds() / 60 for key, (start, end) in planned.times.items()}


@pytest.mark.parametrize(
    ("quantity", "cycle", "cycles"),
    [(1, 12, 1), (24, 12, 2), (25, 12, 3), (1000, 7, 143), ("12.5", 1, 13), (6, "2.5", 3)],
)
def test_a_cycle_that_is_not_full_takes_its_whole_time(plant, quantity, cycle, cycles):
    make_job_type(plant, "mug", firing(Decimal(cycle)))
    make_order(plant, "A", "mug", Decimal(quantity))
    assert minutes(plan(plant)) == {"A/0/10": 10 + 30 * cycles}


def test_each_lot_counts_the_cycles_of_the_pieces_that_go_in(plant):
    # For 24 good mugs 27 are fired, and for the last 6 good ones 7.
    make_job_type(plant, "mug", firing(planned_scrap=0.1), lot_size=24)
    make_order(plant, "A", "mug", 30)
    assert minutes(plan(plant)) == {"A/0/10": 10 + 90, "A/1/10": 10 + 30}


def test_a_setter_stays_for_the_setup_alone(plant):
    make_job_type(plant, "mug", firing(needs=[{"machine": "bench", "during": "setup"}]))
    make_order(plant, "A", "mug", 13)
    [lot] = plan(plant).problem.orders[0].lots
    assert lot.routes[0].steps[0].options[0].duration == 10


def test_a_lot_under_way_has_whole_cycles_left_and_is_timed_by_them(plant):
    make_job_type(plant, "mug", firing(), firing())
    make_order(plant, "A", "mug", 25)
    report(plant, "A", 10, "started", at(8))
    report(plant, "A", 10, "started", at(9), good_quantity=12)
    assert minutes(plan(plant, at(9))) == {"A/0/10": 60, "A/0/20": 100}
    report(plant, "A", 10, "done", at(10))
    [times] = actual_times(plant=plant, days=36_500)
    assert (times.planned_seconds, times.actual_seconds) == (6000, 7200)


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([step(bench=1), step(kiln=1) | {"send_ahead": 5}], "no step follows it"),
        ([step(bench=1) | {"send_ahead": 5}, step(kiln=1) | {"after": []}], "no step follows it"),
        ([step(bench=1) | {"send_ahead": 5}, firing()], "step 20 treats several in one cycle"),
        ([firing(send_ahead=5), step(bench=1)], "step 10 treats several in one cycle"),
    ],
)
def test_sending_ahead_is_refused_where_it_cannot_be_planned(plant, steps, reason):
    with pytest.raises(Invalid, match=reason):
        make_job_type(plant, "mug", *steps)


def test_an_upgrade_clears_only_what_was_sent_to_nowhere(plant):
    make_job_type(plant, "mug", step(bench=1), step(kiln=1), step(bench=1) | {"after": [10]}, step(kiln=1))
    steps = plant.job_types.get().routes.get().steps
    steps.update(send_ahead=5)
    loader = MigrationExecutor(connection).loader
    migration = loader.get_migration_by_prefix("scheduler", "0019")
    migration.operations[-1].code(loader.project_state(("scheduler", migration.name)).apps, None)
    assert list(steps.values_list("send_ahead", flat=True)) == [5, None, 5, None]
