"""Stands between the web server and Django, and puts right what no middleware or view could.

The server has many threads, which may wait for slow clients. Django runs on a few others, each with a connection to the
database. They get a request only once it has arrived whole, and are free again before its answer is sent.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from io import RawIOBase
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NoReturn

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.utils.http import parse_header_parameters

from scheduler.config.middleware import BODY_MARGIN_BYTES

BYTES_IN_MEMORY = 1024 * 1024
BLOCK_BYTES = 64 * 1024
MOST_BYTES_DISCARDED = 200 * 1024 * 1024


class Gateway(WSGIHandler):
    def __init__(self, threads: int = 0) -> None:
        """Without `threads`, Django runs on the caller's."""
        super().__init__()
        self.pool = ThreadPoolExecutor(threads, "django") if threads else None

    def __call__(self, environ: Any, start_response: Any) -> Any:
        content_type = environ.get("CONTENT_TYPE", "")
        if not _has_readable_parameters(content_type):
            environ["CONTENT_TYPE"] = content_type.partition(";")[0]
        line = environ["wsgi.input"]
        with ExitStack() as files:
            body = files.enter_context(SpooledTemporaryFile(BYTES_IN_MEMORY))
            answer = files.enter_context(SpooledTemporaryFile(BYTES_IN_MEMORY))
            has_body = environ.get("CONTENT_LENGTH") or "HTTP_TRANSFER_ENCODING" in environ
            if has_body:
                _gather(environ, body)
            if self.pool:
                self.pool.submit(self._answer, environ, start_response, answer).result()
            else:
                self._answer(environ, start_response, answer)
            return _send(answer, line if has_body else None, files.pop_all())

    def _answer(self, environ: Any, start_response: Any, answer: IO[bytes]) -> None:
        with closing(super().__call__(environ, start_response)) as response:
            for part in response:
                answer.write(part)
        answer.seek(0)


class _MissingBody(RawIOBase):
    def readinto(self, buffer: Any) -> NoReturn:
        raise OSError("The body did not arrive whole.")


def _has_readable_parameters(content_type: str) -> bool:
    """Python also knows codecs that do not give text, such as hex, or that cannot skip a bad byte, such as idna."""
    try:
        _, parameters = parse_header_parameters(content_type)
        b"\xff".decode(parameters.get("charset", "utf-8"), "replace")
    except (LookupError, ValueError):
        return False
    return True


def _gather(environ: Any, body: IO[bytes]) -> None:
    """Django reads a body without a length as empty, so each gets one. One that is far too large is refused by that."""
    line = environ["wsgi.input"]
    most = settings.PETRISHOP_MAX_UPLOAD_BYTES + BODY_MARGIN_BYTES
    announced = int(environ.get("CONTENT_LENGTH") or 0)
    environ["wsgi.input"] = _MissingBody()
    environ["CONTENT_LENGTH"] = str(announced or 1)
    if announced > most:
        return
    with suppress(OSError):
        while body.tell() <= most and (block := line.read(BLOCK_BYTES)):
            body.write(block)
        if body.tell() >= announced:
            environ["wsgi.input"] = body
            environ["CONTENT_LENGTH"] = str(body.tell())
            body.seek(0)


def _send(answer: IO[bytes], line: IO[bytes] | None, files: ExitStack) -> Iterator[bytes]:
    """Answer, and then discard what is left of the body.

    Most clients read nothing until they have sent everything. If the line closed on them, they would take an early
    refusal for a fault of the network, and try again.
    """
    with files:
        yield answer.read(BLOCK_BYTES)
        while block := answer.read(BLOCK_BYTES):
            yield block
    with suppress(OSError):
        for _ in range(MOST_BYTES_DISCARDED // BLOCK_BYTES):
            if not (line and line.read(BLOCK_BYTES)):
                break
