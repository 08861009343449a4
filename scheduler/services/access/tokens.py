"""API tokens: making, finding and revoking them, and the limits that each one has."""

import hashlib
import secrets
from collections.abc import Callable, Sequence
from datetime import datetime

from django.conf import settings
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from scheduler.errors import Fault, Forbidden, Invalid, Refusal
from scheduler.models import Role, Run, RunState, Token, User
from scheduler.models.base import NAME_LENGTH
from scheduler.services.access.reach import limit_to

PREFIX = "pst_"
MAX_RETRY_SECONDS = 60

# One statement, so that every web process shares the count. It is not worth waiting for the disk.
COUNT_REQUEST = """
    UPDATE scheduler_token SET
        minute_requests = CASE WHEN minute_start > %(now)s - interval '1 minute' THEN minute_requests + 1 ELSE 1 END,
        minute_start = CASE WHEN minute_start > %(now)s - interval '1 minute' THEN minute_start ELSE %(now)s END,
        last_used_at = %(now)s
    WHERE id = %(id)s
    RETURNING minute_requests, minute_start, set_config('synchronous_commit', 'off', true)
"""


class OverLimit(Refusal):
    """The token has used up an allowance, and may try again in `seconds`."""

    def __init__(self, message: str, *, seconds: float) -> None:
        self.seconds = min(max(seconds, 1), MAX_RETRY_SECONDS)
        super().__init__(message)


@transaction.atomic
def create_token(
    *, user: User, name: str, role: str, expires_at: datetime | None = None, plants: Sequence[str] | None = None
) -> tuple[Token, str]:
    """The token and its secret, which cannot be read again. Without `plants` it reaches those that its user does."""
    name = name.strip()
    faults = []
    if plants is not None and not plants:
        faults.append(Fault("Choose at least one plant.", "plants"))
    if not (0 < len(name) <= NAME_LENGTH and name.isprintable()):
        faults.append(Fault(f"Give the token a name of up to {NAME_LENGTH} ordinary characters.", "name"))
    if role not in Role.values or not user.has_role(role):
        faults.append(Fault(f"Choose your own role, {user.role}, or a lower one.", "role"))
    if expires_at and expires_at <= timezone.now():
        faults.append(Fault("The expiry must be in the future.", "expires_at"))
    if faults:
        raise Invalid(faults)
    secret = PREFIX + secrets.token_hex(24)
    fields = {"name": name, "role": role, "expires_at": expires_at, "digest": _digest(secret), "hint": secret[-4:]}
    token = Token.objects.create(user=user, **fields)
    limit_to(holder=token, codes=plants, choices=user.plants_in_reach())
    return token, secret


def find_token(*, secret: str) -> Token | None:
    token = Token.objects.select_related("user").filter(digest=_digest(secret)).first()
    if token:
        token.user.token_limit = token
    return token


def tokens_managed_by(*, user: User) -> QuerySet[Token]:
    tokens = Token.objects.select_related("user")
    return tokens if user.manages_users else tokens.filter(user=user)


def revoke_token(*, token: Token, user: User) -> None:
    if not tokens_managed_by(user=user).filter(pk=token.pk).exists():
        raise Forbidden("Only an admin can revoke someone else's token.")
    Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())


def count_request(*, token: Token) -> None:
    """Count one request, and refuse it if the token's minute is used up."""
    now = timezone.now()
    limit = settings.PETRISHOP_MAX_REQUESTS_PER_MINUTE
    with connection.cursor() as cursor:
        cursor.execute(COUNT_REQUEST, {"id": token.pk, "now": now})
        requests, minute_start, _ = cursor.fetchone() or (0, now, None)
    if requests > limit:
        elapsed = (now - minute_start).total_seconds()
        raise OverLimit(f"A token may make {limit:,} requests a minute.", seconds=60 - elapsed)


@transaction.atomic
def queue_for_token(*, token: Token, queue: Callable[[], Run]) -> Run:
    """Queue a run, unless too many of this token's are waiting already."""
    with connection.cursor() as cursor:
        # Locking the token's row instead would hold up its other requests, which count themselves there.
        cursor.execute("SELECT pg_advisory_xact_lock(hashtext('token runs'), hashtext(%s))", [token.digest])
    waiting = list(token.runs.filter(state=RunState.QUEUED).order_by("id").values_list("time_limit", flat=True))
    if len(waiting) >= settings.PETRISHOP_MAX_QUEUED_RUNS:
        message = f"This token has {len(waiting)} runs in the queue. Wait for one to start, or cancel one."
        raise OverLimit(message, seconds=waiting[0])
    run = queue()
    token.runs.add(run)
    return run


def _digest(secret: str) -> str:
    """A fast hash is enough: the secret is 192 random bits, not a password."""
    return hashlib.sha256(secret.encode()).hexdigest()
