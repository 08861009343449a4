"""The matrix of people by skills, one person's record, and their day."""

from datetime import date, timedelta

from django.contrib import messages
from django.db.models import Prefetch
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from dashboard import wording
from dashboard.forms.people import PersonForm
from dashboard.forms.search import SearchForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.editing import Editor
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_as_messages
from scheduler.errors import Invalid
from scheduler.instants import EARLIEST, LATEST
from scheduler.models import Absence, PersonSkill, Plant
from scheduler.models.runs import published_run
from scheduler.services.audit import writing
from scheduler.services.floor.people import day_list, next_day_with_work, report_sick
from scheduler.services.records.people import PEOPLE, skills_in_use
from scheduler.services.runs.queueing import queue_run

EDITOR = Editor(PEOPLE, PersonForm, "person", "dashboard/people/person.html")


@plant_view()
def matrix(request: HttpRequest, plant: Plant) -> HttpResponse:
    if request.method == "POST":
        with refusals_as_messages(request):
            changed = _save_ticks(request, plant)
            noun = "person" if changed == 1 else "people"
            messages.success(
                request, f"The skills of {changed} {noun} are saved." if changed else "No tick has changed."
            )
        return redirect(request.get_full_path())

    now = timezone.now()
    away = Prefetch("absences", Absence.objects.filter(start__lte=now).exclude(end__lte=now), to_attr="away")
    search = SearchForm(request.GET)
    found = search.narrow(plant.people.select_related("calendar"), "code", "name")
    page = paginate(request, found.prefetch_related("skills", away))
    skills = skills_in_use(plant)
    held = set(PersonSkill.objects.filter(person__plant=plant).values_list("skill__name", flat=True))
    rows = [(person, [skill.name for skill in person.skills.all()]) for person in page]
    context = {"plant": plant, "search": search, "page": page, "rows": rows, "skills": skills}
    return render(request, "dashboard/people/matrix.html", context | {"unheld": [s for s in skills if s not in held]})


def _save_ticks(request: HttpRequest, plant: Plant) -> int:
    """Only the ticks that were changed on the page are applied, so an old page undoes nobody else's change."""
    new_skill = request.POST.get("new_skill", "").strip()
    rows = []
    with writing(plant):
        people = list(PEOPLE.stored(plant))
        learners = [person for person in people if f"new.{person.pk}" in request.POST]
        if bool(new_skill) != bool(learners):
            raise Invalid("For a new skill, give its name and tick who has it. Nothing was saved.")
        for person in people:
            shown, ticked = (request.POST.getlist(f"{name}.{person.pk}") for name in ("shown", "skills"))
            kept = [name for name in PEOPLE.row(person)["skills"] if name in ticked or name not in shown]
            added = [name for name in ticked if name not in shown] + ([new_skill] if person in learners else [])
            rows.append({"code": person.code, "skills": kept + added})
        return PEOPLE.write(plant, rows, user_of(request)).updated


@plant_view()
def person(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    return EDITOR.edit(request, plant, EDITOR.find(plant, pk))


@plant_view()
@require_POST
def off_sick(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """The absence is kept even if no replan can be made."""
    record = EDITOR.find(plant, pk)
    with refusals_as_messages(request):
        absence = report_sick(person=record, user=user_of(request))
        until = f"until {wording.instant(absence.end)}" if absence.end else "until further notice"
        messages.success(request, f"{record.name or record} is away {until}.")
        if published_run(plant):
            return redirect("dashboard:run", plant.code, queue_run(plant=plant, user=user_of(request)).pk)
    return redirect("dashboard:persons", plant.code)


@plant_view()
def day(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """`?day=` is today unless given."""
    record = EDITOR.find(plant, pk)
    try:
        shown = date.fromisoformat(request.GET["day"]) if "day" in request.GET else timezone.localdate()
    except ValueError as error:
        raise Http404("There is no such day.") from error
    if not EARLIEST.date() < shown < LATEST.date():
        raise Http404("There is no such day.")
    run = published_run(plant)
    absences = [
        absence
        for absence in record.absences.all()
        if timezone.localdate(absence.start)
        <= shown
        <= timezone.localdate((absence.end or LATEST) - timedelta(seconds=1))
    ]
    context = {
        "plant": plant,
        "person": record,
        "run": run,
        "day": shown,
        "day_before": shown - timedelta(1),
        "day_after": (run and next_day_with_work(person=record, run=run, after=shown)) or shown + timedelta(1),
        "absences": absences,
        "assignments": day_list(person=record, run=run, day=shown) if run else [],
    }
    return render(request, "dashboard/people/day.html", context)
