"""One made-up plant on a running server, and the ways to call and time it."""

import html
import json
import re
import statistics
import time
from collections.abc import Callable, Iterator
from typing import Any

from benchmarks.plants import plant
from benchmarks.served import Refused, Site, wait_until

MEGABYTE = 1_000_000

Figures = Iterator[tuple[str, float | None]]


def seconds_for(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


class Trial:
    """One plant with a published schedule."""

    def __init__(self, site: Site, orders: int, time_limit: float, repeats: int, spread: float = 0) -> None:
        self.site, self.orders, self.time_limit, self.repeats = site, orders, time_limit, repeats
        self.problem = plant(orders) | ({"spread": spread} if spread else {})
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
