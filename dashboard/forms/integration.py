"""Forms for API tokens and webhooks."""

from typing import Any

from django import forms

from dashboard.forms.reach import ReachForm
from dashboard.forms.records import VersionForm
from scheduler.models import Event, Role, User


class TokenForm(ReachForm):
    name = forms.CharField(help_text="Which program will use it, such as “Tryton connector”.")
    role = forms.ChoiceField(
        initial=Role.PLANNER,
        help_text="A viewer reads. An operator also reports. A planner also edits and publishes. An admin can do all.",
    )
    days = forms.TypedChoiceField(
        label="Expires",
        choices=[("", "Never"), (7, "In a week"), (30, "In 30 days"), (90, "In 90 days"), (365, "In a year")],
        coerce=int,
        empty_value=None,
        required=False,
    )

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, plants=user.plants_in_reach(), **kwargs)
        field: Any = self.fields["role"]
        field.choices = [(role, label) for role, label in Role.choices if user.has_role(role)]
        if not user.reaches_all_plants:
            self.fields["reach"].help_text = "A token never reaches more plants than you do."


class WebhookForm(VersionForm):
    url = forms.CharField(label="Address", help_text="Where to send, such as https://erp.example.com/petrishop.")
    name = forms.CharField(required=False)
    events = forms.MultipleChoiceField(
        label="Send when", choices=Event.choices, initial=Event.values, widget=forms.CheckboxSelectMultiple
    )
    plant = forms.TypedChoiceField(empty_value=None, required=False)
    active = forms.BooleanField(label="Switched on", initial=True, required=False)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        plants = user.plants_in_reach().order_by("name").values_list("code", "name")
        field: Any = self.fields["plant"]
        field.choices = [("", "All plants"), *plants] if user.reaches_all_plants else list(plants)
