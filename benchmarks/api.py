"""How fast the REST API takes 10,000 orders, and how fast it answers 20 readers while a run is being solved.

    .venv/bin/python -m benchmarks.api

It starts `up` with its defaults and a throw-away database, and calls it over loopback. The readers never pause, so the
limit on a token's rate is lifted. It exits with 1 if a figure misses its target.
"""

import argparse
import json
import os
import random
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

UPSERT_TARGET_SECONDS = 3
READ_TARGET_MS = 200
MACHINES, JOB_TYPES, STEPS = 30, 100, 3
MANAGE = [sys.executable, str(Path(__file__).parent.parent / "manage.py")]
PLANT = "plants/works/"


class Client:
    def __init__(self, port: int, token: str) -> None:
        self.port, self.token = port, token

    def send(self, method: str, path: str, body: object = None, line: HTTPConnection | None = None) -> bytes:
        line = line or HTTPConnection("127.0.0.1", self.port)
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        line.request(method, f"/api/v1/{path}", None if body is None else json.dumps(body), headers)
        response = line.getresponse()
        content = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{method} {path} gave {response.status}: {content[:500]!r}")
        return content

    def call(self, method: str, path: str, body: object = None) -> Any:
        return json.loads(self.send(method, path, body))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--orders", type=int, default=10_000)
    parser.add_argument("--readers", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=20, help="how long they read")
    arguments = parser.parse_args()
    with server() as client:
        add_master_data(client)
        slowest = measure_upserts(client, arguments.orders)
        percentile = measure_reads(client, arguments.orders, arguments.readers, arguments.seconds)
    return int(slowest > UPSERT_TARGET_SECONDS or percentile > READ_TARGET_MS)


@contextmanager
def server() -> Iterator[Client]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    with tempfile.TemporaryDirectory() as home:
        Path(home).chmod(0o755)
        environment = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"} | {
            "PETRISHOP_HOME": home,
            "PETRISHOP_LOG_LEVEL": "error",
            "PETRISHOP_MAX_REQUESTS_PER_MINUTE": "1000000",
        }
        with subprocess.Popen([*MANAGE, "up", f"--port={port}"], env=environment, stdout=subprocess.DEVNULL) as up:
            try:
                wait_until(lambda: is_healthy(port) or up.poll() is not None)
                token = subprocess.check_output([*MANAGE, "token", "benchmark"], env=environment, text=True)
                yield Client(port, token.strip())
            finally:
                up.terminate()


def is_healthy(port: int) -> bool:
    with suppress(OSError):
        line = HTTPConnection("127.0.0.1", port)
        line.request("GET", "/healthz")
        return line.getresponse().status == 200
    return False


def wait_until(condition: Callable[[], object]) -> None:
    while not condition():
        time.sleep(0.2)


def add_master_data(client: Client) -> None:
    generator = random.Random(1)
    machines = [f"M{number}" for number in range(MACHINES)]

    def route() -> dict[str, Any]:
        options = [{"machine": code, "per_piece_seconds": generator.randint(5, 60)} for code in machines]
        return {"steps": [{"options": [option]} for option in generator.sample(options, STEPS)]}

    client.send("POST", "plants/", {"code": "works", "name": "Works", "time_zone": "Europe/Berlin"})
    client.send("POST", f"{PLANT}machines/bulk/", [{"code": code} for code in machines])
    client.send("POST", f"{PLANT}job-types/bulk/", [{"code": f"P{n}", "routes": [route()]} for n in range(JOB_TYPES)])


def order_rows(count: int, seed: int) -> list[dict[str, Any]]:
    generator, now = random.Random(seed), datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
    return [
        {
            "reference": f"WH/MO/{number:05}",
            "job_type": f"P{generator.randrange(JOB_TYPES)}",
            "quantity": generator.randint(1, 50),
            "due": (now + timedelta(minutes=generator.randrange(count + 1))).isoformat(),
            "weight": generator.randint(1, 3),
        }
        for number in range(count)
    ]


def measure_upserts(client: Client, count: int) -> float:
    new, changed, times = order_rows(count, seed=1), order_rows(count, seed=2), []
    print(f"Upsert of {count:,} orders (target {UPSERT_TARGET_SECONDS} s)")
    for label, rows in [("new", new), ("the same again", new), ("changed", changed)]:
        began = time.perf_counter()
        outcome = client.call("POST", f"{PLANT}orders/bulk/", rows)
        times.append(time.perf_counter() - began)
        print(f"  {label:16}{times[-1]:6.2f} s   {outcome}")
    return max(times)


def start_run(client: Client, until: Callable[[Any], object], **request: object) -> str:
    path = f"{PLANT}runs/{client.call('POST', f'{PLANT}runs/', request)['id']}/"
    wait_until(lambda: until(run := client.call("GET", path)) or run["finished_at"])
    return path


def measure_reads(client: Client, orders: int, readers: int, seconds: float) -> float:
    published = start_run(client, lambda run: run["finished_at"], solver="dispatch")
    client.send("POST", f"{published}publish/")
    solving = start_run(client, lambda run: run["progress"].get("objective") is not None, time_limit=600)
    paths = {
        "100 orders": f"{PLANT}orders/",
        "100 by due date": f"{PLANT}orders/?status=open&ordering=due",
        "one order": f"{PLANT}orders/WH/MO/{orders // 2:05}/",
        "100 operations": f"{PLANT}schedule/",
        "the run": solving,
    }
    times: dict[str, list[float]] = defaultdict(list)
    end = time.perf_counter() + seconds

    def read(seed: int) -> None:
        generator, line = random.Random(seed), HTTPConnection("127.0.0.1", client.port)
        while (began := time.perf_counter()) < end:
            label = generator.choice(list(paths))
            client.send("GET", paths[label], line=line)
            times[label].append((time.perf_counter() - began) * 1000)

    with ThreadPoolExecutor(readers) as pool:
        list(pool.map(read, range(readers)))
    if (state := client.call("GET", solving)["state"]) != "running":
        raise RuntimeError(f"The run's state is {state}, so the readers did not compete with a solver throughout.")
    client.send("POST", f"{solving}cancel/")
    times["all"] = [ms for label in paths for ms in times[label]]
    print(f"{readers} readers for {seconds:g} s while a run is solved (target: 95% within {READ_TARGET_MS} ms)")
    for label in [*paths, "all"]:
        median, slow = statistics.median(times[label]), statistics.quantiles(times[label], n=20)[-1]
        print(f"  {label:16}{len(times[label]):6} requests   median {median:4.0f} ms   95% {slow:4.0f} ms")
    print(f"  {len(times['all']) / seconds:.0f} requests a second")
    return slow


if __name__ == "__main__":
    sys.exit(main())
