"""The shared pieces of every page: icons, badges, figures, links and the planner's way of writing values."""

from datetime import datetime
from functools import cache
from typing import Any

from django import template
from django.core.paginator import Page
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

from dashboard import wording
from dashboard.views.common import access

register = template.Library()
register.filter("day", wording.day)
register.filter("deadline", wording.deadline)
register.filter("duration", wording.duration)
register.filter("number", wording.number)
register.filter("amount", wording.amount)
register.filter("goods", wording.goods)

TONES = {
    **dict.fromkeys(("done", "published", "delivered", "active"), "good"),
    **dict.fromkeys(("open", "running", "started"), "info"),
    **dict.fromkeys(("on_hold", "queued", "pending"), "warn"),
    **dict.fromkeys(("failed", "late"), "bad"),
}


@register.filter
def instant(value: datetime | None) -> str:
    """An instant in the plant's zone, with its exact value for machines."""
    if not value:
        return wording.NOTHING
    return format_html('<time datetime="{}">{}</time>', timezone.localtime(value).isoformat(), wording.instant(value))


@register.filter
def ticks(count: float | None, tick_seconds: int) -> str:
    """A number of ticks as a duration."""
    return wording.duration(None if count is None else count * tick_seconds)


@register.simple_tag
@cache
def icon(name: str) -> SafeString:
    sprite = static("dashboard/vendor/icons/icons.svg")
    return format_html('<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', sprite, name)


@register.simple_tag
def status(value: str, label: str = "", tone: str = "") -> SafeString:
    """A badge, coloured by what the state means unless a tone (good, info, warn, bad) is given."""
    text = label or value.replace("_", " ").capitalize()
    return format_html('<span class="status {}">{}</span>', tone or TONES.get(value, ""), text)


@register.simple_tag
def tile(label: str, value: Any, note: str = "", tone: str = "") -> SafeString:
    """One key figure; a row of them goes in `<div class="tiles">`."""
    return format_html(
        '<div class="tile {}"><div class="tile-label">{}</div><div class="tile-value">{}</div>'
        '<div class="tile-note">{}</div></div>',
        *(tone, label, value, note),
    )


@register.simple_block_tag
def empty_state(content: SafeString, icon_name: str, heading: str) -> SafeString:
    """What an empty page shows; its content says what to do next."""
    return format_html('<div class="empty">{}<h2>{}</h2>{}</div>', icon(icon_name), heading, content)


@register.simple_block_tag(takes_context=True)
def table(context: template.Context, content: SafeString, css: str = "", page: Page | None = None) -> str:
    """A table that scrolls sideways on a phone. With a `page` it has a pager, and is left out if that has no rows."""
    shown = format_html('<div class="table-responsive"><table class="table {}">{}</table></div>', css, content)
    if page is None:
        return shown
    return shown + pager(context, page) if page else ""


@register.simple_block_tag(takes_context=True)
def empty_list(
    context: template.Context, content: SafeString, page: Page, icon_name: str, heading: str, searched: bool = False
) -> str:
    """Stands in for the table of a `page` that has no rows."""
    if page:
        return ""
    if searched:
        return render_to_string("dashboard/parts/no_match.html", request=context["request"])
    return empty_state(content, icon_name, heading)


@register.simple_tag
def back_link(label: str, view: str, *args: Any) -> SafeString:
    return format_html('<a href="{}">{} {}</a>', reverse(f"dashboard:{view}", args=args), icon("left"), label)


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, label: str, icon_name: str, view: str, *args: Any, exact: bool = False) -> str:
    """A menu entry, marked as current on its own page and on every page below it."""
    url = reverse(f"dashboard:{view}", args=args)
    path = context["request"].path
    current = path == url if exact else path.startswith(url)
    mark = SafeString(' aria-current="page"' if current else "")
    return format_html('<a class="sidebar-link" href="{}"{}>{} {}</a>', url, mark, icon(icon_name), label)


@register.simple_tag(takes_context=True)
def menu_plants(context: template.Context) -> dict[str, Any]:
    """The plants of the switcher, and the one whose menu is shown: the page's own, else the last one visited."""
    request = context["request"]
    plants = access.plants_by_name(request)
    return {"plants": plants, "current": getattr(request, "plant", None) or access.last_plant(request, plants)}


@register.simple_tag(takes_context=True)
def pager(context: template.Context, page: Page) -> SafeString:
    """Links to the other pages of a list, which keep its filters."""
    numbers = page.paginator.get_elided_page_range(page.number, on_each_side=1, on_ends=1)
    return render_to_string("dashboard/parts/pager.html", {"page": page, "numbers": numbers}, context["request"])


@register.simple_tag(takes_context=True)
def sort_header(context: template.Context, label: str, key: str, current: str, css: str = "") -> SafeString:
    """A column heading that sets `?sort=key`, or `-key` when the list is already sorted by it."""
    query = context["request"].GET.copy()
    query.pop("page", None)
    query["sort"] = f"-{key}" if current == key else key
    link = f"?{query.urlencode()}"
    if current.removeprefix("-") != key:
        return format_html('<th scope="col" class="{}"><a href="{}">{}</a></th>', css, link, label)
    direction, arrow = ("ascending", "up") if current == key else ("descending", "down")
    return format_html(
        '<th scope="col" class="{}" aria-sort="{}"><a href="{}">{} {}</a></th>',
        css,
        direction,
        link,
        label,
        icon(arrow),
    )
