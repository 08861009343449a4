"""What a worker solves: moves, quotes, replans and advice. Each function yields the figures of one feature."""

import json
import time
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from benchmarks.served import wait_until
from benchmarks.waits.trial import MEGABYTE, Figures, Trial, seconds_for


def _moved(operation: dict[str, Any]) -> dict[str, Any]:
    start = datetime.fromisoformat(operation["start"]) + timedelta(days=7)  # The same time of the week is open.
    return {"key": operation["key"], "start": start.isoformat()}


def _last_operations(trial: Trial) -> list[dict[str, Any]]:
    """The schedule's last operations to start. Moving one to a week later disturbs few others."""
    return trial.rest(f"schedule/?ordering=-start&page_size={2 * trial.repeats + 1}")["results"]


def move(trial: Trial) -> Figures:
    moves = map(_moved, _last_operations(trial))

    def over_rest(move: dict[str, Any] | None = None) -> None:
        trial.finished("runs", trial.rest(f"runs/{trial.published}/moves/", move or next(moves)))

    def by_dragging() -> None:
        address = f"/plants/{trial.code}/runs/{trial.published}/move/"
        state = json.loads(trial.site.submit(address, accept="application/json", **next(moves)).content)
        while "wait" in state:
            time.sleep(0.04)
            state = json.loads(trial.site.page(state["wait"]))
        trial.site.page(state["page"])
        now = round(time.time())
        trial.site.page(f"{state['figure']}?from={now}&to={now + 6 * 86_400}")

    trial.page(f"runs/{trial.published}/")
    trial.site.wait_until_idle()  # A planner looks at the chart before dragging.
    yield "REST: the first move after opening the chart", seconds_for(over_rest)
    before = trial.site.run_bytes()
    yield "REST: a move, until it has succeeded", trial.median(over_rest)
    yield "stored for a move, MB", (trial.site.run_bytes() - before) / trial.repeats / MEGABYTE
    yield "page: a dragged bar, until its draft is fetched", trial.median(by_dragging)
    [first] = trial.rest("schedule/?ordering=start&page_size=1")["results"]
    yield "REST: a move of the first operation, which shifts most others", seconds_for(lambda: over_rest(_moved(first)))


def quote(trial: Trial) -> Figures:
    def on_the_page() -> None:
        address = trial.site.submit(f"/plants/{trial.code}/quotes/", **trial.question).location
        wait_until(lambda: b"Looking for a place" not in trial.site.page(address))

    def over_rest() -> None:
        trial.finished("quotes", trial.rest("quotes/", trial.question))

    yield "REST: a quote", trial.median(over_rest)
    yield "page: a quote", trial.median(on_the_page)

    other = Trial(trial.site, 30, trial.time_limit, trial.repeats)
    other.code = f"beside-{trial.orders}"
    list(other.set_up())
    request = _moved(_last_operations(other)[0])
    asked = trial.rest("quotes/", trial.question)
    move = partial(other.rest, f"runs/{other.published}/moves/", request)
    yield (
        "REST: a small plant's move, just after this one's quote",
        seconds_for(lambda: other.finished("runs", move())),
    )
    trial.finished("quotes", asked)
    trial.rest("orders/", {"reference": "UNPLANNED", **trial.question})
    yield "REST: a quote, once the plant has changed", trial.median(over_rest, at_most=1)
    trial.site.send("DELETE", f"/api/v1/plants/{trial.code}/orders/UNPLANNED/", None, trial.site.as_program())


def replan(trial: Trial) -> Figures:
    def on_the_page() -> None:
        address = trial.site.submit(f"/plants/{trial.code}/runs/new/", time_limit=trial.time_limit).location
        trial.finished("runs", {"id": address.split("/")[-2]})
        trial.page(address.partition(f"{trial.code}/")[2])

    before = trial.site.run_bytes()
    began = time.perf_counter()
    run = trial.run()["id"]
    yield "REST: a replan, beyond its limit", time.perf_counter() - began - trial.time_limit
    yield "stored for a replan, MB", (trial.site.run_bytes() - before) / MEGABYTE
    [last] = trial.rest(f"runs/{run}/operations/?ordering=-start&page_size=1")["results"]
    yield "stored for a replan while it is being read, MB", (trial.site.run_bytes() - before) / MEGABYTE
    move = partial(trial.rest, f"runs/{run}/moves/", _moved(last))
    yield "REST: a move on a run that no worker has compiled", seconds_for(lambda: trial.finished("runs", move()))
    yield "page: a replan and its chart, beyond its limit", seconds_for(on_the_page) - trial.time_limit


def advice(trial: Trial) -> Figures:
    yield "REST: advice", trial.median(lambda: trial.finished("advice", trial.rest("advice/", {})), at_most=1)
