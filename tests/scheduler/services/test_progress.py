"""Reports from the shop floor. A bracket goes to the saw (step 10), then to the mill (step 20)."""

import pytest

from scheduler.errors import Conflict, Invalid
from scheduler.models import Progress
from scheduler.services.floor.corrections import correct_progress
from scheduler.services.floor.progress import report_progress
from scheduler.services.floor.undo import undo_progress
from scheduler.services.records.machines import upsert_machines
from scheduler.services.runs.publishing import publish_run
from tests.factories import at, change_order, make_job_type, make_order, make_shop, make_user, report, step
from tests.run_factories import make_run

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    return make_shop()


def states():
    return dict(Progress.objects.values_list("step_number", "state"))


def completion(plant):
    return plant.orders.values_list("quantity", "completed_quantity", "status").get(reference="SO-1")


def test_report_finishes_the_steps_before_it_and_its_undo_leaves_them_to_be_made(plant):
    wrong_lot = report(plant, "SO-1", 20, "started", at(2))
    assert states() == {10: "done", 20: "started"}
    assert Progress.objects.get(step_number=10).finished_at == at(2)
    undo_progress(progress=wrong_lot, user=None)
    assert states() == {}


def test_undo_leaves_an_earlier_step_done_that_was_reported_itself(plant):
    report(plant, "SO-1", 10, "done", at(1))
    undo_progress(progress=report(plant, "SO-1", 20, "started", at(2)), user=None)
    assert states() == {10: "done"}


@pytest.mark.parametrize("state", ["started", "paused"])
def test_step_under_way_is_never_ended_by_a_later_one(plant, state):
    report(plant, "SO-1", 10, state, at(1))
    report(plant, "SO-1", 20, "done", at(2))
    assert (states(), completion(plant)) == ({10: state, 20: "done"}, (1, 0, "open"))
    report(plant, "SO-1", 10, "done", at(3))
    assert plant.orders.values_list("status", "finished_at").get(reference="SO-1") == ("done", at(3))


def test_step_that_was_only_taken_as_done_can_be_reported_as_running(plant):
    report(plant, "SO-1", 20, "started", at(2))
    report(plant, "SO-1", 10, "started", at(1))
    assert states() == {10: "started", 20: "started"}


def test_held_order_keeps_its_machine_and_a_cancelled_one_is_paused(plant):
    report(plant, "SO-1", 10, "started")
    change_order(plant, "SO-1", status="on_hold")
    with pytest.raises(Invalid, match="saw is still running SO-1"):
        report(plant, "SO-2", 10, "started")
    change_order(plant, "SO-1", status="cancelled")
    report(plant, "SO-2", 10, "started")
    change_order(plant, "SO-1", status="open")
    assert list(Progress.objects.values_list("state", flat=True)) == ["paused", "started"]


def test_correction_replaces_the_end_the_state_and_the_counts(plant):
    change_order(plant, "SO-1", quantity=50)
    report(plant, "SO-1", 20, "started", at(1))
    milling = report(plant, "SO-1", 20, "done", at(2), good_quantity=45, scrap_quantity=2)

    def corrected(**data):
        stored = correct_progress(progress=milling, data=data, user=None)
        return stored.state, stored.finished_at, stored.good_quantity, stored.scrap_quantity, *completion(plant)[1:]

    assert corrected(finished_at=at(3)) == ("done", at(3), 45, 2, 45, "open")
    assert corrected(good_quantity=None, scrap_quantity=None) == ("done", at(3), 50, 0, 50, "done")
    assert plant.orders.get(reference="SO-1").finished_at == at(3)
    assert corrected(state="started", good_quantity=20) == ("started", None, 20, 0, 0, "open")
    with pytest.raises(Invalid, match="The end must not come before the start"):
        corrected(state="done", finished_at=at(0))


def test_last_step_completes_the_lot_and_the_last_lot_the_order(plant):
    change_order(plant, "SO-1", quantity=5, lot_size=3)
    report(plant, "SO-1", 20, "done", lot=1)
    assert completion(plant) == (5, 2, "open")
    report(plant, "SO-1", 20, "done", lot=0)
    assert completion(plant) == (5, 5, "done")


def test_repeated_and_late_reports_change_nothing(plant):
    report(plant, "SO-1", 20, "done")
    changes = plant.changes.count()
    for number, state in [(20, "done"), (20, "started"), (10, "done")]:
        report(plant, "SO-1", number, state, at(3))
    assert (completion(plant), plant.changes.count()) == ((1, 1, "done"), changes)


def test_report_names_its_order_and_machine_in_any_case(plant):
    assert report(plant, "so-1", 10, "started", machine="SAW").key == "SO-1/0/10"


def test_start_can_be_corrected_to_an_earlier_time(plant):
    for hour in (2, 1, 3):
        report(plant, "SO-1", 10, "started", at(hour))
    assert Progress.objects.get().started_at == at(1)


def test_report_says_who_made_it(plant):
    report(plant, "SO-1", 10, "started", user=make_user(username="operator"))
    change = plant.changes.first()
    assert (str(change), change.username) == ("Progress SO-1, lot 1, step 10 created", "operator")


def test_batch_is_all_or_nothing(plant):
    rows = [{"order": "SO-1", "step_number": 10, "state": "started"}] * 2
    rows += [rows[0] | {"order": "SO-9"}, rows[0] | {"step_number": 15}, rows[0] | {"order": "SO-2"}]
    with pytest.raises(Invalid) as refusal:
        report_progress(plant=plant, rows=rows, user=None)
    assert [(f.row, f.field) for f in refusal.value.faults] == [(2, "order"), (3, "step_number"), (4, "machine")]
    assert "saw is still running SO-1, lot 1, step 10" in str(refusal.value)
    assert states() == {}


def test_second_lot_takes_a_free_unit(plant):
    upsert_machines(plant=plant, rows=[{"code": "saw", "capacity": 2}], user=None)
    assert [report(plant, order, 10, "started").unit for order in ("SO-1", "SO-2")] == [0, 1]


def test_machine_is_the_published_one_or_must_be_given(plant):
    make_job_type(plant, "clip", step(saw=500, mill=1))
    make_order(plant, "CLIPS", "clip")
    with pytest.raises(Invalid, match="Say on which machine: saw or mill"):
        report(plant, "CLIPS", 10, "started")
    publish_run(run=make_run(plant), user=None)
    assert report(plant, "CLIPS", 10, "started").machine.code == "mill"


def test_end_before_the_start_is_refused(plant):
    report(plant, "SO-1", 10, "started", at(2))
    with pytest.raises(Invalid, match="started later, at 2027-03-01 02:00"):
        report(plant, "SO-1", 10, "done", at(1))


def test_cancelled_order_takes_no_reports(plant):
    change_order(plant, "SO-1", status="cancelled")
    with pytest.raises(Invalid, match="Order SO-1 is cancelled"):
        report(plant, "SO-1", 10, "started")


def test_undo_goes_back_one_report_at_a_time(plant):
    report(plant, "SO-1", 20, "started")
    milling = report(plant, "SO-1", 20, "done")
    with pytest.raises(Conflict, match="Undo step 20"):
        undo_progress(progress=Progress.objects.get(step_number=10), user=None)

    undo_progress(progress=milling, user=None)
    assert (states(), completion(plant)) == ({10: "done", 20: "started"}, (1, 0, "open"))
    undo_progress(progress=milling, user=None)
    assert (states(), completion(plant)) == ({}, (1, 0, "open"))
    report(plant, "SO-1", 20, "done")
    assert completion(plant) == (1, 1, "done")


def test_undoing_any_step_of_an_open_shop_lot_reopens_it(plant):
    make_job_type(plant, "kit", routes=[{"any_order": True, "steps": [step(saw=1), step(mill=1)]}])
    change_order(plant, "SO-1", job_type="kit")
    first = report(plant, "SO-1", 20, "done")
    report(plant, "SO-1", 10, "done")
    undo_progress(progress=first, user=None)
    assert completion(plant) == (1, 0, "open")
    report(plant, "SO-1", 20, "done")
    assert completion(plant) == (1, 1, "done")


def test_open_shop_lot_runs_one_step_at_a_time(plant):
    make_job_type(plant, "kit", routes=[{"any_order": True, "steps": [step(saw=1), step(mill=1)]}])
    change_order(plant, "SO-1", job_type="kit")
    report(plant, "SO-1", 20, "started")
    with pytest.raises(Invalid, match="step 20 is still running"):
        report(plant, "SO-1", 10, "started")
