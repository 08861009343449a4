from django import forms

from dashboard.forms.reach import ReachForm
from scheduler.models import Role

ROLES = {
    Role.VIEWER: "Viewer: sees everything and changes nothing",
    Role.OPERATOR: "Operator: also reports work and breakdowns",
    Role.PLANNER: "Planner: edits orders and master data, schedules and publishes",
    Role.ADMIN: "Admin: also manages users and webhooks, and deletes plants",
}
NEW_PASSWORD = forms.PasswordInput(attrs={"autocomplete": "new-password"})


class NewUserForm(ReachForm):
    username = forms.CharField(widget=forms.TextInput(attrs={"autofocus": True, "autocomplete": "off"}))
    role = forms.ChoiceField(choices=list(ROLES.items()), initial=Role.PLANNER, widget=forms.RadioSelect)
    password = forms.CharField(
        strip=False, widget=NEW_PASSWORD, help_text="At least 8 characters. They can change it once they are logged in."
    )


class UserForm(NewUserForm):
    password = forms.CharField(
        label="New password", strip=False, required=False, widget=NEW_PASSWORD, help_text="Leave empty to keep theirs."
    )
    is_active = forms.BooleanField(
        label="May log in",
        required=False,
        help_text="Untick when someone leaves. Their API tokens stop working; their name stays on what they changed.",
    )
