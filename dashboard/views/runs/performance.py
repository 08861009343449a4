"""How the shop has done, week by week."""

from collections.abc import Sequence

from django import forms
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from dashboard.views.common.access import plant_view
from dashboard.views.common.paging import paginate
from dashboard.views.runs.curves import COLOURS
from scheduler.models import OrderStatus, Plant
from scheduler.services.runs.performance import Week, weekly_performance
from solvers.charts.figure import GRID, Figure, layout

FINISHED_A_PAGE = 15


class PeriodForm(forms.Form):
    weeks = forms.TypedChoiceField(
        choices=[(count, f"The last {count} weeks") for count in (12, 26, 52)], coerce=int, required=False
    )


@plant_view()
def performance(request: HttpRequest, plant: Plant) -> HttpResponse:
    form = PeriodForm(request.GET)
    found = weekly_performance(plant=plant, weeks=(form.is_valid() and form.cleaned_data["weeks"]) or 12)
    weeks = sorted(found, key=lambda week: week.monday)
    while weeks and not (weeks[0].orders_finished or weeks[0].work_in_progress):
        weeks.pop(0)
    finished = plant.orders.filter(status=OrderStatus.DONE, finished_at__isnull=False).select_related("job_type")
    context = {
        "plant": plant,
        "form": form,
        "weeks": weeks[::-1],
        "totals": _totals(weeks),
        "figure": _figure(weeks) if sum(week.on_time_share is not None for week in weeks) > 1 else None,
        "page": paginate(
            request, finished.annotate(over=F("finished_at") - F("due")).order_by("-finished_at", "id"), FINISHED_A_PAGE
        ),
    }
    return render(request, "dashboard/performance/page.html", context)


def _totals(weeks: Sequence[Week]) -> dict[str, float | None]:
    sure, kept = sum(week.sure_dates for week in weeks), sum(week.sure_dates_kept for week in weeks)
    return {"sure": sure, "sure_kept": kept / sure if sure else None}


def _figure(weeks: Sequence[Week]) -> Figure:
    lines = {
        "By the due date": [week.on_time_share for week in weeks],
        "By the first promise": [week.promise_kept_share for week in weeks],
    }
    mondays = [week.monday.isoformat() for week in weeks]
    traces = [
        {"type": "scatter", "mode": "lines+markers", "name": name, "x": mondays, "y": shares, "line": {"color": colour}}
        for (name, shares), colour in zip(lines.items(), COLOURS, strict=False)
    ]
    axis = {"gridcolor": "#eef0f3", "zerolinecolor": GRID, "fixedrange": True, "automargin": True}
    return {
        "data": traces,
        "layout": layout(
            height=240,
            margin={"l": 8, "r": 8, "t": 8, "b": 8},
            showlegend=True,
            legend={"orientation": "h", "y": 1, "yanchor": "bottom"},
            xaxis={**axis, "type": "date", "tickformat": "%-d %b", "tickvals": mondays[:: 1 + len(mondays) // 13]},
            yaxis={**axis, "tickformat": ".0%", "range": [0, 1.05]},
        ),
    }
