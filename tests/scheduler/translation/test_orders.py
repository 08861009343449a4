"""Which orders a run takes, and how their times and quantities become ticks and lots."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from scheduler.errors import Invalid
from scheduler.services.planning.loading import load_plant
from scheduler.services.records.plants import update_plant
from scheduler.services.runs.queueing import queue_run
from scheduler.services.runs.stored import stored_problem
from tests.factories import at, change_order, make_job_type, make_machine, make_order, make_shop, report, step
from tests.run_factories import make_run, times

pytestmark = pytest.mark.django_db


def scheduled(run):
    return set(run.orders.values_list("reference", flat=True))


def test_only_open_orders_with_pieces_left_are_scheduled():
    plant = make_shop(orders=1)
    for status in ("on_hold", "done", "cancelled"):
        make_order(plant, status=status)
    make_order(plant, quantity=2, completed_quantity=2)
    assert scheduled(make_run(plant)) == {"SO-1"}


def test_orders_that_wait_for_one_on_hold_are_left_out_and_named():
    plant = make_shop(orders=4)
    change_order(plant, "SO-1", status="on_hold")
    change_order(plant, "SO-2", after=["SO-1"])
    change_order(plant, "SO-3", after=["SO-2"])

    run = make_run(plant)

    assert scheduled(run) == {"SO-4"}
    assert run.data.notices == ["These orders wait for one that is on hold, and are left out: SO-2; SO-3."]


@pytest.mark.parametrize(("status", "start"), [("open", at(minute=40)), ("done", at()), ("cancelled", at())])
def test_order_waits_for_an_earlier_one_while_that_is_open(status, start):
    plant = make_shop()
    change_order(plant, "SO-1", status=status)
    change_order(plant, "SO-2", after=["SO-1"])
    assert times(make_run(plant))["SO-2/0/10"][0] == start


def test_start_and_release_round_up_and_due_rounds_down():
    plant = make_shop(orders=0, tick_seconds=600)
    make_order(plant, release=at(minute=21), due=at(minute=59))

    run = make_run(plant, start=at(minute=1))

    [order] = stored_problem(run).orders
    assert (run.start, order.release, order.due) == (at(minute=10), 2, 4)
    assert run.orders.values_list("due", "finish", "late_seconds").get() == (at(minute=59), at(minute=70), 11 * 60)


def test_pieces_are_added_up_before_rounding_to_a_tick():
    # Three pieces of 40 seconds take exactly two minutes.
    plant = make_shop(orders=0)
    make_job_type(plant, "clip", {"options": [{"machine": "saw", "per_piece_seconds": 40}]})
    make_order(plant, job_type="clip", quantity=3)
    assert make_run(plant).end == at(minute=2)


@pytest.mark.parametrize(
    ("fields", "lots"), [({}, [4, 4, 2]), ({"lot_size": 6}, [6, 4]), ({"completed_quantity": 5}, [4, 1])]
)
def test_what_is_left_of_an_order_is_cut_into_lots(fields, lots):
    plant = make_shop(orders=0)
    make_job_type(plant, "clip", step(saw=1), lot_size=4)
    make_order(plant, job_type="clip", quantity=10, **fields)
    assert list(make_run(plant).operations.order_by("lot").values_list("quantity", flat=True)) == lots


def test_rules_of_the_format_are_refused_in_the_words_of_the_plant():
    plant = make_shop()
    change_order(plant, "SO-2", release=at(day=1))
    update_plant(plant=plant, data={"repeat_cycles": 3}, user=None)
    with pytest.raises(Invalid) as refusal:
        make_run(plant)
    assert str(refusal.value) == "Order SO-2: repeat cannot be combined with release."


def test_too_many_operations_are_refused_with_the_largest_order():
    plant = make_shop()
    for reference, quantity in [("SO-big", 60_000), ("SO-huge", 70_000)]:
        make_order(plant, reference, quantity=quantity, lot_size=1)
    with pytest.raises(Invalid, match=r"limit is 200,000\. Order SO-huge has the most"):
        queue_run(plant=plant, user=None)


def test_figures_of_a_run():
    # The changeover takes 0-5 and the press 5-15. The lot then blocks it until the oven is back at 25, and bakes to 45.
    plant = make_shop(orders=0)
    changeover = {"from_family": "brass", "to_family": "steel", "duration_seconds": 300}
    make_machine(plant, "press", blocking=True, last_family="brass", changeovers=[changeover])
    make_machine(plant, "oven", downtime=[{"start": at(), "end": at(minute=25)}])
    make_job_type(plant, "tile", step(press=10), step(oven=20), family="steel")
    make_order(plant, job_type="tile", due=at(minute=30))

    run = make_run(plant)

    pressing = run.operations.get(machine_code="press")
    assert (pressing.setup_spans, pressing.leave) == ([(at(), at(minute=5))], at(minute=25))
    assert (run.setup_seconds, run.blocked_seconds, run.makespan_seconds) == (300, 600, 45 * 60)
    assert (run.late_orders, run.tardiness_seconds) == (1, 15 * 60)
    oven = run.machines.get(code="oven")
    assert (oven.utilisation, oven.closed_times) == (1, [[at().timestamp(), at(minute=25).timestamp()]])


def test_reading_a_plant_takes_no_more_queries_for_more_orders():
    counts = []
    for orders in (2, 30):
        plant = make_shop(orders=orders)
        for number in range(1, orders // 2 + 1):
            report(plant, f"SO-{number}", 10, "started" if number == 1 else "done")
        with CaptureQueriesContext(connection) as queries:
            load_plant(plant)
        counts.append(len(queries))
    assert counts[0] == counts[1]
