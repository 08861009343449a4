"""Files, commands and Python, and writes to the plant. Each function yields the figures of one feature."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from functools import partial
from urllib.parse import quote as escaped

from benchmarks.waits.trial import Figures, Trial, seconds_for

ITEMS_TO_AN_ORDER, PEOPLE = 0.5, 50
IN_PYTHON = """
import sys, time
from pathlib import Path
from solvers.formats.documents import dump_result
from solvers.formats.files import read_problem
from solvers.service import Options, solve
from solvers.verify import verify

def timed(name, work):
    began = time.perf_counter()
    outcome = work()
    print(name, time.perf_counter() - began)
    return outcome

problem = timed("read_problem", lambda: read_problem(Path(sys.argv[1]).read_bytes()))
solve(problem, Options(solver="dispatch", time_limit=1))
result = timed("solve by dispatch", lambda: solve(problem, Options(solver="dispatch", time_limit=1)))
unchecked = read_problem(Path(sys.argv[1]).read_bytes())  # A problem remembers the schedule that it has passed.
timed("verify", lambda: verify(unchecked, result))
timed("dump_result", lambda: dump_result(result))
"""


def files(trial: Trial) -> Figures:
    yield (
        "REST: export the plant as a workbook",
        trial.median(lambda: trial.rest("exports/plant/?format=xlsx"), at_most=1),
    )
    yield (
        "page: export the schedule as CSV",
        trial.median(lambda: trial.page(f"runs/{trial.published}/schedule.csv"), at_most=1),
    )
    fields = {
        'name="kind"': b"orders",
        'name="file"; filename="orders.csv"': trial.rest("exports/orders/?format=csv"),
    }
    parts = [
        f"--cut\r\nContent-Disposition: form-data; {name}\r\n\r\n".encode() + value + b"\r\n"
        for name, value in fields.items()
    ]
    upload = partial(
        trial.rest, "imports/", b"".join(parts) + b"--cut--\r\n", content_type="multipart/form-data; boundary=cut"
    )
    yield "REST: import every order from CSV", trial.median(upload, at_most=1)


def commands(trial: Trial) -> Figures:
    solve = partial(trial.site.command, "solve", trial.file, f"--time-limit={trial.time_limit}")
    solve()  # It may have kernels to compile.
    yield "command: solve, beyond its limit", seconds_for(solve) - trial.time_limit
    yield (
        "command: solve --gantt, beyond its limit",
        seconds_for(lambda: solve(f"--gantt={trial.site.home / 'chart.html'}")) - trial.time_limit,
    )
    yield (
        "command: backup, of all plants so far",
        seconds_for(lambda: trial.site.command("backup", trial.site.home / f"{trial.code}.zip")),
    )


def python(trial: Trial) -> Figures:
    for line in trial.site.python("-c", IN_PYTHON, trial.file).splitlines():
        name, seconds = line.rsplit(maxsplit=1)
        yield f"Python: {name}", float(seconds)


def floor(trial: Trial) -> Figures:
    first = trial.rest("schedule/?ordering=start&page_size=1")["results"][0]
    started = {
        "order": first["order"],
        "lot": first["lot"],
        "step_number": first["step_number"],
        "state": "started",
    }

    def report() -> float:
        began = time.perf_counter()
        made = trial.rest("progress/", started)
        seconds = time.perf_counter() - began
        trial.site.send("DELETE", f"/api/v1/plants/{trial.code}/progress/{made['id']}/", None, trial.site.as_program())
        return seconds

    yield (
        "page: a machine's screen",
        trial.median(lambda: trial.page(f"floor/screen/?machine={escaped(first['machine'])}")),
    )
    yield "REST: a floor report", statistics.median(report() for _ in range(trial.repeats))
    rivals = {
        "a replan is queued": ("runs", {"time_limit": trial.time_limit}),
        "a quote is queued": ("quotes", trial.question),
        "the plant is copied": ("copy", {"code": f"{trial.code}-copy", "name": "Copy"}),
    }
    for name, (folder, request) in rivals.items():
        with ThreadPoolExecutor(1) as pool:
            rival, times = pool.submit(trial.rest, f"{folder}/", request), [report()]
            while not rival.done():
                times.append(report())
        yield f"REST: the slowest floor report while {name}", max(times)
        if folder != "copy":
            trial.finished(folder, rival.result())


def records(trial: Trial) -> Figures:
    due = datetime.now(UTC) + timedelta(days=30)
    rows = [{"reference": f"NEW-{number}", **trial.question, "due": due.isoformat()} for number in range(trial.orders)]
    for name, sent in {"new": rows, "the same": rows, "changed": [row | {"quantity": 7} for row in rows]}.items():
        yield f"REST: as many orders again in bulk, {name}", seconds_for(partial(trial.rest, "orders/bulk/", sent))
    more = {
        "items": [{"code": f"ITEM-{number}", "stock": 5} for number in range(int(trial.orders * ITEMS_TO_AN_ORDER))],
        "people": [{"code": f"P{number}", "skills": [f"skill {number % 7}"]} for number in range(PEOPLE)],
    }
    for folder, sent in more.items():
        yield f"REST: {folder} in bulk", trial.median(partial(trial.rest, f"{folder}/bulk/", sent), at_most=1)
    for path in ("stock/", "stock/shortages/", "people/"):
        yield f"page: {path}", trial.median(partial(trial.page, path))
