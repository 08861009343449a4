"""The words, links and codes of the shop floor's pages."""

import segno
from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from dashboard import wording
from dashboard.templatetags.ui import status
from dashboard.views.floor.operations import token_of
from scheduler.models import RunOperation
from scheduler.models.floor import OperationNote
from scheduler.services.floor.work_list import Obstacle

register = template.Library()

_OBSTACLES = {
    "earlier step": "Waits for step {subject}",
    "running elsewhere": "Still on {subject}",
    "wait": "Waits until {until}",
    "release": "Not before {until}",
    "material": "{subject} arrives {until}",
    "component": "Too little {subject} in stock",
    "earlier order": "Waits for order {subject}",
}


@register.simple_tag(takes_context=True)
def floor_url(context: template.Context, view: str, operation: RunOperation | OperationNote) -> str:
    return reverse(f"dashboard:{view}", args=[context["plant"].code], query={"operation": token_of(operation)})


@register.simple_tag(takes_context=True)
def screen_url(context: template.Context, machine: str, machine_id: int | None = None) -> str:
    """With the id, the address still holds after the machine is renamed."""
    query = {"machine": machine} | ({"id": str(machine_id)} if machine_id else {})
    return reverse("dashboard:machine-screen", args=[context["plant"].code], query=query)


@register.simple_tag(takes_context=True)
def screen_code(context: template.Context, machine: str, machine_id: int | None = None) -> SafeString:
    """A QR code that opens the machine's screen, at the address under which this page was asked for."""
    address = context["request"].build_absolute_uri(screen_url(context, machine, machine_id))
    image = segno.make(address, error="l", micro=False, mask=0).svg_inline(omitsize=True, light="#fff")
    return format_html(
        '<a class="screen-code" href="{}" aria-label="The operator’s screen of {}">{}</a>',
        address,
        machine,
        SafeString(image),
    )


@register.simple_tag
def state_status(state: str) -> SafeString:
    if state == "paused":
        return status("paused", tone="warn")
    return status(state, "Under way" if state == "started" else "")


@register.simple_tag
def arrival(obstacle: Obstacle | None) -> SafeString:
    if obstacle is None:
        return status("ready", tone="good")
    subject = obstacle.subject or ("Material" if obstacle.cause == "material" else "another machine")
    text = _OBSTACLES[obstacle.cause].format(subject=subject, until=wording.instant(obstacle.until))
    return status("waiting", text, "warn")


@register.filter
def against_plan(ratio: float | None) -> str:
    """Actual over planned time, as `25% longer` or `10% shorter`."""
    if ratio is None:
        return wording.NOTHING
    if abs(ratio - 1) < 0.005:
        return "as planned"
    return f"{abs(ratio - 1):.0%} {'longer' if ratio > 1 else 'shorter'}"


register.filter("time_of_day", wording.time_of_day)
register.filter("token", token_of)
register.filter("exact_duration", wording.exact_duration)
