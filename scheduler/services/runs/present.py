"""The published schedule as things now stand, which quotes and advice are measured against."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any

from django.conf import settings

from scheduler.errors import Conflict
from scheduler.models import Objective, Plant, Run, User
from scheduler.models.runs import GRACE
from scheduler.services.planning.loading import load_plant
from scheduler.services.runs.reading import as_pins, moves_of, plan_of, schedule_to_revise, with_accepted_quotes
from scheduler.services.runs.searches.standing import Schedule, as_published, brought_up_to_date
from scheduler.services.runs.staleness import changes_since
from scheduler.services.runs.stored import packed
from scheduler.translation.snapshots import Planned

CarryOut = Callable[[Callable[[], Any]], Any]  # Runs a search, as a worker does in a child process.


def here(search: Callable[[], Any]) -> Any:
    return search()


def schedule_to_ask_about(plant: Plant, user: User | None, *, question: str) -> Run:
    if (published := schedule_to_revise(plant, user)) is None:
        raise Conflict(f"{question} is measured against the published schedule. Publish one first.")
    if plant.repeat_cycles or Objective(plant.objective).is_cyclic:
        raise Conflict(f"{plant} repeats one cycle, so its orders have no dates.")
    return published


def present_schedule(plant: Plant, published: Run) -> Callable[[], Schedule]:
    """Call it while `reading`. A child process can call what it returns."""
    start = published.present()
    is_untouched = published.plant_id == plant.pk and not changes_since(run=published).exists()
    if is_untouched and published.base_id is None and start - published.start <= GRACE:
        return partial(as_published, packed(published.pk, "problem"), packed(published.pk, "result"))
    return partial(
        brought_up_to_date,
        load_plant(plant, objective=Objective.WEIGHTED_TARDINESS),
        start,
        plan=plan_of(with_accepted_quotes(published), plant),
        moves=as_pins(moves_of(published, plant)),
        max_operations=settings.PETRISHOP_MAX_OPERATIONS,
    )


def start_of_draft(found_for: datetime, published: Run) -> datetime:
    """A schedule that was found a moment ago keeps its start. An older one goes on from now."""
    now = published.present()
    return found_for if now - found_for <= GRACE else now


def stored_plan(rows: list[list[Any]]) -> list[Planned]:
    """A schedule that a quote or advice has kept, read back from JSON."""
    return [Planned(*row) for row in rows]
