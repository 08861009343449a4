"""The web server's side of a client's connection, for gunicorn's threaded worker.

gunicorn's `timeout` only watches a process's heartbeat. Its threads would wait for a silent client for ever.
"""

import errno
import mmap
import os
import select
import socket
import time
from contextlib import suppress
from typing import Any

from django.conf import settings
from gunicorn.http import errors
from gunicorn.workers.gthread import ThreadWorker

from scheduler.api.problems import problem_response

SLOWEST_BYTES_A_SECOND = 1000
CLOSING_SECONDS = 2
FEW_CONNECTIONS = 4  # So many are not worth sharing out.
LONGEST_ADDRESS = 8190
UNREADABLE = {
    errors.LimitRequestLine: (414, f"The address is longer than {LONGEST_ADDRESS:,} characters. Ask for less at once."),
    errors.LimitRequestHeaders: (431, "The request has too many headers, or one that is too long."),
    errors.ExpectationFailed: (417, "The only Expect header that is understood is 100-continue."),
    errors.UnsupportedTransferCoding: (501, "The only Transfer-Encoding that is understood is chunked."),
}


class ClientSocket(socket.socket):
    """Gives up on a client that stalls or trickles.

    Waiting for the client uses up its allowance of seconds, and each byte that it sends earns a little back.
    """

    allowance = 0.0

    def begin_request(self) -> None:
        self.allowance = settings.PETRISHOP_CLIENT_TIMEOUT_SECONDS

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        poller = select.poll()
        poller.register(self, select.POLLIN)
        seconds = min(self.allowance, self.gettimeout() or self.allowance)
        began = time.monotonic()
        if seconds <= 0 or not poller.poll(seconds * 1000):
            raise self._given_up()
        received = super().recv(size, flags)
        left = self.allowance - (time.monotonic() - began) + len(received) / SLOWEST_BYTES_A_SECOND
        self.allowance = min(left, settings.PETRISHOP_CLIENT_TIMEOUT_SECONDS)
        return received

    def sendall(self, block: Any, flags: int = 0, /) -> None:
        before = self.gettimeout()
        self.settimeout(settings.PETRISHOP_CLIENT_TIMEOUT_SECONDS)
        try:
            super().sendall(block, flags)
        except TimeoutError:
            raise self._given_up() from None
        finally:
            self.settimeout(before)

    def wait_for_close(self) -> None:
        """Closing a connection with unread bytes on it could cut the answer short."""
        with suppress(OSError):
            self.shutdown(socket.SHUT_WR)
            deadline = time.monotonic() + CLOSING_SECONDS
            self.settimeout(CLOSING_SECONDS)
            while time.monotonic() < deadline and self.recv(65536):
                pass
        self.allowance = 0

    def _given_up(self) -> OSError:
        """gunicorn takes this for a client that has left, and closes the connection."""
        self.allowance = 0
        return OSError(errno.ECONNRESET, os.strerror(errno.ETIMEDOUT))


class ConnectionCounts:
    """How many connections each web process keeps open, in memory that they share."""

    def __init__(self, processes: int) -> None:
        self.by_process = memoryview(mmap.mmap(-1, 4 * processes)).cast("i")

    def assign_place(self, server: Any, worker: "TimeoutWorker") -> None:
        """A new process takes the place of the one that died."""
        taken = {other.place for other in server.WORKERS.values()}
        worker.place = min(set(range(len(self.by_process))) - taken, default=0)
        worker.counts = self


class TimeoutWorker(ThreadWorker):
    """A connection stays with the process that took it, so one that has more than its share closes some."""

    counts: ConnectionCounts
    place: int

    def init_process(self) -> None:
        self.closing: set[Any] = set()  # Connections that close after their present answer.
        super().init_process()

    def notify(self) -> None:
        self._count_kept()
        super().notify()

    def _count_kept(self) -> int:
        kept = self.nr_conns - len(self.closing)
        self.counts.by_process[self.place] = kept
        return kept

    def handle(self, conn: Any) -> Any:
        """gunicorn would wait for the client to close in its main loop, and so keep every other client waiting too."""
        stays_open = super().handle(conn)
        if not stays_open:
            conn.sock.wait_for_close()
        return stays_open

    def handle_request(self, req: Any, conn: Any) -> bool:
        if self._count_kept() > max(FEW_CONNECTIONS, min(self.counts.by_process) + 1):
            self.closing.add(conn)
            req.force_close()
        return super().handle_request(req, conn)

    def finish_request(self, conn: Any, fs: Any) -> None:
        self.closing.discard(conn)
        super().finish_request(conn, fs)

    def enqueue_req(self, conn: Any) -> None:
        if not isinstance(conn.sock, ClientSocket):
            conn.sock = ClientSocket(fileno=conn.sock.detach())
        conn.sock.begin_request()
        super().enqueue_req(conn)

    def handle_error(self, req: Any, client: ClientSocket, addr: Any, exc: Exception) -> None:
        """A request that cannot be read has no address to go by, and is far likelier a program's than a browser's."""
        is_ours = isinstance(exc, errors.InvalidResponseHeader | errors.InvalidResponseHeaderName)
        if is_ours or not isinstance(exc, errors.ParseException):
            self.log.exception("Error handling a request")
            answer = problem_response(500, "The server met an unexpected error.")
        else:
            status, detail = UNREADABLE.get(type(exc), (400, "The request is not valid HTTP."))
            self.log.warning("Unreadable request: %s", type(exc).__name__)
            answer = problem_response(status, detail)
        answer["Content-Length"] = len(answer.content)
        answer["Connection"] = "close"
        with suppress(OSError):
            client.sendall(f"HTTP/1.1 {answer.status_code} {answer.reason_phrase}\r\n".encode() + answer.serialize())
