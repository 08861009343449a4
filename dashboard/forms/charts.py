"""Which part of a schedule a chart asks for."""

from datetime import UTC, datetime

from django import forms
from django.http import QueryDict

from scheduler.models import Run
from solvers.model.clock import Clock, Span

DAY_SECONDS = 86_400
LAST_SECOND = 250_000_000_000  # In the year 9892.
WHOLE_UP_TO_OPERATIONS = 1_500  # So few are sent at once, and then the chart moves without asking again.


class ChartWindow(forms.Form):
    """`from` and `to` in seconds since 1970, or else the days of an `order`, or the working `days` that it opens on."""

    days = forms.IntegerField(min_value=1, max_value=366, required=False)
    order = forms.CharField(required=False, strip=False)
    to = forms.FloatField(required=False)

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data)
        self.fields["from"] = forms.FloatField(required=False)

    def of(self, run: Run, *, opens_at: int, folds: list[Span]) -> tuple[datetime, datetime] | None:
        """None for the whole schedule."""
        if run.operation_count <= WHOLE_UP_TO_OPERATIONS or not self.is_valid():
            return None
        asked = self.cleaned_data
        if asked["from"] is not None and asked["to"] is not None:
            return _instant(asked["from"]), _instant(asked["to"])
        orders = run.orders.labelled(run.follows_plant)
        if asked["order"] and (order := orders.filter(shown_reference=asked["order"]).first()):
            return _instant(order.start.timestamp() - DAY_SECONDS), _instant(order.finish.timestamp() + DAY_SECONDS)
        if not asked["days"]:
            return None
        working, end = Clock(folds), opens_at
        for _ in range(asked["days"]):
            end = working.next_open(end) + DAY_SECONDS
        return _instant(opens_at - DAY_SECONDS), _instant(end)


def _instant(seconds: float) -> datetime:
    return datetime.fromtimestamp(min(max(seconds, 0), LAST_SECOND), UTC)
