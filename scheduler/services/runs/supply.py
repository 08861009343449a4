"""Which stock, deliveries and part orders feed an order in a run."""

from typing import Any

from scheduler.errors import Conflict
from scheduler.models import Run
from scheduler.services.runs.stored import stored_problem, stored_result
from scheduler.translation.pegging import Pegging


def pegging_of(*, run: Run, order: str) -> list[dict[str, Any]]:
    """What feeds the order that the run calls so, the latest first. A part has `feeds` of its own.

    At each level `binds` marks the supply that comes last, unless all is there from the start.
    """
    if not (run.has_schedule and (result := stored_result(run))):
        raise Conflict(f"{run} has no schedule: its state is {run.state}.")
    return _marked(Pegging(stored_problem(run), result.operations).tree(order), run)


def _marked(feeds: list[dict[str, Any]], run: Run) -> list[dict[str, Any]]:
    for place, feed in enumerate(feeds):
        feed["binds"] = place == 0 and feed["at"] > run.start
        _marked(feed["feeds"], run)
    return feeds
