"""The assumed end of a stop, by the clock alone."""

from datetime import datetime

from scheduler.instants import DAY


def assumed_end(start: datetime, plan_start: datetime) -> datetime:
    return max(start, plan_start) + max(DAY, plan_start - start)
