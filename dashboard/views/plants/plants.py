"""The list of plants, and a plant's life from new to deleted."""

from django.contrib import messages
from django.db.models import Count, Model, OuterRef, Subquery
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from dashboard.forms import posted
from dashboard.forms.plants import DeletePlantForm, ExampleForm, NameForm, NewPlantForm, PlantForm, ProblemFileForm
from dashboard.views.common.access import (
    all_plants_required,
    last_plant,
    plant_view,
    plants_by_name,
    role_required,
    user_of,
)
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_in
from dashboard.wording.history import recent_changes
from scheduler.models import JobType, Machine, Order, OrderStatus, Plant
from scheduler.services.records.plants import copy_plant, create_plant, delete_plant, update_plant

SOURCES: dict[str, type[NewPlantForm]] = {"empty": NewPlantForm, "example": ExampleForm, "file": ProblemFileForm}


@role_required()
def start(request: HttpRequest) -> HttpResponse:
    plant = last_plant(request, plants_by_name(request))
    if plant is None:
        return redirect("dashboard:plants")
    user = user_of(request)
    is_operator = user.can_report and not user.can_plan
    return redirect("dashboard:machine-screen" if is_operator else "dashboard:home", plant.code)


@role_required()
def plants(request: HttpRequest) -> HttpResponse:
    in_reach = user_of(request).plants_in_reach().order_by("name", "code")
    found = in_reach.annotate(
        machine_count=_count(Machine),
        job_type_count=_count(JobType),
        order_count=_count(Order, status=OrderStatus.OPEN),
    )
    return render(request, "dashboard/plants/list.html", {"page": paginate(request, found)})


@role_required("planner")
@all_plants_required
def add(request: HttpRequest, source: str) -> HttpResponse:
    form = SOURCES[source](posted(request), request.FILES or None)
    if form.is_valid():
        with refusals_in(form):
            plant = create_plant(data=form.values(), user=user_of(request), problem=form.problem)
            messages.success(request, f"The plant {plant} is created.")
            return redirect("dashboard:home", plant.code)
    return render(request, "dashboard/plants/add.html", {"form": form, "source": source})


@plant_view()
def settings(request: HttpRequest, plant: Plant) -> HttpResponse:
    form = PlantForm(posted(request), initial=model_to_dict(plant))
    if form.is_valid():
        with refusals_in(form):
            saved = update_plant(plant=plant, data=form.values(), user=user_of(request), version=form.seen_version())
            messages.success(request, "The settings are saved.")
            return redirect("dashboard:plant-settings", saved.code)
    context = {"plant": plant, "form": form, "record": plant, "changes": recent_changes(plant, plant)}
    return render(request, "dashboard/plants/settings.html", context)


@plant_view("planner")
def copy(request: HttpRequest, plant: Plant) -> HttpResponse:
    form = NameForm(posted(request), initial={"name": f"{plant.name} what-if"})
    if form.is_valid():
        with refusals_in(form):
            twin = copy_plant(plant=plant, data=form.values(), user=user_of(request))
            messages.success(request, f"This is the copy. Nothing that you do here touches {plant}.")
            return redirect("dashboard:home", twin.code)
    context = {
        "form": form,
        "title": f"Copy {plant}",
        "lead": "Try another shift, a new machine or a rush order in a copy. It gets the master data and the orders.",
        "submit": "Copy plant",
        "back_url": reverse("dashboard:plant-settings", args=[plant.code]),
    }
    return render(request, "dashboard/form_page.html", context)


@plant_view("admin")
def delete(request: HttpRequest, plant: Plant) -> HttpResponse:
    form = DeletePlantForm(posted(request), code=plant.code)
    if form.is_valid():
        with refusals_in(form):
            delete_plant(plant=plant)
            messages.success(request, f"The plant {plant} is deleted.")
            return redirect("dashboard:plants")
    return render(request, "dashboard/plants/delete.html", {"plant": plant, "form": form})


def _count(model: type[Model], **filters: object) -> Subquery:
    rows = model._default_manager.filter(plant=OuterRef("pk"), **filters).order_by().values("plant")
    return Subquery(rows.annotate(count=Count("*")).values("count"))
