"""Who may open a page, and which plant it is about. Every view goes through a decorator here."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.template.response import SimpleTemplateResponse
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from scheduler.models import Plant, User
from scheduler.services.access.reach import reaches

View = Callable[..., HttpResponseBase]

LAST_PLANT_COOKIE = "petrishop_plant"


def user_of(request: HttpRequest) -> User:
    """The user behind a request that has passed the login check."""
    return cast(User, request.user)


class PlantsInReach(MiddlewareMixin):
    """Hides every page whose address has the `code` of a plant that the user may not see, whatever its view does."""

    def process_view(self, request: HttpRequest, view: View, args: Any, kwargs: dict[str, Any]) -> None:
        # The API takes no login, and asks the same of its token.
        if "code" not in kwargs or not getattr(view, "login_required", True):
            return
        if not reaches(user=user_of(request), code=kwargs["code"]):
            raise Http404


def role_required(read: str = "viewer", *, write: str = "planner") -> Callable[[View], View]:
    """Refuse a user below `read`; a request that may change something also needs `write`."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            for role in (read,) if request.method in ("GET", "HEAD") else (read, write):
                if not user_of(request).has_role(role):
                    raise PermissionDenied(f"This needs the {role} role.")
            return view(request, *args, **kwargs)

        return guarded

    return decorate


def all_plants_required(view: View) -> View:
    """For a page about the whole installation."""

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not user_of(request).reaches_all_plants:
            raise PermissionDenied("This is for users who are not limited to some plants.")
        return view(request, *args, **kwargs)

    return guarded


def plant_view(read: str = "viewer", *, write: str = "planner") -> Callable[[View], View]:
    """Check the role, turn the address's `code` into a plant, and read and show times in that plant's zone."""

    def decorate(view: View) -> View:
        @role_required(read, write=write)
        @wraps(view)
        def in_plant(request: HttpRequest, code: str, **kwargs: Any) -> HttpResponseBase:
            plant = get_object_or_404(Plant, code=code)
            request.plant = plant  # type: ignore[attr-defined]
            with timezone.override(plant.time_zone):
                response = view(request, plant, **kwargs)
                if isinstance(response, SimpleTemplateResponse):
                    response.render()
            _remember(request, response, plant)
            return response

        return in_plant

    return decorate


def plants_by_name(request: HttpRequest) -> list[Plant]:
    return list(user_of(request).plants_in_reach().only("code", "name", "time_zone").order_by("name", "code"))


def last_plant(request: HttpRequest, plants: list[Plant]) -> Plant | None:
    """The plant that this browser showed last, or else the only one."""
    if len(plants) == 1:
        return plants[0]
    return next((plant for plant in plants if str(plant.pk) == request.COOKIES.get(LAST_PLANT_COOKIE)), None)


def _remember(request: HttpRequest, response: HttpResponseBase, plant: Plant) -> None:
    if request.COOKIES.get(LAST_PLANT_COOKIE) != str(plant.pk) and "HX-Request" not in request.headers:
        year = 365 * 24 * 3600
        response.set_cookie(
            LAST_PLANT_COOKIE, str(plant.pk), max_age=year, secure=request.is_secure(), httponly=True, samesite="Lax"
        )
