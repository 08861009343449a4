"""How did we do? The saw is published to run 0:00-0:10 and 0:10-0:20, and the mill 0:10-0:40 and 0:40-1:10."""

import pytest
import time_machine

from scheduler.models import RunOrder
from scheduler.services.runs.performance import weekly_performance
from scheduler.services.runs.publishing import publish_run
from tests.factories import at, change_order, make_shop, report
from tests.run_factories import make_run

pytestmark = pytest.mark.django_db


def test_a_week_counts_against_the_due_date_and_the_first_promise():
    with time_machine.travel(at(), tick=False) as clock:
        plant = make_shop(orders=3)
        change_order(plant, "SO-1", due=at(1))
        change_order(plant, "SO-2", due=at(day=9))
        run = make_run(plant)
        RunOrder.objects.filter(run=run).update(likely_finish=at(2))
        publish_run(run=run, user=None)
        publish_run(run=make_run(plant, start=at(day=5), afresh=True), user=None)

        clock.move_to(at(day=8))
        for order, finished in [("SO-1", at(0, 40)), ("SO-2", at(day=3))]:
            report(plant, order, 10, "done", at())
            report(plant, order, 20, "done", finished)
        report(plant, "SO-3", 10, "started", at(day=6))
        before, first, second = weekly_performance(plant=plant, weeks=3)

    assert (before.orders_finished, before.on_time_share, before.work_in_progress) == (0, None, 0)
    # SO-2 meets its due date and the second publication, but not the first.
    assert (first.monday, first.orders_finished) == (at().date(), 2)
    assert (first.on_time_share, first.promise_kept_share, first.sure_dates, first.sure_dates_kept) == (1, 0.5, 2, 1)
    assert first.seconds_in_shop == (40 * 60 + 3 * 86400) / 2
    assert first.work_in_progress == pytest.approx((40 / 1440 + 3 + 1) / 7)
    assert (second.orders_finished, second.work_in_progress) == (0, 1)
