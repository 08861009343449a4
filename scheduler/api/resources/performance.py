from datetime import date

from pydantic import Field

from scheduler.api.queries import Query
from scheduler.services.fields import Schema
from scheduler.services.runs.performance import MOST_WEEKS


class Weeks(Query):
    weeks: int = Field(12, ge=1, le=MOST_WEEKS, description="How many, up to this one.")


class WeekResource(Schema):
    """A share is from 0 to 1, and null if no order that it counts was finished in that week."""

    monday: date
    orders_finished: int
    on_time_share: float | None = Field(description="Against the due date.")
    promise_kept_share: float | None = Field(description="Against the quoted date, or the finish first published.")
    seconds_in_shop: float | None = Field(description="From an order's first report to its finish, on average.")
    work_in_progress: float = Field(description="Orders that are begun and not finished, on average over the week.")
    sure_dates: int = Field(description="Finished orders whose first published schedule gave a `likely_finish`.")
    sure_dates_kept: int = Field(
        description="Those that were finished by then: four in five, if the forecast is right."
    )


class Performance(Schema):
    """A list like any other, which always fits on one page."""

    next: None
    previous: None
    results: list[WeekResource] = Field(description="Oldest first.")
