"""Puts two things right before Django sees a request, because no middleware or view could."""

from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import Any

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.utils.http import parse_header_parameters

BLOCK_BYTES = 1024 * 1024


class Gateway(WSGIHandler):
    def __call__(self, environ: Any, start_response: Any) -> Any:
        content_type = environ.get("CONTENT_TYPE", "")
        if not _has_readable_parameters(content_type):
            environ["CONTENT_TYPE"] = content_type.partition(";")[0]
        if environ.get("CONTENT_LENGTH") or "HTTP_TRANSFER_ENCODING" not in environ:
            return super().__call__(environ, start_response)
        with SpooledTemporaryFile(BLOCK_BYTES) as body:
            _gather_chunks(environ, body)
            return super().__call__(environ, start_response)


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
