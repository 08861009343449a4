"""What would help the late orders."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.refusals import refusals_as_messages
from scheduler.models import Plant
from scheduler.models.advice import AdviceOption
from scheduler.services.runs.advice import advice_in_reach, apply_advice, request_advice, why_outdated
from scheduler.services.runs.queueing import schedule_to_revise
from scheduler.workers.status import live_workers


@plant_view()
def advice(request: HttpRequest, plant: Plant) -> HttpResponse:
    """The latest advice. A POST asks for new advice, unless some is being worked out."""
    latest = advice_in_reach(plant=plant, user=user_of(request)).select_related("run").first()
    if request.method == "POST":
        if not latest or latest.is_finished:
            with refusals_as_messages(request):
                request_advice(plant=plant, user=user_of(request))
        return redirect("dashboard:advice", plant.code)
    published = schedule_to_revise(plant, user_of(request))
    options = list(latest.options.defer("plan").select_related("applied_run")) if latest else []
    context = {
        "plant": plant,
        "published": published,
        "advice": latest,
        "options": options,
        "outdated": why_outdated(advice=latest) if latest else "",
        "no_worker": latest and not latest.is_finished and not live_workers(),
    }
    return render(request, "dashboard/advice/page.html", context)


@plant_view("planner")
@require_POST
def apply(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    in_reach = advice_in_reach(plant=plant, user=user_of(request))
    option = get_object_or_404(AdviceOption.objects.filter(advice__in=in_reach).defer("plan"), pk=pk)
    with refusals_as_messages(request):
        draft = apply_advice(option=option, user=user_of(request))
        messages.success(request, f"Entered: {option}. Publish this schedule to make use of it.")
        return redirect("dashboard:run", plant.code, draft.pk)
    return redirect("dashboard:advice", plant.code)
