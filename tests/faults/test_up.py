import re
import signal
import socket

import psutil
import pytest

from scheduler.runtime.postgres import EmbeddedPostgres
from tests.faults.site import Site, is_gone
from tests.processes import PATIENCE, Processes, free_port, wait_until


@pytest.fixture
def embedded(tmp_path):
    server = EmbeddedPostgres(tmp_path / "a folder with spaces")
    yield server
    if server.home.exists():
        server.stop()


@pytest.fixture
def commands(tmp_path, embedded):
    with Processes(tmp_path, PETRISHOP_HOME=str(embedded.home), PETRISHOP_URL="", PETRISHOP_SECRET_KEY="") as started:
        yield started


def start(commands, port, workers):
    up = commands.start("up", "--port", port, "--workers", workers)
    up.wait_for_output(f"Petrishop is running at http://127.0.0.1:{port}")
    return up


def child(up, word):
    children = [process for process in psutil.Process(up.pid).children() if not is_gone(process)]
    return next((process for process in children if word in " ".join(process.cmdline())), None)


def test_up_restarts_what_dies_survives_kill_9_and_stops_everything(commands, embedded):
    site = Site(free_port())
    up = start(commands, site.port, workers=0)
    password = re.search(r"Password: (\w+)", up.output)[1]
    site.token = commands.run("token", "tests").stdout.strip()
    assert site.call("POST", "/api/v1/plants/", json={"code": "kept", "name": "Kept", "time_zone": "UTC"}).ok
    assert up.output.count(password) == 1
    assert site.token not in up.output

    second = commands.run("up", "--port", free_port())
    assert (second.returncode, len(second.stderr.splitlines())) == (1, 1)
    assert f"already running at http://127.0.0.1:{site.port}" in second.stderr

    for process in [psutil.Process(up.pid), *psutil.Process(up.pid).children(recursive=True)]:
        process.kill()
    up.wait()
    up = start(commands, site.port, workers=1)
    assert "Password" not in up.output
    assert site.call("GET", "/api/v1/plants/kept/").ok

    victims = [child(up, "scheduler web"), child(up, "bin/postgres")]
    for victim in victims:
        victim.kill()
    wait_until(lambda: all(map(is_gone, victims)) and child(up, "scheduler web") and child(up, "bin/postgres"))
    wait_until(site.is_healthy)
    wait_until(lambda: "petrishop_workers 1.0" in site.call("GET", "/metrics").text)

    family = psutil.Process(up.pid).children(recursive=True)
    up.terminate()
    assert up.wait(PATIENCE) == 0
    wait_until(lambda: all(map(is_gone, family)))
    assert not embedded.is_running()


def test_ctrl_c_while_the_demo_loads_leaves_nothing_running(commands, embedded):
    up = commands.start("up", "--demo", "--port", free_port())
    up.wait_for_output("Loading the demo")

    up.send_signal(signal.SIGINT)

    assert up.wait(PATIENCE) == 0
    assert not embedded.is_running()
    assert "Traceback" not in up.output


def test_a_busy_port_is_explained_before_anything_is_made(commands, embedded):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        refused = commands.run("up", "--port", port)

    assert refused.returncode == 1
    assert refused.stderr == f"Port {port} is in use by another program. Choose another with --port.\n"
    assert not embedded.data.exists()
