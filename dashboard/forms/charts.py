"""Which part of a schedule a chart asks for."""

from django import forms
from django.http import QueryDict
from django.utils import timezone

from scheduler.models import Run
from solvers.charts.gantt import Window

DAY_SECONDS = 86_400
WHOLE_UP_TO_OPERATIONS = 1_500  # So few are sent at once, and then the chart moves without asking again.


class ChartWindow(forms.Form):
    """`from` and `to` in seconds since 1970, or else the `days` at which the chart opens."""

    days = forms.IntegerField(min_value=1, max_value=366, required=False)
    to = forms.FloatField(required=False)

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data)
        self.fields["from"] = forms.FloatField(required=False)

    def of(self, run: Run) -> Window | None:
        """None for the whole schedule."""
        if run.operation_count <= WHOLE_UP_TO_OPERATIONS or not self.is_valid():
            return None
        asked = self.cleaned_data
        if asked["from"] is not None and asked["to"] is not None:
            return asked["from"], asked["to"]
        if not asked["days"]:
            return None
        now = timezone.now()
        opens_at = (now if run.end and run.start <= now < run.end else run.start).timestamp()
        return opens_at - 2 * DAY_SECONDS, opens_at + (asked["days"] + 1) * DAY_SECONDS
