"""The words, links and codes of the shop floor's pages."""

import segno
from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from dashboard import wording
from dashboard.templatetags.ui import status
from scheduler.models import Progress
from scheduler.services.floor.work_list import Obstacle

register = template.Library()

_OBSTACLES = {
    "earlier step": "Waits for step {subject}",
    "running elsewhere": "Still on {subject}",
    "wait": "Waits until {until}",
    "release": "Not before {until}",
    "material": "{subject} arrives {until}",
    "earlier order": "Waits for order {subject}",
}


@register.simple_tag(takes_context=True)
def screen_url(context: template.Context, machine: str) -> str:
    return reverse("dashboard:machine-screen", args=[context["plant"].code], query={"machine": machine})


@register.simple_tag(takes_context=True)
def screen_code(context: template.Context, machine: str) -> SafeString:
    """A QR code that opens the machine's screen, at the address under which this page was asked for."""
    address = context["request"].build_absolute_uri(screen_url(context, machine))
    image = segno.make(address, error="l", micro=False).svg_inline(omitsize=True, light="#fff")
    return format_html(
        '<a class="screen-code" href="{}" aria-label="The operator’s screen of {}">{}</a>',
        address,
        machine,
        SafeString(image),
    )


@register.simple_tag
def report_status(report: Progress) -> SafeString:
    if report.state == "paused":
        return status("paused", tone="warn")
    return status(report.state, "Under way" if report.state == "started" else "")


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


register.filter("exact_duration", wording.exact_duration)
