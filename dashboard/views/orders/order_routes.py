"""Routes for one order: a one-off, a changed route, and rework."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from dashboard.forms import posted
from dashboard.forms.order_routes import OneOffForm, OrderRoutesForm, ReworkForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.refusals import refusals_in
from dashboard.views.orders.order_entry import EDITOR, copy_of
from scheduler.models import Plant, ProgressState
from scheduler.services.records.orders import routes_in_use
from scheduler.services.records.rework import add_rework


@plant_view("planner")
def one_off(request: HttpRequest, plant: Plant) -> HttpResponse:
    """`?copy=` starts from another one-off."""
    source = EDITOR.find(plant, pk) if (pk := request.GET.get("copy")) else None
    initial = copy_of(source) if source else OneOffForm.new_row
    form = OneOffForm(posted(request), plant=plant, initial=initial, source=source)
    if saved := EDITOR.save(request, form):
        return redirect("dashboard:order", plant.code, saved.pk)
    return EDITOR.render(request, form, template="dashboard/orders/one_off.html")


@plant_view()
def change_routes(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """It opens on the routes that the order takes now. Saving makes them its own."""
    order = EDITOR.find(plant, pk)
    initial = {"routes": routes_in_use(order), "version": order.version}
    form = OrderRoutesForm(posted(request), plant=plant, initial=initial)
    if EDITOR.save(request, form, order):
        return redirect("dashboard:order", plant.code, pk)
    return EDITOR.render(request, form, template="dashboard/orders/routes.html", record=order)


@plant_view("planner")
def rework(request: HttpRequest, plant: Plant, pk: int, lot: int) -> HttpResponse:
    order = EDITOR.find(plant, pk)
    reports = list(order.progress.filter(lot=lot).exclude(state=ProgressState.WAITING))
    ways = routes_in_use(order)
    if not reports or reports[0].route >= len(ways):
        raise Http404("This lot has not begun.")
    form = ReworkForm(posted(request), route=ways[reports[0].route], reports=reports)
    back_url = reverse("dashboard:order", args=[plant.code, pk])
    if form.is_valid():
        with refusals_in(form):
            add_rework(plant=plant, order=order, data={"lot": lot, **form.cleaned_data}, user=user_of(request))
            messages.success(request, f"The rework is in the route of lot {lot + 1}. The next schedule plans it.")
            return redirect(back_url)
    context = {
        "plant": plant,
        "form": form,
        "title": f"Rework in lot {lot + 1} of {order}",
        "lead": "These pieces go through the steps again, and then the whole lot goes on together.",
        "back_url": back_url,
    }
    return render(request, "dashboard/form_page.html", context)
