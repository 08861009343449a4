"""Charts, pages and lists. Each function yields the figures of one feature."""

import random
import re
import shutil
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from urllib.parse import quote as escaped

from playwright.sync_api import sync_playwright

from benchmarks.served import wait_until
from benchmarks.waits.trial import MEGABYTE, Figures, Trial, seconds_for

READERS, READING_SECONDS = 20, 10
PAGES = [
    *("orders/", "orders/?q=12", "orders/?show=late", "orders/?sort=-finish", "job-types/", "machines/", "changes/"),
    *("changeovers/", "runs/", "runs/published/", "floor/", "floor/reports/", "floor/times/", "performance/"),
]
RUN_PAGES = ["", "?by=order", "late/", "orders/", "operations/", "machines/", "dispatch/", "details/"]
LISTS = ["orders/", "orders/?status=open&ordering=due", "job-types/", "machines/", "schedule/", "schedule/orders/"]
PAINTED = """async () => {
    while (!document.querySelector(".gantt[data-drawn]")) await new Promise(requestAnimationFrame);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() / 1000;
}"""


def chart(trial: Trial) -> Figures:
    live = f"runs/{trial.published}/gantt/?days=3&live"
    yield "page: the Overview's chart", trial.median(lambda: trial.page(live))
    yield "page: the Overview's chart, MB", trial.page(live) / MEGABYTE
    yield "page: the Overview, with its chart", trial.median(lambda: trial.page(""))


def paint(trial: Trial) -> Figures:
    address = f"http://127.0.0.1:{trial.site.port}"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1600, "height": 1000})
        page.context.add_cookies(
            [{"name": name, "value": value, "url": address} for name, value in trial.site.cookies.items()]
        )
        page.goto(f"{address}/plants/{trial.code}/", wait_until="commit")
        yield "page: the Overview, painted in Chromium", page.evaluate(PAINTED)
        button = page.locator(".gantt").get_by_role("button", name="All", exact=True)
        pressed = button.evaluate("(button) => { button.click(); return performance.now() / 1000; }")
        yield "page: zoom out to the whole schedule", page.evaluate(PAINTED) - pressed


def pages(trial: Trial) -> Figures:
    order = re.search(rb"/(orders/\d+/)", trial.site.page(f"/plants/{trial.code}/orders/"))
    yield "page: orders/{id}/", trial.median(lambda: trial.page(order[1].decode())) if order else None
    for path in PAGES:
        yield f"page: {path}", trial.median(partial(trial.page, path))
    for path in RUN_PAGES:
        yield f"page: runs/{{id}}/{path}", trial.median(partial(trial.page, f"runs/{trial.published}/{path}"))


def lists(trial: Trial) -> Figures:
    for path in [*LISTS, "performance/"]:
        yield f"REST: {path}", trial.median(partial(trial.rest, path))
    order = escaped(trial.problem["orders"][-1]["name"])
    for path in ("problem/", "result/", "proposals/", f"delays/?order={order}", f"pegging/?order={order}"):
        yield (
            f"REST: runs/{{id}}/{path.partition('?')[0]}",
            trial.median(partial(trial.rest, f"runs/{trial.published}/{path}")),
        )


def compare(trial: Trial) -> Figures:
    other = trial.run(solver="dispatch", afresh=True)["id"]
    page = f"runs/compare/?run={trial.published}&run={other}"
    yield "page: Compare, with its charts", trial.median(lambda: trial.page(page))
    yield "page: Compare, with its charts, MB", trial.page(page) / MEGABYTE
    address = f"/plants/{trial.code}/{page}"
    is_apart = b"only=inputs" in trial.site.page(address)
    inputs = trial.median(lambda: trial.site.page(f"{address}&only=inputs")) if is_apart else None
    yield "page: Compare, the differences of input that a large one fetches afterwards", inputs
    yield "REST: runs/compare/", trial.median(lambda: trial.rest(f"runs/compare/?runs={trial.published},{other}"))


def readers(trial: Trial) -> Figures:
    def read(seed: int) -> list[float]:
        choose, end, times = random.Random(seed).choice, time.perf_counter() + READING_SECONDS, []
        while time.perf_counter() < end:
            times.append(seconds_for(partial(trial.rest, choose(["orders/", "schedule/", solving]))))
        return times

    solving = f"runs/{trial.rest('runs/', {'time_limit': 600, 'afresh': True})['id']}/"
    wait_until(lambda: (run := trial.rest(solving))["progress"].get("objective") is not None or run["finished_at"])
    with ThreadPoolExecutor(READERS) as pool:
        times = [seconds for some in pool.map(read, range(READERS)) for seconds in some]
    if not trial.rest(solving)["finished_at"]:
        trial.rest(f"{solving}cancel/", {})
    wait_until(lambda: trial.rest(solving)["finished_at"])
    yield f"REST: 95% of {READERS} readers, during a run", statistics.quantiles(times, n=20)[-1]
