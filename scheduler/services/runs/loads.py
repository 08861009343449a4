"""A run's load against open hours, week by week, by machine and by skill."""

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
    return {code: _loads(weeks) for code, weeks in rows}


def skill_loads(run: Run) -> dict[str, list[WeekLoad]]:
    """Someone with two skills counts as open time for both."""
    return {skill: _loads(weeks) for skill, weeks in run.data.skill_weeks.items()}


def _loads(weeks: list[list[Any]]) -> list[WeekLoad]:
    return [WeekLoad(date.fromisoformat(monday), *seconds) for monday, *seconds in weeks]
