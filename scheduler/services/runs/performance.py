"""How did we do? What the plant finished in each week, against what was asked for and what was promised."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from statistics import fmean
from typing import NamedTuple

from django.db.models import Min, Q
from django.db.models.functions import Coalesce, Least
from django.utils import timezone

from scheduler.instants import wall_clock
from scheduler.models import OrderStatus, Plant

WEEK = timedelta(days=7)
MOST_WEEKS = 104


@dataclass(frozen=True)
class Week:
    """A share is None in a week that finished no order to measure it by."""

    monday: date
    orders_finished: int
    on_time_share: float | None  # Of those that had a due date.
    promise_kept_share: float | None  # By the quoted date, or else by the finish that was first published.
    seconds_in_shop: float | None  # From an order's first report to its finish, on average.
    work_in_progress: float  # Orders that are begun and not finished, on average over the week.
    sure_dates: int  # Finished orders whose first published schedule gave a likely finish.
    sure_dates_kept: int


class _History(NamedTuple):
    status: str
    due: datetime | None
    begun_at: datetime | None
    finished_at: datetime | None
    updated_at: datetime
    promise: datetime | None
    likely_finish: datetime | None


def weekly_performance(*, plant: Plant, weeks: int = 12) -> list[Week]:
    """Up to this week, oldest first. Parts that Petrishop proposed are left out, since their parents are counted."""
    now = timezone.now()
    today = now.astimezone(plant.zone).date()
    mondays = [today - timedelta(days=today.weekday()) - back * WEEK for back in reversed(range(weeks))]
    since = wall_clock(mondays[0], time(), plant.zone)
    unfinished = Q(status__in=[OrderStatus.OPEN, OrderStatus.ON_HOLD])
    cancelled = Q(status=OrderStatus.CANCELLED, updated_at__gte=since)
    orders = plant.orders.filter(unfinished | cancelled | Q(finished_at__gte=since), is_proposed=False).annotate(
        begun_at=Least(Min("progress__started_at"), Min("progress__finished_at")),
        promise=Coalesce("promised", "first_promise__finish"),
    )
    columns = orders.order_by().values_list(*_History._fields[:-1], "first_promise__likely_finish")
    histories = [history for history in map(_History._make, columns) if history.begun_at or history.finished_at]
    return [_week(plant, monday, histories, now) for monday in mondays]


def _week(plant: Plant, monday: date, histories: list[_History], now: datetime) -> Week:
    start = wall_clock(monday, time(), plant.zone)
    end = wall_clock(monday + WEEK, time(), plant.zone)
    finished = [(one, one.finished_at) for one in histories if one.finished_at and start <= one.finished_at < end]
    sure = [finish <= one.likely_finish for one, finish in finished if one.likely_finish]

    until = min(end, now).timestamp()
    in_shop = 0.0
    for one in histories:
        left = one.finished_at or (one.updated_at if one.status == OrderStatus.CANCELLED else now)
        if one.begun_at:
            in_shop += max(0, min(left.timestamp(), until) - max(one.begun_at, start).timestamp())

    return Week(
        monday=monday,
        orders_finished=len(finished),
        on_time_share=_mean(finish <= one.due for one, finish in finished if one.due),
        promise_kept_share=_mean(finish <= one.promise for one, finish in finished if one.promise),
        seconds_in_shop=_mean(
            max(0, (finish - one.begun_at).total_seconds()) for one, finish in finished if one.begun_at
        ),
        work_in_progress=in_shop / max(1, until - start.timestamp()),
        sure_dates=len(sure),
        sure_dates_kept=sum(sure),
    )


def _mean(values: Iterable[float]) -> float | None:
    listed = list(values)
    return fmean(listed) if listed else None
