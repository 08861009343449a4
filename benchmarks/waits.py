"""How long a user waits for each feature, through the pages, the REST API, the commands and Python.

    .venv/bin/python -m benchmarks.waits [--sizes 100 1000 10000] [--features move quote] [--checkout FOLDER]

It starts `up` with its defaults and a throw-away database, loads a made-up plant of each size, publishes a schedule,
and calls the server over loopback. A time is the median of `--repeats`, in seconds, until the whole answer is there;
for queued work, until that has succeeded. A page counts with all that it fetches. `--checkout` measures another
release with the same client, and a dash stands for what that release does not have.
"""

import argparse
import html
import json
import random
import re
import shutil
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote as escaped

from playwright.sync_api import sync_playwright

from benchmarks.plants import plant
from benchmarks.served import Refused, Site, served, wait_until

MEGABYTE = 1_000_000
READERS, READING_SECONDS = 20, 10
ITEMS_TO_AN_ORDER, PEOPLE = 0.5, 50

PAGES = [
    *("orders/", "orders/?q=12", "orders/?show=late", "orders/?sort=-finish", "job-types/", "machines/", "changes/"),
    *("changeovers/", "runs/", "runs/published/", "floor/", "floor/reports/", "floor/times/", "performance/"),
]
RUN_PAGES = ["", "?by=order", "late/", "orders/", "operations/", "machines/", "dispatch/", "details/"]
LISTS = ["orders/", "orders/?status=open&ordering=due", "job-types/", "machines/", "schedule/", "schedule/orders/"]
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
timed("verify", lambda: verify(problem, result))
timed("dump_result", lambda: dump_result(result))
"""
PAINTED = """async () => {
    while (!document.querySelector(".gantt[data-drawn]")) await new Promise(requestAnimationFrame);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() / 1000;
}"""

Figures = Iterator[tuple[str, float | None]]


def seconds_for(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


class Trial:
    """One plant with a published schedule. Each method named in `FEATURES` yields the figures of a feature."""

    def __init__(self, site: Site, orders: int, time_limit: float, repeats: int) -> None:
        self.site, self.orders, self.time_limit, self.repeats = site, orders, time_limit, repeats
        self.problem = plant(orders)
        self.file = site.home / f"plant-{orders}.json"
        self.file.write_text(json.dumps(self.problem), encoding="utf-8")
        self.code = f"plant-{orders}"
        self.question = {"job_type": self.problem["orders"][0]["job_type"], "quantity": 20}
        self.published = 0

    def rest(self, path: str, body: object = None, **more: str) -> Any:
        return self.site.rest(f"plants/{self.code}/{path}", body, **more)

    def finished(self, folder: str, started: dict[str, Any]) -> dict[str, Any]:
        """Wait for a run, a quote or advice to succeed."""

        def ended() -> dict[str, Any] | None:
            found = self.rest(f"{folder}/{started['id']}/")
            return None if found["state"] in ("queued", "running") else found

        if (found := wait_until(ended))["state"] != "succeeded":
            raise RuntimeError(f"{folder}/{started['id']}/ has {found['state']}: {found.get('error')}")
        return found

    def run(self, **request: object) -> dict[str, Any]:
        return self.finished("runs", self.rest("runs/", {"time_limit": self.time_limit, **request}))

    def page(self, path: str) -> int:
        """Fetch a page with its charts and the parts that it loads at once, and give their bytes."""
        content = self.site.page(f"/plants/{self.code}/{path}")
        charts = re.findall(rb'data-figure="(/[^"]*)"', content)
        parts = re.findall(rb'hx-get="(/[^"]*)" hx-trigger="load"', content)
        return len(content) + sum(len(self.site.page(html.unescape(each.decode()))) for each in charts + parts)

    def median(self, work: Callable[[], object], *, at_most: int | None = None) -> float | None:
        try:
            return statistics.median(seconds_for(work) for _ in range(min(self.repeats, at_most or self.repeats)))
        except Refused as refusal:
            if refusal.status == 404:
                return None
            raise

    def set_up(self) -> Figures:
        whole = {"code": self.code, "name": self.code, "time_zone": "Europe/Berlin", "problem": self.problem}
        yield "REST: load a plant from a problem", seconds_for(lambda: self.site.rest("plants/", whole))
        began = time.perf_counter()
        self.published = self.run()["id"]
        yield "REST: a first run, beyond its limit", time.perf_counter() - began - self.time_limit
        yield "REST: publish", seconds_for(lambda: self.rest(f"runs/{self.published}/publish/", {}))

    def chart(self) -> Figures:
        live = f"runs/{self.published}/gantt/?days=3&live"
        yield "page: the Overview's chart", self.median(lambda: self.page(live))
        yield "page: the Overview's chart, MB", self.page(live) / MEGABYTE
        yield "page: the Overview, with its chart", self.median(lambda: self.page(""))

    def paint(self) -> Figures:
        address = f"http://127.0.0.1:{self.site.port}"
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
            page = browser.new_page(viewport={"width": 1600, "height": 1000})
            page.context.add_cookies(
                [{"name": name, "value": value, "url": address} for name, value in self.site.cookies.items()]
            )
            page.goto(f"{address}/plants/{self.code}/", wait_until="commit")
            yield "page: the Overview, painted in Chromium", page.evaluate(PAINTED)
            button = page.locator(".gantt").get_by_role("button", name="All", exact=True)
            pressed = button.evaluate("(button) => { button.click(); return performance.now() / 1000; }")
            yield "page: zoom out to the whole schedule", page.evaluate(PAINTED) - pressed

    def pages(self) -> Figures:
        order = re.search(rb"/(orders/\d+/)", self.site.page(f"/plants/{self.code}/orders/"))
        yield "page: orders/{id}/", self.median(lambda: self.page(order[1].decode())) if order else None
        for path in PAGES:
            yield f"page: {path}", self.median(partial(self.page, path))
        for path in RUN_PAGES:
            yield f"page: runs/{{id}}/{path}", self.median(partial(self.page, f"runs/{self.published}/{path}"))

    def lists(self) -> Figures:
        for path in [*LISTS, "performance/"]:
            yield f"REST: {path}", self.median(partial(self.rest, path))
        order = escaped(self.problem["orders"][-1]["name"])
        for path in ("problem/", "result/", "proposals/", f"delays/?order={order}", f"pegging/?order={order}"):
            yield (
                f"REST: runs/{{id}}/{path.partition('?')[0]}",
                self.median(partial(self.rest, f"runs/{self.published}/{path}")),
            )

    def last_operations(self) -> list[dict[str, Any]]:
        """The schedule's last operations to start. Moving one to a week later disturbs few others."""
        return self.rest(f"schedule/?ordering=-start&page_size={2 * self.repeats + 1}")["results"]

    def moved(self, operation: dict[str, Any]) -> dict[str, Any]:
        start = datetime.fromisoformat(operation["start"]) + timedelta(days=7)  # The same time of the week is open.
        return {"key": operation["key"], "start": start.isoformat()}

    def move(self) -> Figures:
        moves = map(self.moved, self.last_operations())

        def over_rest() -> None:
            self.finished("runs", self.rest(f"runs/{self.published}/moves/", next(moves)))

        def by_dragging() -> None:
            address = f"/plants/{self.code}/runs/{self.published}/move/"
            state = json.loads(self.site.submit(address, accept="application/json", **next(moves)).content)
            while "wait" in state:
                time.sleep(0.04)
                state = json.loads(self.site.page(state["wait"]))
            self.site.page(state["page"])
            now = round(time.time())
            self.site.page(f"{state['figure']}?from={now}&to={now + 6 * 86_400}")

        yield "REST: the first move, until it has succeeded", seconds_for(over_rest)
        before = self.site.run_bytes()
        yield "REST: a move, until it has succeeded", self.median(over_rest)
        yield "stored for a move, MB", (self.site.run_bytes() - before) / self.repeats / MEGABYTE
        yield "page: a dragged bar, until its draft is fetched", self.median(by_dragging)

    def quote(self) -> Figures:
        def on_the_page() -> None:
            address = self.site.submit(f"/plants/{self.code}/quotes/", **self.question).location
            wait_until(lambda: b"Looking for a place" not in self.site.page(address))

        yield "REST: a quote", self.median(lambda: self.finished("quotes", self.rest("quotes/", self.question)))
        yield "page: a quote", self.median(on_the_page)

        other = Trial(self.site, 30, self.time_limit, self.repeats)
        other.code = f"beside-{self.orders}"
        list(other.set_up())
        request = other.moved(other.last_operations()[0])
        asked = self.rest("quotes/", self.question)
        move = partial(other.rest, f"runs/{other.published}/moves/", request)
        yield (
            "REST: a small plant's move, just after this one's quote",
            seconds_for(lambda: other.finished("runs", move())),
        )
        self.finished("quotes", asked)

    def replan(self) -> Figures:
        def on_the_page() -> None:
            address = self.site.submit(f"/plants/{self.code}/runs/new/", time_limit=self.time_limit).location
            self.finished("runs", {"id": address.split("/")[-2]})
            self.page(address.partition(f"{self.code}/")[2])

        before = self.site.run_bytes()
        yield "REST: a replan, beyond its limit", seconds_for(self.run) - self.time_limit
        yield "stored for a replan, MB", (self.site.run_bytes() - before) / MEGABYTE
        yield "page: a replan and its chart, beyond its limit", seconds_for(on_the_page) - self.time_limit

    def compare(self) -> Figures:
        other = self.run(solver="dispatch", afresh=True)["id"]
        page = f"runs/compare/?run={self.published}&run={other}"
        yield "page: Compare, with its charts", self.median(lambda: self.page(page))
        yield "page: Compare, with its charts, MB", self.page(page) / MEGABYTE
        address = f"/plants/{self.code}/{page}"
        is_apart = b"only=inputs" in self.site.page(address)
        inputs = self.median(lambda: self.site.page(f"{address}&only=inputs")) if is_apart else None
        yield "page: Compare, the differences of input that a large one fetches afterwards", inputs
        yield "REST: runs/compare/", self.median(lambda: self.rest(f"runs/compare/?runs={self.published},{other}"))

    def advice(self) -> Figures:
        yield "REST: advice", self.median(lambda: self.finished("advice", self.rest("advice/", {})), at_most=1)

    def files(self) -> Figures:
        yield (
            "REST: export the plant as a workbook",
            self.median(lambda: self.rest("exports/plant/?format=xlsx"), at_most=1),
        )
        yield (
            "page: export the schedule as CSV",
            self.median(lambda: self.page(f"runs/{self.published}/schedule.csv"), at_most=1),
        )
        fields = {
            'name="kind"': b"orders",
            'name="file"; filename="orders.csv"': self.rest("exports/orders/?format=csv"),
        }
        parts = [
            f"--cut\r\nContent-Disposition: form-data; {name}\r\n\r\n".encode() + value + b"\r\n"
            for name, value in fields.items()
        ]
        upload = partial(
            self.rest, "imports/", b"".join(parts) + b"--cut--\r\n", content_type="multipart/form-data; boundary=cut"
        )
        yield "REST: import every order from CSV", self.median(upload, at_most=1)

    def commands(self) -> Figures:
        solve = partial(self.site.command, "solve", self.file, f"--time-limit={self.time_limit}")
        solve()  # It may have kernels to compile.
        yield "command: solve, beyond its limit", seconds_for(solve) - self.time_limit
        yield (
            "command: solve --gantt, beyond its limit",
            seconds_for(lambda: solve(f"--gantt={self.site.home / 'chart.html'}")) - self.time_limit,
        )
        yield (
            "command: backup, of all plants so far",
            seconds_for(lambda: self.site.command("backup", self.site.home / f"{self.code}.zip")),
        )

    def python(self) -> Figures:
        for line in self.site.python("-c", IN_PYTHON, self.file).splitlines():
            name, seconds = line.rsplit(maxsplit=1)
            yield f"Python: {name}", float(seconds)

    def readers(self) -> Figures:
        def read(seed: int) -> list[float]:
            choose, end, times = random.Random(seed).choice, time.perf_counter() + READING_SECONDS, []
            while time.perf_counter() < end:
                times.append(seconds_for(partial(self.rest, choose(["orders/", "schedule/", solving]))))
            return times

        solving = f"runs/{self.rest('runs/', {'time_limit': 600, 'afresh': True})['id']}/"
        wait_until(lambda: (run := self.rest(solving))["progress"].get("objective") is not None or run["finished_at"])
        with ThreadPoolExecutor(READERS) as pool:
            times = [seconds for some in pool.map(read, range(READERS)) for seconds in some]
        if not self.rest(solving)["finished_at"]:
            self.rest(f"{solving}cancel/", {})
        wait_until(lambda: self.rest(solving)["finished_at"])
        yield f"REST: 95% of {READERS} readers, during a run", statistics.quantiles(times, n=20)[-1]

    def floor(self) -> Figures:
        first = self.rest("schedule/?ordering=start&page_size=1")["results"][0]
        started = {
            "order": first["order"],
            "lot": first["lot"],
            "step_number": first["step_number"],
            "state": "started",
        }

        def report() -> float:
            began = time.perf_counter()
            made = self.rest("progress/", started)
            seconds = time.perf_counter() - began
            self.site.send(
                "DELETE",
                f"/api/v1/plants/{self.code}/progress/{made['id']}/",
                None,
                {"Authorization": f"Bearer {self.site.token}"},
            )
            return seconds

        yield (
            "page: a machine's screen",
            self.median(lambda: self.page(f"floor/screen/?machine={escaped(first['machine'])}")),
        )
        yield "REST: a floor report", statistics.median(report() for _ in range(self.repeats))
        rivals = {
            "a replan is queued": ("runs", {"time_limit": self.time_limit}),
            "a quote is queued": ("quotes", self.question),
            "the plant is copied": ("copy", {"code": f"{self.code}-copy", "name": "Copy"}),
        }
        for name, (folder, request) in rivals.items():
            with ThreadPoolExecutor(1) as pool:
                rival, times = pool.submit(self.rest, f"{folder}/", request), [report()]
                while not rival.done():
                    times.append(report())
            yield f"REST: the slowest floor report while {name}", max(times)
            if folder != "copy":
                self.finished(folder, rival.result())

    def records(self) -> Figures:
        due = datetime.now(UTC) + timedelta(days=30)
        rows = [
            {"reference": f"NEW-{number}", **self.question, "due": due.isoformat()} for number in range(self.orders)
        ]
        for name, sent in {"new": rows, "the same": rows, "changed": [row | {"quantity": 7} for row in rows]}.items():
            yield f"REST: as many orders again in bulk, {name}", seconds_for(partial(self.rest, "orders/bulk/", sent))
        more = {
            "items": [{"code": f"ITEM-{number}", "stock": 5} for number in range(int(self.orders * ITEMS_TO_AN_ORDER))],
            "people": [{"code": f"P{number}", "skills": [f"skill {number % 7}"]} for number in range(PEOPLE)],
        }
        for folder, sent in more.items():
            yield f"REST: {folder} in bulk", self.median(partial(self.rest, f"{folder}/bulk/", sent), at_most=1)
        for path in ("stock/", "stock/shortages/", "people/"):
            yield f"page: {path}", self.median(partial(self.page, path))


# Those that change the plant come last.
FEATURES = [
    *("chart", "paint", "pages", "lists", "move", "quote", "replan", "compare", "advice"),
    *("files", "commands", "python", "readers", "floor", "records"),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sizes", nargs="+", type=int, default=[100, 1_000, 10_000], metavar="ORDERS")
    parser.add_argument("--features", nargs="+", choices=FEATURES, default=FEATURES)
    parser.add_argument("--checkout", type=Path, default=Path(__file__).parent.parent, help="the release to measure")
    parser.add_argument("--time-limit", type=float, default=3, help="of each run, in seconds")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    table: dict[str, dict[int, float | None]] = defaultdict(dict)

    def note(orders: int, figures: Figures) -> None:
        for name, value in figures:
            table[name][orders] = value
            print(f"{orders:>7,} orders  {_cell(value):>8}  {name}", flush=True)

    with served(arguments.checkout.resolve()) as site:
        site.wait_until_idle()
        at_start = site.memory_bytes()
        for orders in arguments.sizes:
            trial = Trial(site, orders, arguments.time_limit, arguments.repeats)
            note(orders, trial.set_up())
            for feature in FEATURES:
                if feature in arguments.features:
                    note(orders, getattr(trial, feature)())
            site.wait_until_idle()
            memory = {"at its start": at_start, "after all this": site.memory_bytes()}
            note(orders, ((f"memory of an idle `up` {when}, MB", size / MEGABYTE) for when, size in memory.items()))

    print(f"\n| Seconds, or MB | {' | '.join(f'{orders:,} orders' for orders in arguments.sizes)} |")
    print("|---" * (len(arguments.sizes) + 1) + "|")
    for name, values in table.items():
        print(f"| {name} | {' | '.join(_cell(values.get(orders)) for orders in arguments.sizes)} |")


def _cell(value: float | None) -> str:
    return "–" if value is None else f"{value:,.0f}" if abs(value) >= 100 else f"{value:.2f}"


if __name__ == "__main__":
    main()
