"""Moving an order that has begun over to its job type's present route."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from dashboard.forms import posted
from dashboard.forms.move_over import MoveOverForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.refusals import refusals_in
from scheduler.models import Plant
from scheduler.services.records import moving_over
from scheduler.services.records.routes import route_rows


@plant_view("planner")
def move_over(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """`?route=` chooses among several, from 0."""
    order = get_object_or_404(plant.orders, pk=pk)
    routes = route_rows(order.job_type) if order.job_type else []
    position = request.GET.get("route", "0")
    if position not in map(str, range(len(routes))):
        raise Http404("Its job type has no such route.")

    new_steps = routes[int(position)]["steps"]
    form = MoveOverForm(posted(request), old_steps=moving_over.steps_to_match(order), new_steps=new_steps)
    back_url = reverse("dashboard:order", args=[plant.code, pk])
    if form.is_valid():
        with refusals_in(form):
            data = {"route": position, "steps": form.matches()}
            moving_over.move_over(plant=plant, order=order, data=data, user=user_of(request))
            own = order.routes.filter(lot__isnull=False)
            numbers = [(route.lot or 0) + 1 for route in own]
            notes = "".join(f" Lot {number} takes its remaining steps in an order of its own." for number in numbers)
            messages.success(request, f"Order {order} now follows the route of {order.job_type}.{notes}")
            return redirect(back_url)
    context = {
        "plant": plant,
        "form": form,
        "title": f"Move {order} over to the route of {order.job_type}",
        "lead": "Its reports go to the steps that theirs become. What a lot has yet to make, rework included, is still"
        " made. A new step before a reported one counts as done.",
        "submit": "Move it over",
        "back_url": back_url,
        "routes": routes,
        "position": int(position),
    }
    return render(request, "dashboard/orders/move_over.html", context)
