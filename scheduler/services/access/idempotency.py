"""Doing the work of a repeated request only once."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import timedelta

from django.core.files.uploadedfile import UploadedFile
from django.db import connection, transaction
from django.utils import timezone

from scheduler.errors import Conflict
from scheduler.models.tokens import SentForm, StoredAnswer, Token

KEPT_FOR = timedelta(days=7)


class KeyReused(Conflict):
    """The key belongs to a different request."""


@dataclass(frozen=True)
class Answer:
    status: int
    headers: dict[str, str]
    body: str


def file_digest(file: UploadedFile) -> str:
    """Stands for an upload in a request's fingerprint. The file can still be read afterwards."""
    digest = hashlib.sha256(file.read()).hexdigest()
    file.seek(0)
    return digest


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


@contextmanager
def form_in_turn(*, digest: str) -> Iterator[SentForm | None]:
    """Gives the form's earlier outcome, if it has one. A twin that arrives meanwhile waits until the block ends.

    The lock is the session's, because a page's work may need several transactions.
    """
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(hashtext('sent form'), hashtext(%s))", [digest])
    try:
        yield SentForm.objects.filter(digest=digest).first()
    finally:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_unlock(hashtext('sent form'), hashtext(%s))", [digest])


def forget_old_answers() -> None:
    for model in (StoredAnswer, SentForm):
        model.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
