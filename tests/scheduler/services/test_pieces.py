"""Counts, pauses, and what an ERP books. A plate takes a minute a piece on the saw, then two on the mill."""

from itertools import permutations

import pytest
from django.utils import timezone

from scheduler.errors import Invalid
from scheduler.models import Progress
from scheduler.services.floor.progress import report_progress
from scheduler.services.floor.undo import undo_progress
from scheduler.services.records.dividing import divide_lot
from scheduler.services.records.plants import copy_plant
from scheduler.services.records.rework import add_rework
from scheduler.services.runs.publishing import publish_run
from tests.factories import (
    at,
    change_machine,
    change_order,
    make_job_type,
    make_order,
    make_shop,
    report,
    step,
)
from tests.run_factories import make_run

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    plant = make_shop(orders=0)
    make_job_type(plant, "plate", step(saw=(0, 1)), step(mill=(0, 2)))
    make_order(plant, "P", "plate", 50)
    return plant


def planned(plant, start=None):
    """The pieces and working minutes of each operation, by lot and step number."""
    operations = make_run(plant, start=start or at(5)).operations.all()
    return {(op.lot, op.step_number): (op.quantity, (op.end - op.start).total_seconds() / 60) for op in operations}


def at_last_step(plant):
    return {lot: pieces for (lot, number), (pieces, _) in planned(plant).items() if number == 20}


def completion(plant):
    return plant.orders.values_list("completed_quantity", "status").get(reference="P")


def undo(record):
    undo_progress(progress=record, user=None)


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


def test_order_that_an_erp_splits_after_cutting_is_not_made_twice(plant):
    report(plant, "P", 10, "done", at(1))
    change_order(plant, "P", quantity=20)
    make_order(plant, "P-2", "plate", 30)
    report(plant, "P-2", 10, "done", at(1))
    assert pieces_to_mill(plant) == [("P", 20, 20), ("P-2", 20, 30)]
    report(plant, "P", 20, "done", at(2))
    assert completion(plant) == (20, "done")
    change_order(plant, "P", quantity=50)  # The 30 that were set aside are cut already.
    assert pieces_to_mill(plant) == [("P", 20, 30), ("P-2", 20, 30)]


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


def test_paused_work_frees_its_machine_and_keeps_what_it_has_done(plant):
    report(plant, "P", 10, "started", at(1))
    report(plant, "P", 10, "paused", at(1, 15))
    assert planned(plant)[0, 10] == (50, 35)
    assert not plant.runs.get().operations.filter(running=True).exists()

    make_order(plant, "RUSH")
    report(plant, "RUSH", 10, "started", at(1, 15))
    with pytest.raises(Invalid, match="saw is still running RUSH"):
        report(plant, "P", 10, "started", at(2))
    report(plant, "RUSH", 10, "done", at(2))
    report(plant, "RUSH", 20, "done", at(2))
    report(plant, "P", 10, "started", at(2))
    assert planned(plant, at(2, 10))[0, 10] == (50, 25)


def test_undo_takes_back_one_count_or_pause_at_a_time(plant):
    report(plant, "P", 10, "started", at(1))
    report(plant, "P", 10, "started", at(2), good_quantity=20)
    report(plant, "P", 10, "paused", at(3), good_quantity=30)
    record = report(plant, "P", 10, "done", at(4), scrap_quantity=2)
    seen = []
    for _ in range(4):
        undo(record)
        seen += Progress.objects.values_list("state", "good_quantity", "scrap_quantity")
    assert seen == [("paused", 30, 0), ("started", 20, 0), ("started", 0, 0)]


@pytest.mark.parametrize("events", [("book", "report"), ("report", "book")], ids="-".join)
@pytest.mark.parametrize("replans", [False, True])
def test_lot_that_both_the_erp_and_the_floor_complete_counts_once(plant, events, replans):
    change_order(plant, "P", quantity=100, lot_size=40)
    for event in events:
        if event == "book":
            change_order(plant, "P", completed_quantity=40)
        else:
            last = report(plant, "P", 20, "done", at(1))
        if replans:
            publish_run(run=make_run(plant), user=None)
    assert (completion(plant), at_last_step(plant)) == ((40, "open"), {1: 40, 2: 20})
    undo(last)
    assert (completion(plant), at_last_step(plant)) == ((40, "open"), {1: 40, 2: 20})
    report(plant, "P", 20, "done", at(2), lot=1)
    assert (completion(plant), at_last_step(plant)) == ((80, "open"), {2: 20})
    report(plant, "P", 20, "done", at(3))
    assert completion(plant) == (80, "open")


def test_booking_is_taken_for_the_lot_that_was_planned_to_finish_first(plant):
    change_order(plant, "P", quantity=80, lot_size=40)
    run = make_run(plant)
    publish_run(run=run, user=None)
    run.operations.filter(lot=0).update(end=at(day=9), leave=at(day=9))
    change_order(plant, "P", completed_quantity=40)
    report(plant, "P", 20, "done", at(1), lot=1)
    assert (completion(plant), at_last_step(plant)) == ((40, "open"), {0: 40})


def test_pieces_that_were_complete_when_the_order_came_are_in_none_of_its_lots(plant):
    plant.orders.all().delete()
    make_order(plant, "P", "plate", 100, lot_size=40, completed_quantity=40)
    report(plant, "P", 20, "done", at(1))
    assert (completion(plant), at_last_step(plant)) == ((80, "open"), {1: 20})
    copy = copy_plant(plant=plant, data={"code": "what-if"}, user=None)
    assert (completion(copy), at_last_step(copy)) == ((80, "open"), {1: 20})


def test_booking_that_is_taken_back_hides_no_lot(plant):
    change_order(plant, "P", quantity=80, lot_size=40, completed_quantity=40)
    report(plant, "P", 20, "done", at(1), lot=1)
    for booked in (0, 40):
        change_order(plant, "P", completed_quantity=booked)
    assert (completion(plant), at_last_step(plant)) == ((40, "open"), {0: 40})


def test_erp_that_lags_behind_the_floor_takes_nothing_back(plant):
    change_order(plant, "P", lot_size=20)
    report(plant, "P", 20, "done", at(1))
    version = plant.orders.get().version
    assert change_order(plant, "P", completed_quantity=0).version == version
    assert completion(plant) == (20, "open")


@pytest.mark.parametrize("echo", [{}, {"status": "done", "completed_quantity": 50}])
def test_order_that_its_reports_completed_opens_again_for_more(plant, echo):
    report(plant, "P", 20, "done", at(1))
    change_order(plant, "P", quantity=70, **echo)
    assert (completion(plant), at_last_step(plant)) == ((50, "open"), {1: 20})


def test_order_that_was_closed_by_hand_stays_closed_when_it_grows(plant):
    change_order(plant, "P", status="done")
    assert change_order(plant, "P", quantity=70).status == "done"


@pytest.mark.parametrize("counts", [{}, {"good_quantity": 30}])
def test_booked_pieces_come_off_a_running_lot(plant, counts):
    report(plant, "P", 20, "started", at(5), **counts)
    change_order(plant, "P", completed_quantity=30)
    assert planned(plant) == {(0, 20): (20, 40)}
    report(plant, "P", 20, "done", at(6))
    assert completion(plant) == (50, "done")


@pytest.mark.parametrize("good", [20, 50])
def test_lot_that_was_partly_booked_before_it_began_may_be_counted_either_way(plant, good):
    change_order(plant, "P", quantity=100, lot_size=50, completed_quantity=30)
    assert at_last_step(plant) == {0: 20, 1: 50}
    report(plant, "P", 20, "done", at(1), good_quantity=good)
    assert (completion(plant), at_last_step(plant)) == ((50, "open"), {1: 50})


def test_open_order_with_nothing_left_is_named(plant):
    make_order(plant, "B")
    change_order(plant, "P", completed_quantity=50)
    assert make_run(plant).data.notices == ["These orders are still open, but have nothing left to make: P."]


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


@pytest.mark.parametrize("blocking", [False, True])
@pytest.mark.parametrize("state", ["started", "paused"])
def test_step_that_a_finished_one_has_overtaken_is_still_planned(plant, state, blocking):
    change_machine(plant, "saw", blocking=blocking)
    report(plant, "P", 10, state, at(5), good_quantity=30)
    report(plant, "P", 20, "done", at(5))
    assert planned(plant) == {(0, 10): (20, 20)}
