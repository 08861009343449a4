"""The API on a real web server and worker, all on loopback."""

import json
import re
import socket
import socketserver
import subprocess
import sys
import threading
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from itertools import count
from pathlib import Path

import pytest

from scheduler.models import Publication, Run
from tests.faults.site import Site
from tests.processes import PATIENCE, free_port, wait_until
from tests.scheduler.api.client import expect
from tests.scheduler.api.receiver import Receiver

GUIDE = (Path(__file__).parents[3] / "docs" / "integration.md").read_text()
ORDERS = "/api/v1/plants/works/orders/"


@pytest.fixture
def site(processes, admin, shop):
    site = Site(free_port(), admin.secret)
    site.start(processes)
    return site


def first_block(language):
    return re.search(rf"```{language}\n(.*?)```", GUIDE, re.DOTALL)[1]


@contextmanager
def bad_line_to(port):
    """A port that passes each request on, but loses every other answer."""
    turns = count()

    class Relay(socketserver.StreamRequestHandler):
        def handle(self):
            head = b"".join(iter(self.rfile.readline, b"\r\n"))
            length = re.search(rb"Content-Length: (\d+)", head, re.IGNORECASE)
            with socket.create_connection(("127.0.0.1", port)) as server:
                server.sendall(head + b"\r\n" + self.rfile.read(int(length[1]) if length else 0))
                answer = server.makefile("rb").read()
            self.wfile.write(answer if next(turns) % 2 else b"")

    with socketserver.TCPServer(("127.0.0.1", 0), Relay) as relay:
        threading.Thread(target=relay.serve_forever, args=[0.01], daemon=True).start()
        yield relay.server_address[1]
        relay.shutdown()


def test_the_guides_client_works_over_a_bad_line_and_a_webhook_hears_of_it(site, worker, admin, settings, tmp_path):
    settings.PETRISHOP_WEBHOOK_ALLOWED_NETWORKS = ["127.0.0.1"]
    (tmp_path / "orders.json").write_text(first_block("json"))
    with Receiver() as receiver, bad_line_to(site.port) as port:
        hook = expect(201, admin.post("/webhooks/", {"url": receiver.url}))
        command = [sys.executable, "-c", first_block("python"), f"http://127.0.0.1:{port}", "works", "orders.json"]
        environment = {"PETRISHOP_TOKEN": site.token}
        client = subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, timeout=2 * PATIENCE)
        assert client.returncode == 0, client.stderr
        wait_until(lambda: len(receiver.received) == 2)
    # Two orders that were there, and the three lots and one lot that were sent, take two steps each.
    lots = ["SO-1/0", "SO-2/0", "WH/MO/00012/0", "WH/MO/00012/1", "WH/MO/00012/2", "WH/MO/00013/0"]
    printed = sorted(line.split()[:2] for line in client.stdout.decode().splitlines())
    assert printed == [[f"{lot}/{step}", machine] for lot in lots for step, machine in [(10, "saw"), (20, "mill")]]
    assert (Run.objects.count(), Publication.objects.count()) == (1, 1)
    assert {received.message["type"] for received in receiver.received} == {"run.finished", "schedule.published"}
    assert all(received.is_signed_with(hook["secret"]) for received in receiver.received)


def test_what_only_a_real_server_sees_gives_no_server_error(site):
    def post(body, content_type="application/json"):
        headers = {"Content-Type": content_type, "Connection": "close"}
        return site.call("POST", f"{ORDERS}bulk/?dry_run=0", data=body, headers=headers)

    def broken_off(framing, body):
        head = f"POST {ORDERS}bulk/ HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {site.token}\r\n"
        with socket.create_connection(("127.0.0.1", site.port)) as line:
            line.sendall(f"{head}Content-Type: application/json\r\n{framing}\r\n\r\n{body}".encode())
            line.shutdown(socket.SHUT_WR)
            return line.makefile("rb").readline()[9:12]

    rows = json.dumps([{"reference": "SO-1", "quantity": 2}])
    assert broken_off("Content-Length: 100", rows) in (b"", b"400")
    assert broken_off("Transfer-Encoding: chunked", f"ff\r\n{rows}") in (b"", b"400")
    assert broken_off("Transfer-Encoding: chunked", f"zz\r\n{rows}") == b"400"
    assert post(iter([rows[:9].encode(), rows[9:].encode()])).json()["updated"] == 1
    for parameter in ["charset=hex", "charset=idna", "charset=utf-16", "charset=nonsense", "c*=bad''%ff"]:
        assert post("[]", f"application/json; {parameter}").status_code in (200, 400), parameter
    too_large = b" " * (22 * 1024**2)
    assert [post(body).status_code for body in (too_large, iter([too_large]))] == [413, 413]
    with closing(HTTPConnection("127.0.0.1", site.port)) as plain_client:
        plain_client.request("POST", f"{ORDERS}bulk/", too_large, {"Connection": "close"})
        assert plain_client.getresponse().status == 401
    page = site.call("POST", "/plants/works/import/", data=too_large)
    assert (page.status_code, "at most 20.0" in page.text) == (413, True)

    assert site.call("GET", ORDERS, headers={"Content-Length": "many"}).status_code == 400
    for status, path, headers in [
        (414, f"{ORDERS}?search={'x' * 9000}", {}),
        (431, ORDERS, {"X-Long": "x" * 9000}),
        (400, ORDERS, {"Host": "elsewhere.example"}),
        (404, "/api/v2/plants/", {}),
    ]:
        answer = site.call("GET", path, headers=headers)
        assert answer.headers["Content-Type"] == "application/problem+json"
        assert answer.status_code == answer.json()["status"] == status
