"""How long a planner waits for the Gantt chart of a large problem.

    .venv/bin/python -m benchmarks.gantt plant-1000.json

The problem is loaded as a plant and scheduled by dispatching. Chromium then opens the run's page from gunicorn, each
time with an empty cache. The clock runs from the request until the chart is painted, which a long schedule is at its
first three days, and again from pressing All. It exits with 1 if a median is over the target.
"""

import argparse
import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import django
from playwright.sync_api import Browser, Page, sync_playwright

from scheduler.runtime.database import database_in_use
from solvers.formats.files import read_problem
from tests.processes import Processes, free_port

TARGET_SECONDS = 1.5
PAINTED = """async () => {
    while (!document.querySelector(".gantt[data-drawn]")) {
        if (performance.now() > 120_000) throw new Error("The chart was not drawn within two minutes.");
        await new Promise(requestAnimationFrame);
    }
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() / 1000;
}"""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problem", type=Path)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--chromium", default=shutil.which("chromium"), help="the browser's program")
    arguments = parser.parse_args()
    port = free_port()
    site = f"http://127.0.0.1:{port}"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(PETRISHOP_HOME=folder, PETRISHOP_URL=site, DJANGO_SETTINGS_MODULE="scheduler.config.settings")
        django.setup()
        with database_in_use(), Processes(Path(folder), PETRISHOP_LOG_LEVEL="error") as processes:
            path, cookies = prepare(arguments.problem)
            processes.start("up", f"--port={port}", "--workers=0").wait_for_output("Petrishop is running")
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=arguments.chromium, args=["--disable-gpu"])
                return report([visit(browser, site, path, cookies) for _ in range(arguments.repeats)])


def prepare(file: Path) -> tuple[str, dict[str, str]]:
    """The path of a finished run's page, and the cookies of a user who may see it."""
    from django.core.management import call_command
    from django.test import Client

    from scheduler.services.records.plants import create_plant
    from tests.factories import make_run, make_user

    call_command("migrate", verbosity=0)
    problem, user, client = read_problem(file.read_bytes(), name=file.name), make_user(), Client()
    run = make_run(create_plant(data={"code": "large", "name": file.stem}, problem=problem, user=user), start=None)
    print(f"{file.stem}: {run.order_count:,} orders, {run.operation_count:,} operations")
    client.force_login(user)
    return f"/plants/large/runs/{run.pk}/", {name: each.value for name, each in client.cookies.items()}


def visit(browser: Browser, site: str, path: str, cookies: dict[str, str]) -> dict[str, float]:
    with browser.new_context(viewport={"width": 1600, "height": 1000}) as context:
        context.add_cookies([{"name": name, "value": value, "url": site} for name, value in cookies.items()])
        page = context.new_page()
        page.wait_for_timeout(2_000)  # The new window is not the page's to pay for.
        page.goto(site + path, wait_until="commit")
        opened = page.evaluate(PAINTED)
        answered = page.evaluate("performance.getEntriesByType('navigation')[0].responseEnd / 1000")
        whole = seconds_to_show_all(page)
        if not page.locator(".barlayer .point").count():
            sys.exit("The chart has no bars.")
    return {"Page without its chart": answered, "Chart as it opens": opened, "Zoom out to all of it": whole}


def seconds_to_show_all(page: Page) -> float:
    button = page.locator(".gantt").get_by_role("button", name="All", exact=True)
    pressed = button.evaluate("(button) => { const now = performance.now(); button.click(); return now / 1000; }")
    return page.evaluate(PAINTED) - pressed


def report(visits: list[dict[str, float]]) -> int:
    medians = {name: statistics.median(each[name] for each in visits) for name in visits[0]}
    print(f"{'Seconds':<30}{'Median':>8}{'Worst':>8}")
    for name, median in medians.items():
        worst = max(each[name] for each in visits)
        print(f"{name:<30}{median:>8.2f}{worst:>8.2f}{'  MISSED' * (median > TARGET_SECONDS)}")
    return int(max(medians.values()) > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
