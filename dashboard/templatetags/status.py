"""An order's status, at the top of its page."""

from typing import Any

from django import template

from dashboard.views.runs.status import status_of
from scheduler.models import Order

register = template.Library()


@register.inclusion_tag("dashboard/status/order.html", takes_context=True)
def order_status(context: template.Context, order: Order) -> dict[str, Any]:
    return {"plant": context["plant"], "request": context["request"]} | status_of(order)
