"""A webhook receiver on loopback."""

import base64
import hashlib
import hmac
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple


class Received(NamedTuple):
    path: str
    headers: dict
    body: bytes

    @property
    def message(self):
        return json.loads(self.body)

    def is_signed_with(self, secret):
        """Written from the Standard Webhooks specification, apart from the code that signs."""
        content = b".".join(
            [self.headers["webhook-id"].encode(), self.headers["webhook-timestamp"].encode(), self.body]
        )
        digest = hmac.new(base64.b64decode(secret[len("whsec_") :]), content, hashlib.sha256).digest()
        return "v1," + base64.b64encode(digest).decode() in self.headers["webhook-signature"].split()


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.received.append(Received(self.path, dict(self.headers), body))
        answer = self.server.answers.pop(0) if self.server.answers else 204
        if answer == "trickle":
            return self.trickle()
        if answer == "nonsense":
            return self.wfile.write(b"hello\r\n")
        self.send_response(answer)
        self.send_header("Location", self.server.url + "/moved")
        return self.end_headers()

    do_GET = do_POST

    def trickle(self):
        try:
            self.wfile.write(b"HTTP/1.1 200 OK\r\nX-Slow: ")
            while not self.server.closing.wait(0.02):
                self.wfile.write(b"z")
        except OSError:
            pass

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    """Gives the statuses in `answers` one after the other, and then 204."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/hook"
        self.received, self.answers, self.closing = [], [], threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()
