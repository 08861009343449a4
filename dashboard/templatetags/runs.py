"""The words and badges of the pages about runs."""

from datetime import datetime

from django import template
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

from dashboard import wording
from dashboard.templatetags.ui import instant, status
from dashboard.wording.runs import label_of
from scheduler.instants import LATEST
from scheduler.models import Objective, Plant, Run, RunOrder, RunState, User
from scheduler.models.schedules import SURE
from scheduler.services.runs.queueing import schedule_to_revise

DRAFTS = {"move": "Moved by hand", "quote": "Accepted quote", "advice": "Applied advice"}

register = template.Library()
register.filter("room_to_improve", wording.room_to_improve)
register.filter("hours", wording.hours)
register.filter("percent", wording.percent)
register.filter("label", label_of)


@register.simple_tag
def run_status(run: Run) -> SafeString:
    if run.state == RunState.SUCCEEDED:
        return status(run.state, "Draft" if run.is_draft else "Finished", "info")
    return status(run.state, "Stopped early" if run.has_schedule else "")


@register.simple_tag
def chance(share: float | None) -> str:
    """An order's chance of being on time. A few hundred plays cannot show that it is quite 0% or 100%."""
    if share is None:
        return wording.NOTHING
    text = "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{int(share * 100 + 1e-9)}%"
    return status("chance", text, "good" if share >= SURE else "warn" if share >= 1 - SURE else "bad")


@register.simple_tag
def outlook(order: RunOrder) -> str:
    """By how much an order is late, or else how sure it is to be on time."""
    if order.is_late:
        return status("late", f"{wording.duration(order.late_seconds)} late")
    if order.on_time_chance is not None:
        return chance(order.on_time_chance)
    return status("done", "On time") if order.due else wording.NOTHING


@register.filter
def how_made(run: Run) -> str:
    if run.is_draft:
        return DRAFTS[run.kind]
    return "Replan" if run.baseline_id and not run.afresh else "Afresh"


@register.filter
def measure(run: Run) -> str:
    """The name of what the run minimises."""
    return Objective(run.objective).measure


@register.filter
def named_in(run: Run, plant: Plant) -> str:
    """With its own plant's name, if that is another."""
    return str(run) if run.plant_id == plant.pk else f"{run.plant}: {run}"


@register.simple_tag
def is_replan(plant: Plant, user: User) -> bool:
    return schedule_to_revise(plant, user) is not None


@register.filter
def in_hours(seconds: float) -> str:
    return f"{seconds / 3_600:,.0f}" if seconds >= 36_000 else f"{round(seconds / 3_600, 1):g}"


@register.filter
def beside(value: datetime | None, other: datetime) -> str:
    """An instant without its day, if that is the day of the other."""
    if value and timezone.localdate(value) == timezone.localdate(other):
        return wording.time_of_day(value)
    return instant(value)


@register.filter
def until(end: datetime) -> str:
    """The end of a stop."""
    return "further notice" if end == LATEST else instant(end)


@register.filter
def moved(seconds: float | None) -> str:
    """How a date has moved: `2 h later`, in red, or `1 d earlier`, in green."""
    if not seconds:
        return wording.NOTHING if seconds is None else "no change"
    tone, word = ("late", "later") if seconds > 0 else ("better", "earlier")
    return format_html('<span class="{}">{} {}</span>', tone, wording.duration(abs(seconds)), word)


@register.simple_tag(takes_context=True)
def run_tab(context: template.Context, view: str, label: str) -> SafeString:
    return tab_link(context, label, view, context["plant"].code, context["run"].pk)


@register.simple_tag(takes_context=True)
def tab_link(context: template.Context, label: str, view: str, *args: object) -> SafeString:
    url = reverse(f"dashboard:{view}", args=args)
    if url == context["request"].path:
        return format_html('<a class="nav-link active" aria-current="page" href="{}">{}</a>', url, label)
    return format_html('<a class="nav-link" href="{}">{}</a>', url, label)


@register.simple_tag
def figure_url(run: Run, **choices: object) -> str:
    """Where the run's chart is fetched from. Choices that are empty are left out."""
    given = {name: value for name, value in choices.items() if value}
    return reverse("dashboard:run-gantt", args=[run.plant.code, run.pk], query=given)


@register.filter
def entry(mapping: dict[str, object], key: str) -> object:
    return mapping.get(key)


@register.filter
def counted(count: int, is_complete: bool) -> str:
    return f"{count:,}" if is_complete else f"≥ {count:,}"
