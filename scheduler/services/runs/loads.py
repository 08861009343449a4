"""A run's load against open hours, week by week, by machine and by skill."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from scheduler.models import Run


class WeekLoad(NamedTuple):
    """Times are summed over all units or people, from the start of the run."""

    monday: date
    open_seconds: float
    closed_seconds: float
    busy_seconds: float  # Work, changeovers and holding finished lots.

    @property
    def share(self) -> float | None:
        return self.busy_seconds / self.open_seconds if self.open_seconds else None


def weekly_loads(run: Run) -> dict[str, list[WeekLoad]]:
    """By the code of each machine and person, as `run.machines.labelled(run.follows_plant)` has it."""
    rows = run.machines.labelled(run.follows_plant).values_list("shown_code", "weeks")
    return {code: _loads(run, weeks) for code, weeks in rows}


def skill_loads(run: Run) -> dict[str, list[WeekLoad]]:
    """The sums of all who have each skill. Someone with two skills counts for both, with all of their work."""
    loads = defaultdict(list)
    for skills, weeks in run.machines.exclude(person=None).values_list("skills", "weeks"):
        for skill in skills:
            loads[skill].append(_loads(run, weeks))
    return {skill: [_summed(week) for week in zip(*people, strict=False)] for skill, people in loads.items()}


def machine_figures(run: Run) -> dict[str, float]:
    """The columns of a run that follow from its machines' rows."""
    rows = list(run.machines.defer("closed_times", "stops", "weeks"))
    own = [row for row in rows if not row.subcontractor and not row.skills]
    open_seconds = sum(row.open_seconds for row in own)
    return {
        "setup_seconds": sum(row.setup_seconds for row in rows),
        "blocked_seconds": sum(row.blocked_seconds for row in rows),
        "utilisation": sum(row.work_seconds for row in own) / open_seconds if open_seconds else 0.0,
    }


def _loads(run: Run, weeks: list[list[Any]]) -> list[WeekLoad]:
    """Up to the week in which the run ends."""
    last_day = (run.end or run.start).astimezone(run.zone).date()
    loads = (WeekLoad(date.fromisoformat(monday), *seconds) for monday, *seconds in weeks)
    return [load for load in loads if load.monday <= last_day]


def _summed(loads: Sequence[WeekLoad]) -> WeekLoad:
    mondays, *seconds = zip(*loads, strict=True)
    return WeekLoad(mondays[0], *map(sum, seconds))
