"""People, rotas and overlapping steps, seen through the schedules that keep to them."""

import pytest

from scheduler.services.records.calendars import CALENDARS
from scheduler.services.records.people import add_absence
from scheduler.services.records.plants import update_plant
from scheduler.services.runs.loads import skill_loads
from tests.factories import (
    at,
    change_machine,
    change_order,
    make_calendar,
    make_job_type,
    make_machine,
    make_order,
    make_person,
    make_plant,
    make_shop,
    report,
    step,
)
from tests.run_factories import make_run
from tests.scheduler.translation.planning import plan

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    """Ten hours of turning. Ann works from 06:00 to 14:00, and Ben from 15:00 to 22:00."""
    plant = make_plant()
    make_machine(plant, "lathe")
    for code, start, end in [("ann", "06:00", "14:00"), ("ben", "15:00", "22:00")]:
        make_calendar(plant, code, start, end)
        make_person(plant, code, "turning", calendar=code)
    make_job_type(plant, "shaft", step({"skill": "turning"}, lathe=600))
    make_order(plant, "SO-1", "shaft")
    return plant


def stints(planned, key="SO-1/0/10"):
    origin = at().timestamp()
    people = planned.operations[key]["people"]
    return [(one["person"], (one["start"] - origin) / 3600, (one["end"] - origin) / 3600) for one in people]


def test_work_is_handed_over_and_each_person_has_a_load(plant):
    planned = plan(plant)
    assert stints(planned) == [("ann", 6, 14), ("ben", 15, 17)]
    hours = {row["code"]: (row["work_seconds"] / 3600, bool(row["person_id"])) for row in planned.schedule.machines}
    assert hours == {"lathe": (10, False), "ann": (8, True), "ben": (2, True)}
    [(monday, open_seconds, _, busy_seconds)] = skill_loads(make_run(plant))["turning"]
    assert (str(monday), open_seconds / 3600, busy_seconds / 3600) == ("2027-03-01", 75, 10)


def test_someone_who_is_off_sick_until_further_notice_misses_one_working_day(plant):
    add_absence(person=plant.people.get(code="ann"), start=at(), end=None, user=None)
    planned = plan(plant)
    assert stints(planned) == [("ben", 15, 22), ("ann", 30, 33)]
    assert planned.notices == ["ann is away until further notice. This run takes them to be back at 2027-03-01 14:00."]


def test_a_running_step_has_stood_still_while_nobody_was_there(plant):
    # Ben worked on it from 20:00 to 22:00, so Ann has eight hours left the next morning.
    report(plant, "SO-1", 10, "started", at(20))
    assert stints(plan(plant, at(5, day=1))) == [("ann", 30, 38)]


def test_running_work_of_a_skill_that_nobody_has_any_more_stops_only_its_own_order(plant):
    make_job_type(plant, "pin", step(lathe=5))
    make_order(plant, "SO-2", "pin")
    report(plant, "SO-1", 10, "started", at(6))
    plant.people.all().delete()
    planned = plan(plant, at(7))
    assert (list(planned.orders), "turning, which nobody has" in planned.notices[0]) == (["SO-2"], True)


def test_a_person_may_have_the_code_of_a_machine(plant):
    make_person(plant, "lathe", "turning")
    assert stints(plan(plant)) == [("lathe (person)", 0, 10)]


@pytest.mark.parametrize(
    ("needs", "reason"),
    [
        ([{"skill": "welding"}], "needs the skill welding, which nobody has"),
        ([{"skill": "turning"}] * 3, "needs the skill turning, which too few people have"),
        ([{"skill": "turning"}] * 2, "can never run: there is no shift for lathe with turning with turning"),
    ],
)
def test_an_order_that_nobody_can_work_on_is_left_out_and_named(plant, needs, reason):
    make_job_type(plant, "frame", step(*needs, lathe=5))
    make_order(plant, "SO-2", "frame")
    planned = plan(plant)
    assert (list(planned.orders), planned.notices) == (
        ["SO-1"],
        [f"Step 10 of frame {reason}. Order SO-2 is left out."],
    )


def test_a_changeover_waits_for_someone_with_its_skill(plant):
    change_machine(plant, "lathe", last_family="brass", default_changeover_seconds=3600)
    make_job_type(plant, "pin", step({"skill": "turning", "during": "changeover"}, lathe=30))
    change_order(plant, "SO-1", job_type="pin")
    planned = plan(plant)
    assert (stints(planned), planned.times) == ([("ann", 6, 7)], {"SO-1/0/10": (at(7), at(7, 30))})


def test_the_frozen_window_keeps_the_machine_of_work_that_needs_a_person(plant):
    plant = update_plant(plant=plant, data={"frozen_minutes": 600}, user=None)
    [pin] = plan(plant, after=plan(plant)).problem.fixed
    assert (pin.machine, pin.start, pin.reason) == ("lathe", None, "frozen")


def shift_shop(shifts, **calendar):
    plant = make_plant()
    CALENDARS.save(plant, {"code": "days", "shifts": shifts, **calendar}, user=None)
    make_machine(plant, "mill", calendar="days")
    make_job_type(plant, "bracket", step(mill=480))
    make_order(plant, "SO-1", quantity=3, lot_size=1)
    return plant


def starts(plant):
    return sorted(start for start, _ in plan(plant).times.values())


def test_shifts_alternate_by_the_week():
    early, late = {"start": "06:00", "end": "14:00", "week": 0}, {"start": "14:00", "end": "22:00", "week": 1}
    plant = shift_shop([{"weekday": 0, **early}, {"weekday": 0, **late}], rota_weeks=2, rota_start="2027-02-24")
    assert starts(plant) == [at(14), at(6, day=7), at(14, day=14)]


def test_shifts_hold_between_two_dates():
    hours = {"weekday": 0, "start": "08:00", "end": "16:00"}
    plant = shift_shop([hours | {"valid_until": "2027-03-08"}, hours | {"valid_from": "2027-09-01"}])
    assert starts(plant) == [at(8), at(8, day=7), at(8, day=189)]


def test_what_does_not_fit_before_the_last_season_ends_is_left_out_and_named():
    plant = shift_shop([{"weekday": 0, "start": "08:00", "end": "16:00", "valid_until": "2027-03-08"}])
    make_order(plant, "SO-2", due=at())
    planned = plan(plant)
    assert list(planned.orders) == ["SO-2"]
    assert planned.notices[0].startswith("These orders would take more than 20 years, and are left out: SO-1.")


@pytest.fixture
def overlapping():
    """100 pieces take a minute each on the saw, and go on in tens to the mill, and then whole to the bench."""
    plant = make_shop(orders=0)
    make_machine(plant, "bench")
    make_job_type(plant, "bar", step(saw=(0, 1)) | {"send_ahead": 10}, step(mill=(0, 2)), step(bench=5))
    make_order(plant, "SO-1", "bar", 100)
    return plant


def test_the_next_step_starts_on_the_first_load(overlapping):
    assert plan(overlapping).times["SO-1/0/20"] == (at(0, 10), at(0, 210))


def test_pieces_that_are_through_need_not_wait_for_another_load(overlapping):
    report(overlapping, "SO-1", 10, "started")
    report(overlapping, "SO-1", 10, "started", at(0, 30), good_quantity=30)
    assert plan(overlapping, at(0, 30)).times["SO-1/0/20"][0] == at(0, 30)


@pytest.mark.parametrize(("cut", "milled", "ends"), [(30, 10, (70, 180, 185)), (20, 20, (80, 160, 165))])
def test_a_replan_goes_on_from_the_counts_of_two_running_steps(overlapping, cut, milled, ends):
    for number, count in [(10, cut), (20, milled)]:
        report(overlapping, "SO-1", number, "started")
        report(overlapping, "SO-1", number, "started", at(1), good_quantity=count)
    planned = plan(overlapping, at(1))
    assert [planned.times[f"SO-1/0/{number}"][1] for number in (10, 20, 30)] == [at(1, end) for end in ends]
    assert planned.notices == []


def test_a_running_step_does_not_end_before_the_slower_one_that_feeds_it():
    plant = make_shop(orders=0)
    make_job_type(plant, "bar", step(saw=(0, 3)), step(mill=(0, 1)))
    make_order(plant, "SO-1", "bar", 100)
    report(plant, "SO-1", 10, "started")
    report(plant, "SO-1", 20, "started", at(1))
    assert plan(plant, at(1)).times == {"SO-1/0/10": (at(1), at(5)), "SO-1/0/20": (at(1), at(5, 1))}
