"""Wall-clock calendars, seen through the schedules that keep to them."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from scheduler.errors import Invalid
from scheduler.models import RunState
from scheduler.services.records.downtime import add_downtime
from scheduler.services.runs.queueing import queue_run
from scheduler.services.runs.stored import stored_problem
from scheduler.translation.reading import horizon_of
from tests.factories import MONDAY, at, make_calendar, make_job_type, make_machine, make_order, make_plant, step
from tests.run_factories import make_run, times
from tests.scheduler.translation.planning import translated

pytestmark = pytest.mark.django_db

BERLIN = ZoneInfo("Europe/Berlin")
HOUR = timedelta(hours=1)


def mill_shop(minutes, *, pausable=True, zone="UTC", tick=60, **calendar):
    """One order of one step, on a mill that works 08:00 to 16:00 on weekdays unless told otherwise."""
    plant = make_plant(time_zone=zone, tick_seconds=tick)
    make_calendar(plant, **calendar)
    make_machine(plant, "mill", calendar="days")
    make_job_type(plant, "bracket", step(mill=minutes, pausable=pausable))
    make_order(plant, "SO-1")
    return plant


def worked(plant, start=MONDAY):
    return make_run(plant, start=start).operations.get().working_spans


def test_step_waits_for_the_shift_and_pauses_overnight():
    assert worked(mill_shop(600)) == [(at(8), at(16)), (at(8, day=1), at(10, day=1))]


def test_weekend_is_closed():
    assert worked(mill_shop(120), at(15, day=4)) == [(at(15, day=4), at(16, day=4)), (at(8, day=7), at(9, day=7))]


def test_shifts_follow_the_clock_of_the_plant():
    assert worked(mill_shop(60, zone="Asia/Kolkata")) == [(at(2, 30), at(3, 30))]


def test_holidays_are_skipped():
    plant = mill_shop(60, holidays=[{"first_day": "2027-03-01", "last_day": "2027-03-02"}])
    assert worked(plant) == [(at(8, day=2), at(9, day=2))]


def test_calendar_without_shifts_closes_only_for_holidays():
    plant = mill_shop(25 * 60, weekdays=[], holidays=[{"first_day": "2027-03-02"}])
    assert worked(plant) == [(at(0), at(24)), (at(0, day=2), at(1, day=2))]


def test_run_that_starts_within_a_night_shift_uses_the_rest_of_it():
    plant = mill_shop(300, start="22:00", end="06:00")
    assert worked(plant, at(2, day=1)) == [(at(2, day=1), at(6, day=1)), (at(22, day=1), at(23, day=1))]


def test_night_shift_runs_into_a_holiday_but_none_starts_on_it():
    plant = mill_shop(540, start="22:00", end="06:00", holidays=[{"first_day": "2027-03-02"}])
    assert worked(plant) == [(at(22), at(6, day=1)), (at(22, day=2), at(23, day=2))]


@pytest.mark.parametrize(("saturday", "hours"), [((2027, 3, 27), 7), ((2027, 10, 30), 9), ((2027, 6, 5), 8)])
def test_night_shift_is_as_long_as_the_night(saturday, hours):
    plant = mill_shop(600, zone="Europe/Berlin", start="22:00", end="06:00", weekdays=range(7))
    evening = datetime(*saturday, 22, tzinfo=BERLIN)

    [(start, end), (resumed, done)] = worked(plant, evening)

    assert (start, end - start, end.astimezone(BERLIN).hour) == (evening, hours * HOUR, 6)
    assert (resumed.astimezone(BERLIN).hour, done - resumed) == (22, (10 - hours) * HOUR)


def test_shift_that_starts_in_the_skipped_hour_starts_when_the_clocks_have_jumped():
    plant = mill_shop(60, zone="Europe/Berlin", start="02:30", end="10:00", weekdays=[6])
    [(start, _)] = worked(plant, datetime(2027, 3, 27, tzinfo=UTC))
    assert start == datetime(2027, 3, 28, 3, tzinfo=BERLIN)


def test_shifts_that_meet_within_a_tick_lose_nothing():
    shifts = [{"weekday": 0, "start": "08:00", "end": "12:30"}, {"weekday": 0, "start": "12:30", "end": "16:30"}]
    assert worked(mill_shop(480, pausable=False, tick=3600, shifts=shifts)) == [(at(8), at(16))]


def test_stop_of_a_calendar_stops_its_machines():
    plant = mill_shop(120)
    add_downtime(plant=plant, start=at(9), end=at(11), calendar=plant.calendars.get(), user=None)
    assert worked(plant) == [(at(8), at(9)), (at(11), at(12))]


def test_unpausable_step_waits_for_a_shift_with_room():
    assert worked(mill_shop(480, pausable=False), at(9)) == [(at(8, day=1), at(16, day=1))]


def test_unpausable_step_longer_than_any_shift_is_refused_by_name():
    plant = mill_shop(481, pausable=False)
    with pytest.raises(Invalid) as refusal:
        queue_run(plant=plant, user=None)
    assert str(refusal.value) == (
        "Step 10 of bracket may not pause and takes 481 minutes for order SO-1, but the longest shift of mill has 480."
    )
    assert not plant.runs.exists()


def test_step_whose_crew_never_meets_its_machine_is_named():
    plant = mill_shop(10)
    make_calendar(plant, "nights", start="22:00", end="06:00")
    make_machine(plant, "fitters", calendar="nights")
    make_job_type(plant, "gearbox", step("fitters", mill=10))
    make_order(plant, job_type="gearbox")
    [notice] = queue_run(plant=plant, user=None).data.notices
    assert notice.startswith("Step 10 of gearbox can never run: there is no shift for mill with fitters.")


def test_calendars_reach_as_far_as_a_schedule_that_outruns_the_first_estimate():
    # Each order waits for the one before and then cools for 30 days, which no machine's load shows.
    plant = mill_shop(60)
    make_job_type(plant, "casting", step(mill=60, wait=30 * 24 * 60), step(mill=60))
    for number in range(2, 16):
        make_order(plant, f"SO-{number}", "casting", after=[f"SO-{number - 1}"])
    estimate = horizon_of(translated(plant).problem)

    run = make_run(plant)

    assert run.state == RunState.SUCCEEDED
    assert run.instant(estimate) < run.end <= run.instant(stored_problem(run).machines[0].downtime[-1][1])
    assert all(start.weekday() < 5 and 8 <= start.hour < 16 for start, _ in times(run).values())


def test_holiday_longer_than_the_first_estimate_is_waited_out():
    plant = mill_shop(60, holidays=[{"first_day": "2027-03-01", "last_day": "2027-12-31"}])
    [(start, _)] = worked(plant)
    assert start == datetime(2028, 1, 3, 8, tzinfo=UTC)


def test_machine_that_never_opens_again_is_named():
    with pytest.raises(Invalid, match="there is no shift for mill"):
        translated(mill_shop(60, holidays=[{"first_day": "2027-01-01", "last_day": "2999-01-01"}]))
