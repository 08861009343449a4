"""Counts: scrap, overruns, and lots that are divided."""

from itertools import permutations

import pytest
import time_machine
from django.utils import timezone

from scheduler.errors import Invalid
from scheduler.models import Progress
from scheduler.services.floor.progress import report_progress
from scheduler.services.records.dividing import divide_lot
from scheduler.services.records.rework import add_rework
from tests.factories import (
    at,
    change_machine,
    change_order,
    make_job_type,
    make_order,
    report,
    step,
)
from tests.run_factories import make_run
from tests.scheduler.services.plates import at_last_step, completion, make_plate_shop, planned, undo

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    return make_plate_shop()


def test_running_lot_has_the_time_of_its_uncounted_pieces_left(plant):
    report(plant, "P", 10, "started", at(1))
    report(plant, "P", 10, "started", at(5), good_quantity=30)
    assert planned(plant) == {(0, 10): (20, 20), (0, 20): (50, 100)}
    assert planned(plant, at(5, 5))[0, 10] == (20, 15)


def test_time_for_the_whole_lot_is_shared_out_over_its_pieces(plant):
    make_order(plant, "B", "bracket", 10)
    change_order(plant, "P", status="on_hold")
    report(plant, "B", 20, "started", at(5), good_quantity=4)
    assert planned(plant) == {(0, 20): (6, 18)}


def test_counts_are_totals_so_repeated_and_outdated_ones_change_nothing(plant):
    report(plant, "P", 10, "started", at(1), good_quantity=10)
    report(plant, "P", 10, "started", at(2), good_quantity=30, scrap_quantity=1)
    changes = plant.changes.count()
    report(plant, "P", 10, "started", at(3), good_quantity=30, scrap_quantity=1)
    stored = report(plant, "P", 10, "started", at(1), good_quantity=10, scrap_quantity=0)
    assert (stored.good_quantity, stored.scrap_quantity, plant.changes.count()) == (30, 1, changes)


def test_scrap_shrinks_the_later_steps_and_is_made_up_in_a_further_lot(plant):
    report(plant, "P", 10, "done", at(1), scrap_quantity=5)
    assert planned(plant) == {(0, 20): (45, 90), (1, 10): (5, 5), (1, 20): (5, 10)}
    report(plant, "P", 20, "done", at(2))
    assert completion(plant) == (45, "open")
    report(plant, "P", 20, "done", at(3), lot=1)
    assert completion(plant) == (50, "done")


def test_scrap_in_one_lot_leaves_the_others_as_they_were_cut(plant):
    change_order(plant, "P", lot_size=20)
    report(plant, "P", 10, "done", at(1), good_quantity=17, scrap_quantity=3)
    work = planned(plant)
    assert [work[lot, 20] for lot in range(4)] == [(17, 34), (20, 40), (10, 20), (3, 6)]
    assert set(plant.runs.get().operations.values_list("route", "pinned")) == {(0, False)}


def test_order_can_be_closed_short_and_made_up_after_all(plant):
    report(plant, "P", 10, "done", at(1), scrap_quantity=5)
    change_order(plant, "P", shortfall="close_short")
    assert planned(plant) == {(0, 20): (45, 90)}
    report(plant, "P", 20, "done", at(2))
    assert completion(plant) == (45, "done")
    change_order(plant, "P", shortfall="make_up")
    assert (completion(plant), at_last_step(plant)) == ((45, "open"), {1: 5})
    change_order(plant, "P", shortfall="close_short")
    assert completion(plant) == (45, "done")


def test_pieces_that_a_finished_step_does_not_count_are_lost_once(plant):
    report(plant, "P", 20, "done", at(2), good_quantity=45)
    report(plant, "P", 10, "done", at(1), scrap_quantity=5)
    assert (
        list(Progress.objects.order_by("step_number").values_list("good_quantity", "missing_quantity")) == [(45, 0)] * 2
    )
    assert (completion(plant), at_last_step(plant)) == ((45, "open"), {1: 5})


def test_lot_that_is_all_scrap_is_over_until_the_count_is_corrected(plant):
    report(plant, "P", 10, "started", at(1), scrap_quantity=50)
    assert planned(plant) == {(1, 10): (50, 50), (1, 20): (50, 100)}
    with pytest.raises(Invalid, match="This lot is over"):
        report(plant, "P", 20, "started", at(2))
    report(plant, "P", 10, "done", at(2), scrap_quantity=5)
    assert at_last_step(plant) == {0: 45, 1: 5}


def test_step_cannot_count_more_than_the_one_before_has_passed_on(plant):
    report(plant, "P", 10, "done", at(1), good_quantity=45, scrap_quantity=5)
    with pytest.raises(Invalid, match=r"but only 45 reached it\. If there were more, correct the count of step 10"):
        report(plant, "P", 20, "started", at(2), good_quantity=44, scrap_quantity=2)


def test_lot_that_overruns_goes_on_with_all_its_pieces_and_the_next_lot_is_smaller(plant):
    change_order(plant, "P", quantity=100, lot_size=50)
    report(plant, "P", 10, "started", at(1), good_quantity=53)
    cutting = report(plant, "P", 10, "done", at(2))
    assert (cutting.good_quantity, at_last_step(plant)) == (53, {0: 53, 1: 47})
    for _ in range(2):
        undo(cutting)
    assert at_last_step(plant) == {0: 50, 1: 50}


def test_overrun_at_the_last_step_is_completed_and_a_slip_of_the_finger_is_refused(plant):
    with pytest.raises(Invalid, match="530 good and 0 scrapped, but only 50 reached it"):
        report(plant, "P", 20, "done", at(1), good_quantity=530)
    report(plant, "P", 20, "done", at(1), good_quantity=53)
    assert completion(plant) == (53, "done")


def test_two_running_steps_go_on_from_both_counts(plant):
    report(plant, "P", 10, "started", at(5), good_quantity=30)
    report(plant, "P", 20, "started", at(5), good_quantity=8, scrap_quantity=2)
    assert planned(plant) == {(0, 10): (20, 20), (0, 20): (40, 80), (1, 10): (2, 2), (1, 20): (2, 4)}
    with pytest.raises(Invalid, match="Step 10 is still under way, so more pieces are coming"):
        report(plant, "P", 20, "done", at(6), good_quantity=28)


@pytest.mark.parametrize(("scrap", "lots"), [(0, {0: 100}), (7, {0: 93}), (10, {0: 90}), (13, {0: 87, 1: 3})])
def test_scrap_within_the_planned_allowance_causes_no_further_lot(plant, scrap, lots):
    make_job_type(plant, "casting", step(saw=(0, 1)) | {"planned_scrap": 0.1}, step(mill=(0, 2)))
    change_order(plant, "P", job_type="casting", quantity=90)
    assert planned(plant) == {(0, 10): (100, 100), (0, 20): (90, 180)}
    report(plant, "P", 10, "started", at(5))
    assert planned(plant) == {(0, 10): (100, 100), (0, 20): (90, 180)}
    report(plant, "P", 10, "done", at(5), scrap_quantity=scrap)
    assert (at_last_step(plant), plant.runs.first().data.notices) == (lots, [])


def test_closing_short_after_the_scrap_was_made_up_cuts_no_other_lot(plant):
    change_order(plant, "P", quantity=100, lot_size=50)
    report(plant, "P", 20, "done", at(1), scrap_quantity=5)
    report(plant, "P", 20, "done", at(2), lot=2)
    change_order(plant, "P", shortfall="close_short")
    assert at_last_step(plant) == {1: 50}


def test_piece_that_is_scrapped_in_rework_is_lost_once(plant):
    make_job_type(plant, "frame", step(saw=(0, 1)), step(mill=(0, 2)), step(saw=1))
    order = change_order(plant, "P", job_type="frame")
    report(plant, "P", 20, "done", at(1))
    add_rework(plant=plant, order=order, data={"quantity": 3, "step_numbers": [10, 20]}, user=None)
    report(plant, "P", 21, "done", at(2), good_quantity=2, scrap_quantity=1)
    assert planned(plant)[0, 22] == (2, 4)
    report(plant, "P", 22, "done", at(3), good_quantity=2)
    report(plant, "P", 30, "done", at(4))
    assert completion(plant) == (49, "open")


def pieces_to_mill(plant):
    return sorted(make_run(plant).operations.values_list("order_reference", "step_number", "quantity"))


@time_machine.travel(at(2))
def test_order_that_an_erp_splits_after_cutting_is_not_made_twice(plant):
    report(plant, "P", 10, "done", at(1))
    change_order(plant, "P", quantity=20)
    make_order(plant, "P-2", "plate", 30)
    report(plant, "P-2", 10, "done", at(1))
    assert pieces_to_mill(plant) == [("P", 20, 20), ("P-2", 20, 30)]
    report(plant, "P", 20, "done", at(2))
    assert completion(plant) == (20, "done")
    change_order(plant, "P", quantity=50)  # The 30 that were set aside have gone to the backorder.
    assert pieces_to_mill(plant) == [("P", 10, 30), ("P", 20, 30), ("P-2", 20, 30)]


def test_pieces_that_leave_a_lot_keep_the_steps_that_they_have_passed(plant):
    def divide(**data):
        divide_lot(plant=plant, order=plant.orders.get(reference="P"), data=data, user=None)

    report(plant, "P", 10, "started", at(5), good_quantity=30)
    with pytest.raises(Invalid, match="30 made and 20 to make, so 40 are not alike"):
        divide(quantity=40)
    divide(quantity=25)
    assert planned(plant) == {(0, 10): (20, 20), (0, 20): (25, 50), (1, 20): (25, 50)}
    make_order(plant, "P-2", "plate", 25)
    divide(lot=1, quantity=25, into="P-2")
    change_order(plant, "P", quantity=25)
    assert pieces_to_mill(plant) == [("P", 10, 20), ("P", 20, 25), ("P-2", 20, 25)]


def test_quantities_may_have_decimals(plant):
    change_order(plant, "P", quantity="12.5")
    report(plant, "P", 10, "done", at(1), scrap_quantity="0.25")
    assert planned(plant)[0, 20] == (12.25, 25)


@pytest.mark.parametrize(
    ("change", "pieces", "notice"),
    [({"quantity": 20}, 20, "have begun more than is now ordered"), ({"lot_size": 10}, 50, "keep the lot size")],
)
def test_change_that_comes_too_late_for_a_lot_is_named(plant, change, pieces, notice):
    report(plant, "P", 10, "done", at(1))
    change_order(plant, "P", **change)
    assert at_last_step(plant) == {0: pieces}
    [given] = plant.runs.get().data.notices
    assert notice in given


def test_finished_lot_that_blocks_its_machine_is_not_planned_there_again(plant):
    change_machine(plant, "saw", blocking=True)
    report(plant, "P", 10, "done", at(1))
    assert planned(plant) == {(0, 10): (0, 0), (0, 20): (50, 100)}


def test_rows_give_the_same_answer_in_any_order(plant):
    make_order(plant, "B")
    rows = [
        {"order": "P", "step_number": 10, "state": "started", "at": at(1)},
        {"order": "P", "step_number": 10, "state": "done", "at": at(2), "scrap_quantity": 2},
        {"order": "B", "step_number": 10, "state": "started", "at": at(2)},
        {"order": "P", "step_number": 20, "state": "started", "at": at(3), "good_quantity": 9},
    ]
    columns = ("order", "step_number", "state", "started_at", "finished_at", "good_quantity", "scrap_quantity")
    answers = set()
    for shuffled in permutations(rows):
        report_progress(plant=plant, rows=shuffled, user=None)
        answers.add(frozenset(Progress.objects.values_list(*columns)))
        Progress.objects.all().delete()
    [answer] = answers
    assert {row[2:] for row in answer} == {
        ("done", at(1), at(2), 48, 2),
        ("started", at(2), None, 0, 0),
        ("started", at(3), None, 9, 0),
    }


def test_one_list_may_scrap_pieces_and_finish_the_lot_that_makes_them_up(plant):
    change_order(plant, "P", lot_size=25)
    row = {"order": "P", "step_number": 20, "state": "done", "at": at(1)}
    report_progress(plant=plant, rows=[row | {"lot": 2}, row | {"lot": 1}, row | {"scrap_quantity": 3}], user=None)
    assert completion(plant) == (50, "done")


def test_report_may_be_only_minutes_ahead(plant, settings):
    settings.PETRISHOP_MAX_CLOCK_DRIFT_SECONDS = 300
    now = timezone.now()
    with pytest.raises(Invalid, match="is in the future"):
        report(plant, "P", 10, "started", now + (at(0, 6) - at()))
    assert report(plant, "P", 10, "started", now + (at(0, 4) - at())).state == "started"
