from typing import Any

from django import template
from django.utils import timezone

from dashboard.forms.overtime import OvertimeForm

register = template.Library()


@register.inclusion_tag("dashboard/overtime/button.html", takes_context=True)
def overtime_button(context: template.Context) -> dict[str, Any]:
    """For a planner, a button that opens the form for overtime over the page. A draft's replan keeps its moves."""
    request = context["request"]
    plant = context["plant"]
    form = OvertimeForm(plant=plant, initial={"day": timezone.localdate()}) if request.user.can_plan else None
    run = context.get("run")
    draft = run if run and run.is_draft else None
    return {"form": form, "plant": plant, "back_url": request.get_full_path(), "draft": draft}
