"""A real Tryton server's works, as progress and rework."""

import pytest

from scheduler.models import Progress
from tests.factories import change_order
from tests.scheduler.connectors.planner import (
    QUIET,
    TIMED,
    enter_times,
    notices,
    orders,
    publish,
    reports,
    route,
    to_plan,
)

pytestmark = pytest.mark.tryton


def test_work_in_tryton_becomes_progress_and_is_not_planned_again(tryton, plant, sync):
    production = tryton.running_production()
    cut, mill = production.works
    sync(TIMED)

    cut.click("start")
    change_order(plant, production.number, lot_size="0.00001")
    assert "too many lots" in sync()[0]
    change_order(plant, production.number, lot_size=5)
    sync()
    assert reports() == {(0, 10, "started")}
    cut.click("stop")
    sync()
    assert reports() == {(0, 10, "done"), (1, 10, "done")}
    assert sync() == QUIET
    assert set(publish(plant).operations.values_list("step_number", flat=True)) == {20}

    mill.click("start")
    sync()
    mill.cycles[0].click("cancel")
    sync()
    assert reports() == {(0, 10, "done"), (1, 10, "done")}

    cut.click("start")
    sync()
    assert reports() == {(0, 10, "started")}

    cut.click("stop")
    mill.click("start")
    mill.click("stop")
    production.click("do")
    sync()
    assert reports() == {(lot, step, "done") for lot in (0, 1) for step in (10, 20)}
    assert orders(plant) == {production.number: "done"}
    assert sync() == QUIET


def test_rework_gives_the_order_a_route_of_its_own(tryton, plant, sync):
    production = tryton.running_production()
    sync(TIMED)
    enter_times(plant, Saw=600, Mill_A=900)
    cut, mill = production.works
    again = {"operation": mill.operation, "work_center": mill.work_center, "sequence": 30}
    tryton.add("production.work", production=production, **again)
    cut.click("start")
    cut.click("stop")
    sync(TIMED)

    assert sync(TIMED) == QUIET
    assert list(publish(plant).operations.order_by("start").values_list("step_name", flat=True)) == ["Mill", "Mill"]
    assert len(route(plant)) == 2


def test_rework_after_the_last_step_opens_the_order_again(tryton, plant, sync):
    production = tryton.running_production()
    for work in production.works:
        work.click("start")
        work.click("stop")
    sync(TIMED)
    assert orders(plant) == {production.number: "done"}
    assert sync(TIMED) == QUIET

    again = {"operation": work.operation, "work_center": work.work_center, "sequence": 30}
    tryton.add("production.work", production=production, **again)
    sync(TIMED)

    assert sync(TIMED) == QUIET
    assert reports() == {(0, 10, "done"), (0, 20, "done")}
    assert list(publish(plant).operations.values_list("step_number", "quantity")) == [(30, 10)]


@pytest.mark.parametrize("cut_has_begun", [False, True])
def test_a_work_that_is_finished_out_of_turn_finishes_no_other(tryton, plant, sync, cut_has_begun):
    production = tryton.running_production()
    cut, mill = production.works
    if cut_has_begun:
        cut.click("start")
    sync(TIMED)
    mill.click("start")
    mill.click("stop")

    assert notices(sync(TIMED)) == []
    assert orders(plant) == {production.number: "open"}
    assert to_plan(plant) == ["Cut"]

    if not cut_has_begun:
        cut.click("start")
    cut.click("stop")
    assert notices(sync(TIMED)) == []
    assert orders(plant) == {production.number: "done"}


def test_rework_without_a_sequence_is_still_to_be_done(tryton, plant, sync):
    production = tryton.running_production()
    cut, _ = production.works
    cut.click("start")
    cut.click("stop")
    sync(TIMED)
    tryton.add("production.work", production=production, operation=cut.operation, work_center=cut.work_center)

    assert notices(sync(TIMED)) == []
    assert sync(TIMED) == QUIET
    assert to_plan(plant) == ["Cut", "Mill"]


def test_a_work_that_has_stopped_with_more_to_do_frees_its_machine(tryton, plant, sync):
    first, second = (tryton.running_production().works[0] for _ in range(2))
    first.click("start")
    sync(TIMED)
    first.cycles[0].click("do")
    tryton.add("production.work.cycle", work=first)
    second.click("start")

    def states():
        assert notices(sync(TIMED)) == []
        return list(Progress.objects.order_by("order").values_list("state", flat=True))

    assert states() == ["paused", "started"]
    assert sync(TIMED) == QUIET
    second.click("stop")
    first.click("start")
    assert states() == ["started", "done"]
