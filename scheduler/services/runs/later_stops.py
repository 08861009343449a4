"""Breakdowns, absences and other stops that were entered after a run had read its plant."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from django.db.models import Q

from scheduler.models import Absence, Downtime, Run
from scheduler.services.runs.staleness import changes_since
from scheduler.translation.horizon import furthest_horizon
from scheduler.translation.reading import Keys, timetables_of
from scheduler.translation.working_time import assumed_end
from solvers import edits
from solvers.problem import Problem


def later_stops(run: Run, problem: Problem) -> list[edits.Downtime]:
    """One edit for each machine or person that the run's problem has open during a stop that is not over."""
    if not changes_since(run=run).filter(kind__in=["machine", "calendar", "person"]).exists():
        return []
    grid = run.grid
    now = run.present()
    timetables = timetables_of(problem)
    spans = defaultdict(list)
    for name, start, end in _stops(run, Keys(problem), now):
        end = end or assumed_end(start, now, timetables.get(name), run.zone)
        span = max(0, grid.floor(start)), min(grid.ceil(end), furthest_horizon(grid))
        if span[0] < span[1] and problem.clock(name).worked(*span):
            spans[name].append(span)
    return [edits.Downtime(machines=(name,), spans=tuple(found)) for name, found in spans.items()]


def _stops(run: Run, keys: Keys, now: datetime) -> Iterator[tuple[str, datetime, datetime | None]]:
    not_over = Q(end=None) | Q(end__gt=now)
    owners: list[tuple[Any, str, Mapping[Any, str]]] = [
        (Downtime, "machine", keys.machines),
        (Downtime, "calendar__machines", keys.machines),
        (Absence, "person", keys.people),
    ]
    for model, owner, names in owners:
        stops = model.objects.filter(not_over, **{f"{owner}__plant": run.plant_id})
        for pk, start, end in stops.values_list(owner, "start", "end"):
            if pk in names:
                yield names[pk], start, end
