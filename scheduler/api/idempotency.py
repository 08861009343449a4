"""The Idempotency-Key header."""

import hashlib
import json
import re
from collections.abc import Callable
from datetime import tzinfo

from django.http import HttpResponse, QueryDict
from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.access import token_of
from scheduler.api.renderers import JSONRenderer, to_json
from scheduler.errors import Invalid
from scheduler.services.access.idempotency import Answer, answer_once, file_digest

HEADER = "Idempotency-Key"
KEY_PATTERN = r"^[ -~]{1,255}$"


def once(request: Request, handle: Callable[[], Response], zone: tzinfo) -> HttpResponse:
    """Handle a POST, or give the answer that it got the first time."""
    key = request.headers[HEADER]
    if not re.fullmatch(KEY_PATTERN, key):
        raise Invalid("Give 1 to 255 ASCII characters, such as a UUID.", field=HEADER)

    def work() -> Answer:
        response = handle()
        headers = {**response.headers, "Content-Type": JSONRenderer.media_type}
        return Answer(response.status_code, headers, to_json(response.data, zone))

    answer, repeated = answer_once(token=token_of(request), key=key, fingerprint=_fingerprint(request), work=work)
    headers = {**answer.headers, "Idempotent-Replayed": "true"} if repeated else answer.headers
    return HttpResponse(answer.body, status=answer.status, headers=headers)


def _fingerprint(request: Request) -> str:
    """A hash of what the request means. Its bytes will not do: a retry may pick another multipart boundary."""
    data = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
    meaning = json.dumps([request.get_full_path(), data], sort_keys=True, default=file_digest)
    return hashlib.sha256(meaning.encode()).hexdigest()
