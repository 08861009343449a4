"""Drawing any Django form in the dashboard's style, so that forms themselves know nothing of CSS."""

from typing import Any

from django import forms, template
from django.core.exceptions import NON_FIELD_ERRORS
from django.utils.html import format_html
from django.utils.safestring import SafeString

from dashboard.forms.nested import NestedForm
from dashboard.templatetags.ui import icon

register = template.Library()

_BUTTON = '<button type="button" class="btn btn-sm row-button '
ADD_BUTTON = (
    _BUTTON + 'btn-link" data-row-action="add" value="{name}" data-template="{template}">{icon} {label}</button>'
)
ROW_BUTTON = _BUTTON + 'btn-quiet" data-row-action="{action}" title="{label}" aria-label="{label}">{icon}</button>'


@register.inclusion_tag("dashboard/parts/field.html")
def field(bound: forms.BoundField, *, bare: bool = False, **attrs: Any) -> dict[str, Any]:
    """A field with its label, errors and help. `bare` leaves out label and help, for table cells and toolbars."""
    attrs = {name.replace("_", "-"): value for name, value in attrs.items()}
    classes = [_control_class(bound.field.widget), attrs.get("class", ""), "is-invalid" if bound.errors else ""]
    attrs["class"] = " ".join(filter(None, classes))
    if bare:
        attrs.setdefault("aria-label", bound.label)
    return {"field": bound, "bare": bare, "control": bound.as_widget(attrs=attrs)}


@register.inclusion_tag("dashboard/parts/form_errors.html")
def form_errors(form: forms.BaseForm) -> dict[str, Any]:
    """The errors that have no visible field to stand beside."""
    hidden = [f"{bound.label}: {error}" for bound in form.hidden_fields() for error in bound.errors]
    errors = [*form.non_field_errors(), *hidden]
    if not errors and not form.prefix and isinstance(form, NestedForm) and form.has_errors():
        errors = ["Nothing was saved. Mend what is marked below."]
    return {"errors": errors, "stale": form.has_error(NON_FIELD_ERRORS, "stale")}


@register.inclusion_tag("dashboard/parts/form.html")
def form_fields(form: forms.BaseForm) -> dict[str, Any]:
    """The form's own errors, then all of its fields."""
    return {"form": form}


@register.inclusion_tag("dashboard/parts/row_start.html")
def row_start(row: NestedForm) -> dict[str, Any]:
    """The marker by which the server counts the rows of a list, and the row's own errors."""
    return {"row": row}


@register.simple_tag
def row_button(action: str, label: str, name: str = "", template: str = "") -> SafeString:
    """A button of `rows.js`: `add` a row to the list `name`, or `remove` its own row, or move that `up` or `down`.

    The added row is a copy of the element `new-{template}`, which is `new-{name}` unless given.
    """
    if action == "add":
        return format_html(ADD_BUTTON, name=name, template=template or name, icon=icon("plus"), label=label)
    return format_html(ROW_BUTTON, action=action, icon=icon("x" if action == "remove" else action), label=label)


def _control_class(widget: forms.Widget) -> str:
    if isinstance(widget, forms.CheckboxInput):
        return "form-check-input"
    return "form-select" if isinstance(widget, forms.Select) else "form-control"
