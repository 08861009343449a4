"""The ids of the request and the run that the present thread or task is working for. Every log line carries them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType

_context: ContextVar[Mapping[str, object]] = ContextVar("log_context", default=MappingProxyType({}))


@contextmanager
def log_context(**fields: object) -> Iterator[None]:
    """Add these fields to every line that this thread or task logs meanwhile."""
    token = _context.set({**_context.get(), **fields})
    try:
        yield
    finally:
        _context.reset(token)


def current_fields() -> Mapping[str, object]:
    return _context.get()


def current_request_id() -> str:
    """The id that the response and the log lines of the present request carry. Empty outside a request."""
    return str(_context.get().get("request_id", ""))
