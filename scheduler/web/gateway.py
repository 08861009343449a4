"""The ASGI application, which keeps slow clients away from Django.

The server's event loop talks to the clients. Django runs on a few threads, each with a connection to the database. A
thread gets a request only once it has arrived whole, and is free again before the answer is sent.
"""

import asyncio
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from django.conf import settings
from django.core.handlers.asgi import ASGIRequest
from django.core.handlers.base import BaseHandler
from django.core.signals import request_started
from django.http import HttpResponseBase
from django.utils.http import parse_header_parameters

from scheduler.api.problems import problem_response
from scheduler.config.middleware import BODY_MARGIN_BYTES
from scheduler.web.memory import RetireWhenLarge

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

BYTES_IN_MEMORY = 1024 * 1024
BLOCK_BYTES = 64 * 1024
MOST_BYTES_RECEIVED = 200 * 1024 * 1024
SLOWEST_BYTES_A_SECOND = 1000
LONGEST_LINE = 8190


class Gateway(BaseHandler):
    def __init__(self, threads: int) -> None:
        self.load_middleware()
        self.threads = ThreadPoolExecutor(threads, "django")
        self.busy = RetireWhenLarge()

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        with self.busy, SpooledTemporaryFile(BYTES_IN_MEMORY) as body, SpooledTemporaryFile(BYTES_IN_MEMORY) as content:
            length = await _receive_body(receive, body)
            if response := _refusal(scope, length):
                content.writelines(response)
            else:
                scope = scope | {"headers": _headers_for_django(scope["headers"], length)}
                response = await asyncio.wrap_future(self.threads.submit(self._answer, scope, body, content))
            with suppress(TimeoutError):
                await _send_answer(send, response, content)

    def _answer(self, scope: Message, body: IO[bytes], content: IO[bytes]) -> HttpResponseBase:
        request_started.send(sender=type(self), scope=scope)
        body.seek(0)
        with closing(self.get_response(ASGIRequest(scope, body))) as response:
            for part in response:
                content.write(part)
        return response


async def _receive_body(receive: Receive, body: IO[bytes]) -> int | None:
    """The body's length, or None if the client left, stalled or trickled.

    Waiting uses up the client's allowance of seconds, and every 1,000 bytes earn one back. A body that Django will
    refuse for its length is still received, but not kept: most clients read nothing until they have sent everything,
    and would take an early refusal for a fault of the network.
    """
    allowance = patience = float(settings.PETRISHOP_CLIENT_TIMEOUT_SECONDS)
    length = 0
    while length < MOST_BYTES_RECEIVED:
        began = time.monotonic()
        try:
            async with asyncio.timeout(allowance):
                message = await receive()
        except TimeoutError:
            return None
        if message["type"] == "http.disconnect":
            return None
        block = message.get("body", b"")
        if length <= settings.PETRISHOP_MAX_UPLOAD_BYTES + BODY_MARGIN_BYTES:
            body.write(block)
        length += len(block)
        if not message.get("more_body"):
            break
        allowance = min(patience, allowance - (time.monotonic() - began) + len(block) / SLOWEST_BYTES_A_SECOND)
    return length


def _refusal(scope: Message, length: int | None) -> HttpResponseBase | None:
    """Such a request is far likelier a program's than a browser's, so it gets a problem document."""
    if len(scope["raw_path"]) + len(scope["query_string"]) > LONGEST_LINE:
        return problem_response(414, f"The address is longer than {LONGEST_LINE:,} characters. Ask for less at once.")
    if any(len(value) > LONGEST_LINE for _, value in scope["headers"]):
        return problem_response(431, f"A header is longer than {LONGEST_LINE:,} characters.")
    if length is None:
        detail = "The body did not arrive whole."
        return problem_response(400, detail, errors=[{"field": "", "message": detail}])
    return None


def _headers_for_django(headers: list[tuple[bytes, bytes]], length: int | None) -> list[tuple[bytes, bytes]]:
    """A chunked body gets a length, without which it would be read as empty."""
    given = [(name, value) for name, value in headers if name != b"content-length"]
    usable = [(name, _readable_type(value) if name == b"content-type" else value) for name, value in given]
    return [*usable, (b"content-length", str(length).encode())] if length else usable


def _readable_type(content_type: bytes) -> bytes:
    """Python also knows codecs that do not give text, such as hex, or that cannot skip a bad byte, such as idna."""
    try:
        _, parameters = parse_header_parameters(content_type.decode("latin-1"))
        b"\xff".decode(parameters.get("charset", "utf-8"), "replace")
    except (LookupError, ValueError):
        return content_type.partition(b";")[0]
    return content_type


async def _send_answer(send: Send, response: HttpResponseBase, content: IO[bytes]) -> None:
    """Raises TimeoutError if the client stops reading."""
    cookies = [("Set-Cookie", cookie.OutputString()) for cookie in response.cookies.values()]
    headers = [(name.encode(), value.encode("latin-1")) for name, value in [*response.items(), *cookies]]
    await send({"type": "http.response.start", "status": response.status_code, "headers": headers})
    length = content.tell()
    content.seek(0)
    more = True
    while more:
        block = content.read(BLOCK_BYTES)
        more = content.tell() < length
        async with asyncio.timeout(settings.PETRISHOP_CLIENT_TIMEOUT_SECONDS):
            await send({"type": "http.response.body", "body": block, "more_body": more})
