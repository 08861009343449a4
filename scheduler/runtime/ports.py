import errno
import socket
import time

from scheduler.runtime.errors import StartupError

GRACE_SECONDS = 3  # The web server of an `up` that was just killed needs a moment to notice.


def listen_on_loopback(port: int) -> socket.socket:
    deadline = time.monotonic() + GRACE_SECONDS
    while True:
        try:
            return socket.create_server(("127.0.0.1", port), backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise StartupError(f"Port {port} is not open to this user. Choose another with --port.") from error
            if time.monotonic() > deadline:
                raise StartupError(f"Port {port} is in use by another program. Choose another with --port.") from error
            time.sleep(0.1)
