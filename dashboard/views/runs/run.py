"""The tabs of a run about its orders, load, proposals and details."""

from django.contrib import messages
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from dashboard.forms import posted
from dashboard.forms.charts import WHOLE_UP_TO_OPERATIONS
from dashboard.forms.runs import LabelForm, OrderFilter, OrderSearch
from dashboard.forms.search import SearchForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_in
from dashboard.views.runs.curves import curve_of, progress_figure
from dashboard.views.runs.run_pages import (
    IN_DOUBT,
    WORST_FIRST,
    end_of_this_week,
    orders_of,
    render_tab,
    run_of,
    scheduled_run_of,
    to_release,
)
from dashboard.views.runs.whys import account_of, whys_of
from dashboard.wording.reasons import chain
from dashboard.wording.runs import label_of
from scheduler.models import Plant
from scheduler.services.runs.deleting import can_delete
from scheduler.services.runs.effects import baseline_in_reach
from scheduler.services.runs.loads import skill_loads, weekly_loads
from scheduler.services.runs.queueing import describe_run

LATE_ORDERS_A_PAGE = 10


@plant_view()
def orders(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = scheduled_run_of(plant, pk)
    form = OrderFilter(request.GET)
    found = form.found_in(orders_of(run))
    until = end_of_this_week(run)
    match form.cleaned_data.get("show"):
        case "risk":
            found = found.filter(IN_DOUBT).order_by(*WORST_FIRST)
        case "release":
            found = to_release(found, until)
        case _:
            found = found.order_by("finish", "id")
    return render_tab(request, run, "orders", form=form, page=paginate(request, found), until=until)


@plant_view()
def late(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """The orders that are late or at risk: what binds each one, and where its time goes."""
    run = run_of(plant, pk)
    search = OrderSearch(request.GET)
    page = paginate(
        request, search.found_in(orders_of(run).filter(IN_DOUBT)).order_by(*WORST_FIRST), LATE_ORDERS_A_PAGE
    )
    # An account replays the whole run, so as a rule it is fetched when someone opens it.
    at_once = len(page) == 1 and run.operation_count <= WHOLE_UP_TO_OPERATIONS
    accounts = [
        (order, chain(why), account_of(run, order) if at_once else None)
        for order, why in zip(page, whys_of(run, page), strict=True)
    ]
    return render_tab(request, run, "late", page=page, search=search, accounts=accounts)


@plant_view()
def time_account(request: HttpRequest, plant: Plant, pk: int, row: int) -> HttpResponse:
    run = scheduled_run_of(plant, pk)
    order = get_object_or_404(orders_of(run), pk=row)
    return render(request, "dashboard/runs/parts/account.html", {"reasons": account_of(run, order)})


@plant_view()
def machines(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    loads = weekly_loads(run)
    rows = list(run.machines.labelled(run.follows_plant).defer("closed_times", "stops", "weeks"))
    weeks = [(row, loads[row.code]) for row in rows if not row.subcontractor]
    tables = [
        ("Machine", [(row.code, load) for row, load in weeks if not row.person_id]),
        ("Skill", list(skill_loads(run).items())),
        ("Person", [(label_of(row), load) for row, load in weeks if row.person_id]),
    ]
    # A run that starts on a Saturday would begin with a week in which everything is closed.
    first = 0 if any(load and load[0].open_seconds for _, load in weeks) else 1
    shown = [(kind, [(name, load[first:]) for name, load in lines]) for kind, lines in tables if lines]
    context = {"machines": rows, "tables": shown, "first_day": timezone.localdate(run.start)}
    return render_tab(request, run, "machines", **context)


@plant_view()
def proposals(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """What the run had to add so that every step has its components."""
    run = scheduled_run_of(plant, pk)
    search = SearchForm(request.GET)
    rows = run.proposals.labelled(run.follows_plant).annotate(item_name=F("item__name"))
    page = paginate(request, search.narrow(rows, "shown_item_code", "item_name", "reference", "orders"))
    return render_tab(request, run, "proposals", search=search, page=page, until=end_of_this_week(run))


@plant_view()
def details(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    form = LabelForm(posted(request), initial={"name": run.name, "notes": run.notes})
    if form.is_valid():
        with refusals_in(form):
            describe_run(run=run, **form.cleaned_data)
            messages.success(request, "The name and notes are saved.")
            return redirect("dashboard:run-details", plant.code, pk)
    curve = curve_of(run)
    return render_tab(
        request,
        run,
        "details",
        form=form,
        baseline=baseline_in_reach(run=run, user=user_of(request)),
        curves=progress_figure([curve]) if len(curve.points) > 1 else None,
        statistics=run.data.statistics.items(),
        publications=run.publications.select_related("published_by"),
        can_delete=can_delete(run),
    )
