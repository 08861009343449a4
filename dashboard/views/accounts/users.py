"""The admin's list of users."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from dashboard.forms import posted
from dashboard.forms.users import NewUserForm, UserForm
from dashboard.views.common.access import all_plants_required, role_required, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_in
from scheduler.models import User
from scheduler.services.access.users import save_user


@role_required("admin")
@all_plants_required
def users(request: HttpRequest) -> HttpResponse:
    page = paginate(request, User.objects.prefetch_related("plants").order_by("-is_active", "username"))
    return render(request, "dashboard/users/list.html", {"page": page})


@role_required("admin")
@all_plants_required
def user(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    account = None if pk is None else get_object_or_404(User, pk=pk)
    initial = model_to_dict(account, ["username", "role", "is_active"]) if account else {}
    if account and not account.all_plants:
        initial |= {"reach": "some", "plants": [plant.code for plant in account.plants.all()]}
    form_class = UserForm if account else NewUserForm
    form = form_class(posted(request), initial=initial, plants=user_of(request).plants_in_reach())
    if form.is_valid():
        with refusals_in(form):
            saved = save_user(**form.cleaned_data, account=account)
            messages.success(request, f"User {saved} is saved.")
            if saved == request.user:
                update_session_auth_hash(request, saved)
                return redirect("dashboard:users" if saved.manages_users else "dashboard:start")
            return redirect("dashboard:users")
    title = f"User {account}" if account else "Add a user"
    context = {"form": form, "title": title, "back_url": reverse("dashboard:users")}
    return render(request, "dashboard/form_page.html", context)
