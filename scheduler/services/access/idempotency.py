"""Doing the work of a repeated request only once."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from scheduler.errors import Conflict
from scheduler.models import StoredAnswer, Token

KEPT_FOR = timedelta(days=7)


class KeyReused(Conflict):
    """The key belongs to a different request."""


@dataclass(frozen=True)
class Answer:
    status: int
    headers: dict[str, str]
    body: str


@transaction.atomic
def answer_once(*, token: Token, key: str, fingerprint: str, work: Callable[[], Answer]) -> tuple[Answer, bool]:
    """The answer for this key, and whether it was given before.

    The key is stored in the transaction that does the work. So a twin that arrives meanwhile waits on the unique
    index and then reads the answer, and work that fails or dies leaves the key free for another try.
    """
    stored, first = StoredAnswer.objects.get_or_create(token=token, key=key, defaults={"fingerprint": fingerprint})
    if first:
        answer = work()
        StoredAnswer.objects.filter(pk=stored.pk).update(**asdict(answer))
        return answer, False
    if stored.fingerprint != fingerprint:
        raise KeyReused("This Idempotency-Key was used for a different request. Give each request its own key.")
    return Answer(stored.status, stored.headers, stored.body), True


def forget_old_answers() -> None:
    StoredAnswer.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
