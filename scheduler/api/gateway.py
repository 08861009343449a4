"""Puts right what happens to a request outside Django's reach, where no middleware or view could."""

from collections.abc import Iterator
from contextlib import closing, suppress
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.utils.http import parse_header_parameters

BLOCK_BYTES = 1024 * 1024
MOST_BLOCKS_DISCARDED = 200


class Gateway(WSGIHandler):
    def __call__(self, environ: Any, start_response: Any) -> Any:
        content_type = environ.get("CONTENT_TYPE", "")
        if not _has_readable_parameters(content_type):
            environ["CONTENT_TYPE"] = content_type.partition(";")[0]
        if not (environ.get("CONTENT_LENGTH") or "HTTP_TRANSFER_ENCODING" in environ):
            return super().__call__(environ, start_response)
        line = environ["wsgi.input"]
        with SpooledTemporaryFile(BLOCK_BYTES) as body:
            if not environ.get("CONTENT_LENGTH"):
                _gather_chunks(environ, body)
            return _then_hear_out(super().__call__(environ, start_response), line)


def _has_readable_parameters(content_type: str) -> bool:
    """Python also knows codecs that do not give text, such as hex, or that cannot skip a bad byte, such as idna."""
    try:
        _, parameters = parse_header_parameters(content_type)
        b"\xff".decode(parameters.get("charset", "utf-8"), "replace")
    except (LookupError, ValueError):
        return False
    return True


def _gather_chunks(environ: Any, body: "SpooledTemporaryFile[bytes]") -> None:
    """Django reads a body without a length as empty. One that breaks off gets none, and the API then refuses it."""
    with suppress(OSError):
        enough = settings.PETRISHOP_MAX_UPLOAD_BYTES + BLOCK_BYTES
        while body.tell() <= enough and (block := environ["wsgi.input"].read(BLOCK_BYTES)):
            body.write(block)
        environ.update({"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body})
        body.seek(0)


def _then_hear_out(response: Any, line: IO[bytes]) -> Iterator[bytes]:
    """Answer, and then discard what is left of the body.

    Most clients read nothing until they have sent everything. If the line closed on them, they would take an early
    refusal for a fault of the network, and try again.
    """
    with closing(response):
        yield from response
    with suppress(OSError):
        for _ in range(MOST_BLOCKS_DISCARDED):
            if not line.read(BLOCK_BYTES):
                break
