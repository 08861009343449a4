"""Drawing any Django form in the dashboard's style, so that forms themselves know nothing of CSS."""

from typing import Any

from django import forms, template

register = template.Library()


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
    return {"errors": [*form.non_field_errors(), *hidden]}


@register.inclusion_tag("dashboard/parts/form.html")
def form_fields(form: forms.BaseForm) -> dict[str, Any]:
    """The form's own errors, then all of its fields."""
    return {"form": form}


def _control_class(widget: forms.Widget) -> str:
    if isinstance(widget, forms.CheckboxInput):
        return "form-check-input"
    return "form-select" if isinstance(widget, forms.Select) else "form-control"
