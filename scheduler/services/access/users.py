"""Who may log in, and in which role. Users are switched off rather than deleted, so their changes keep a name."""

from collections.abc import Sequence

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import connection, transaction

from scheduler.errors import Conflict, Fault, Invalid
from scheduler.models import Plant, Role, User
from scheduler.services.access.reach import limit_to, switch_off_webhooks_out_of_reach


@transaction.atomic
def save_user(
    *,
    username: str,
    role: str,
    is_active: bool = True,
    password: str = "",
    plants: Sequence[str] | None = None,
    account: User | None = None,
) -> User:
    """Create a user, or change `account`, whose password stays as it is unless one is given.

    They reach the plants with the codes in `plants`, or else all.
    """
    _take_turns()
    user = User.objects.get(pk=account.pk) if account else User()
    was_admin = user.is_active and user.manages_users
    user.username = User.normalize_username(username)
    user.role = role
    user.is_active = is_active
    if faults := _name_and_role_faults(user) + (_password_faults(user, password) if password or not account else []):
        raise Invalid(faults)
    if password:
        user.set_password(password)
    user.save()
    limit_to(holder=user, codes=plants, choices=Plant.objects.all())
    switch_off_webhooks_out_of_reach(user=user)
    if was_admin and first_admin() is None:
        raise Conflict("This is the only admin. Make another user an admin of all plants first.")
    return user


def first_admin() -> User | None:
    """The one for whom commands act."""
    return User.objects.filter(role=Role.ADMIN, is_active=True, all_plants=True).order_by("pk").first()


def _take_turns() -> None:
    """Two admins who demote each other at the same moment must not both succeed."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtext('petrishop.users'))")


def _name_and_role_faults(user: User) -> list[Fault]:
    try:
        user.clean_fields(exclude=["password"])
    except ValidationError as error:
        return [Fault(message, field) for field, texts in error.message_dict.items() for message in texts]
    if User.objects.filter(username__iexact=user.username).exclude(pk=user.pk).exists():
        return [Fault("Another user already has this name.", "username")]
    return []


def _password_faults(user: User, password: str) -> list[Fault]:
    try:
        validate_password(password, user)
    except ValidationError as error:
        return [Fault(message, "password") for message in error.messages]
    return []
