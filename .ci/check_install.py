"""Installs Petrishop outside the checkout and uses it as a newcomer would.

Usage: check_install.py TARGET, where TARGET is whatever pip installs: a wheel, or git+file:///path/to/clone.
"""

import json
import os
import re
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import venv
from pathlib import Path
from typing import Any

REQUIREMENTS = Path(__file__).resolve().parent.parent / "requirements.txt"
PATIENCE_SECONDS = 600
# Both jobs need the second machine, 2 + 4 ticks, and one of them can start there at once.
JOB_SHOP = "2 2\n0 3 1 2\n1 4 0 1\n"
BEST_MAKESPAN = 6


def require(holds: object, claim: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def install(target: str, folder: Path) -> Path:
    """The package's own metadata must bring in all that it needs. The pins only choose the versions."""
    venv.create(folder / "venv", with_pip=True)
    pins = folder / "pins.txt"
    pins.write_text("\n".join(re.findall(r"^(\S+==.*?) \\$", REQUIREMENTS.read_text(), re.MULTILINE)))
    options = ["-q", "--no-compile", "-c", str(pins)]
    subprocess.run([folder / "venv/bin/python", "-m", "pip", "install", *options, target], check=True)
    return folder / "venv/bin/petrishop"


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, timeout=PATIENCE_SECONDS).stdout


def check_solve(petrishop: Path) -> None:
    Path("shop.txt").write_text(JOB_SHOP)
    result = json.loads(output_of(petrishop, "solve", "shop.txt", "--format=jobshop", "--json", "--gantt=chart.html"))
    require(result["makespan"] == BEST_MAKESPAN, "solve finds the best schedule")
    require(Path("chart.html").stat().st_size, "solve draws a Gantt chart")


def check_pages(address: str) -> None:
    page = urllib.request.urlopen(address).read().decode()
    files = re.findall(r'(?:href|src)="(/static/[^"#]+)', page)
    require(any(file.endswith(".css") for file in files), "the login page is styled")
    for file in {*files, "/static/plotly/plotly.min.js"}:
        require(urllib.request.urlopen(address + file).read(), f"{file} is served")


def check_run(address: str, token: str) -> None:
    def call(path: str, body: Any = None) -> Any:
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        return json.load(urllib.request.urlopen(urllib.request.Request(f"{address}/api/v1/{path}", data, headers)))

    runs = f"plants/{call('plants/')['results'][0]['code']}/runs/"
    run = call(runs, {"time_limit": 1})
    deadline = time.monotonic() + PATIENCE_SECONDS
    while run["state"] in ("queued", "running") and time.monotonic() < deadline:
        time.sleep(0.5)
        run = call(f"{runs}{run['id']}/")
    require(run["state"] == "succeeded", f"a worker solves the demo plant ({run['state']})")
    require(call(f"{runs}{run['id']}/operations/")["results"], "the run has operations")


def check_up(petrishop: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address = f"http://127.0.0.1:{port}"
    with subprocess.Popen([petrishop, "up", "--demo", f"--port={port}"], stdout=subprocess.PIPE, text=True) as up:
        try:
            require(any(address in line for line in up.stdout or ()), "up prints its address")
            check_pages(address)
            check_run(address, output_of(petrishop, "token", "check").strip())
        finally:
            up.terminate()
    require(up.returncode == 0, "up stops cleanly")


def main(target: str) -> None:
    with tempfile.TemporaryDirectory(prefix="petrishop install ") as name:
        folder = Path(name)
        os.environ.pop("PYTHONPATH", None)
        petrishop = install(target, folder)
        os.chdir(folder)
        os.environ.update(PETRISHOP_HOME=str(folder / "home"), PETRISHOP_LOG_LEVEL="warning", PETRISHOP_WARM_UP="false")
        os.environ["PETRISHOP_POSTGRES_BIN"] = "bundled"  # As on a machine that has only Python.
        check_solve(petrishop)
        check_up(petrishop)


if __name__ == "__main__":
    main(sys.argv[1])
