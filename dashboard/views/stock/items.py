"""The items, and for each one its stock: past movements, and what the schedule will make of it."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import accumulate

from django.db.models import Exists, OuterRef, Subquery, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from dashboard.forms.search import SearchForm
from dashboard.forms.stock import ItemForm
from dashboard.views.common.access import plant_view
from dashboard.views.common.editing import Editor
from dashboard.views.common.paging import paginate
from scheduler.models import Item, ItemDelivery, JobType, Plant
from scheduler.models.runs import published_run
from scheduler.models.schedules import ProposalKind
from scheduler.services.floor.stock_outlook import Movement, projection
from scheduler.services.records.items import ITEMS
from solvers.charts.figure import GRID, RED, Figure, Trace, layout, plain

EDITOR = Editor(ITEMS, ItemForm, "item", "dashboard/stock/item.html")
SHOWN = 20


@plant_view()
def items(request: HttpRequest, plant: Plant) -> HttpResponse:
    awaited = ItemDelivery.objects.filter(item=OuterRef("pk"), received=False).order_by().values("item")
    found = plant.items.annotate(on_order=Subquery(awaited.annotate(total=Sum("quantity")).values("total")))
    if run := published_run(plant):
        found = found.annotate(is_short=Exists(run.proposals.filter(item=OuterRef("pk"), kind=ProposalKind.BUY)))
    search = SearchForm(request.GET)
    context = {"plant": plant, "search": search, "page": paginate(request, search.narrow(found, "code", "name"))}
    return render(request, "dashboard/stock/items.html", context)


@plant_view()
def item(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    record = EDITOR.find(plant, pk)
    run = published_run(plant)
    coming = projection(item=record, run=run)
    levels = list(accumulate((movement.quantity for movement in coming), initial=record.stock))[1:]
    return EDITOR.edit(
        request,
        plant,
        record,
        run=run,
        figure=stock_figure(record, coming) if coming else None,
        coming=list(zip(coming, levels, strict=True))[:SHOWN],
        coming_count=len(coming),
        overdue=record.deliveries.filter(received=False, at__lt=timezone.now()),
        moves=record.moves.select_related("order").reverse()[:SHOWN],
        used_in=JobType.objects.filter(routes__steps__components__item=record).distinct()[:SHOWN],
    )


def stock_figure(record: Item, coming: Sequence[Movement]) -> Figure:
    """Where the plan assumes purchases or overdue deliveries, a second line shows the stock without them."""
    certain = [movement for movement in coming if movement.kind not in ("purchase", "overdue")]
    end = coming[-1].at + max(timedelta(hours=1), (coming[-1].at - timezone.now()) / 10)
    traces = [_levels("As planned", record, coming, end, {"color": "#0f6b66", "width": 2})]
    if len(certain) < len(coming):
        traces.insert(
            0, _levels("Without what is overdue or not ordered", record, certain, end, {"color": RED, "dash": "dot"})
        )
    axis = {"gridcolor": "#eef0f3", "linecolor": GRID, "fixedrange": True, "automargin": True}
    return {
        "data": traces,
        "layout": layout(
            height=260,
            margin={"l": 8, "r": 8, "t": 8, "b": 8},
            showlegend=len(traces) > 1,
            legend={"orientation": "h", "y": 1, "yanchor": "bottom"},
            xaxis={**axis, "type": "date", "hoverformat": "%a %-d %b %H:%M"},
            yaxis={**axis, "title": {"text": plain(record.unit or "Pieces")}, "rangemode": "tozero"},
        ),
    }


def _levels(name: str, record: Item, movements: Sequence[Movement], end: datetime, line: dict[str, object]) -> Trace:
    times = [timezone.now(), *(movement.at for movement in movements), end]
    levels = accumulate([record.stock, *(movement.quantity for movement in movements), 0])
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": [f"{timezone.localtime(at):%Y-%m-%d %H:%M}" for at in times],
        "y": [float(level) for level in levels],
        "text": ["Now", *(plain(f"{movement.quantity:+} {movement.reference}") for movement in movements), ""],
        "line": {**line, "shape": "hv"},
        "hoverinfo": "x+y+text",
    }
