"""Who is calling, what they may do, and how often."""

from typing import Any, cast

from django.http import Http404
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from scheduler.models import Token, User
from scheduler.services.access import tokens
from scheduler.services.access.reach import reaches


def token_of(request: Request) -> Token:
    """The token behind a request that has passed authentication."""
    return cast(Token, request.auth)


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        token = tokens.find_token(secret=secret.strip())
        if token is None:
            raise AuthenticationFailed("This token is not known.")
        if token.state != "active":
            raise AuthenticationFailed(f"This token is {token.state}.")
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return 'Bearer realm="petrishop"'


def needed_role(view: Any, method: str) -> str:
    """The role in the action's contract, or else the view's `read_role` or `write_role`."""
    contract = getattr(getattr(view, method.lower(), None), "contract", None)
    return (contract and contract.role) or (view.read_role if method in SAFE_METHODS else view.write_role)


class HasRole(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        if request.auth is None:
            return False
        needed = needed_role(view, str(request.method))
        if not token_of(request).has_role(needed):
            raise PermissionDenied(f"This needs a token with the {needed} role.")
        return True


class ReachesPlant(BasePermission):
    """For every route whose path has a plant's `code`, before its view or a stored answer is asked."""

    def has_permission(self, request: Request, view: Any) -> bool:
        code = view.kwargs.get("code")
        if code is not None and not reaches(user=token_of(request).user, code=code):
            raise Http404(f"There is no plant “{code}”.")
        return True


class TokenRateThrottle(BaseThrottle):
    def allow_request(self, request: Request, view: Any) -> bool:
        if isinstance(request.auth, Token):
            tokens.count_request(token=request.auth)
        return True
