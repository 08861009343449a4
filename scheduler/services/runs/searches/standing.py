"""A schedule as it stands, compiled once so that edits to it can be repaired on a budget of work."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from scheduler.errors import Conflict
from scheduler.instants import DAY
from scheduler.packing import unpack
from scheduler.services.runs.searches.documents import problem_in
from scheduler.translation import snapshots
from scheduler.translation.attempts import solve_within_calendars
from scheduler.translation.problem import to_problem
from scheduler.translation.reading import grid_of
from solvers.collector import collector_paused
from solvers.formats.documents import parse_result
from solvers.problem import Problem
from solvers.result import Operation, Result
from solvers.service import Options, solve

if TYPE_CHECKING:
    from solvers.engines.general.workbench import Workbench

LONGEST_REPAIR_SECONDS = 120  # Only a cap. A repair ends when its budget of work is spent.


class Schedule(NamedTuple):
    problem: Problem  # Without `previous`.
    result: Result


@collector_paused()
def as_published(problem: bytes, result: bytes) -> Schedule:
    document = unpack(problem)
    document.pop("previous", None)
    return Schedule(problem_in(document), parse_result(unpack(result)))


def brought_up_to_date(
    plant: snapshots.Plant,
    start: datetime,
    *,
    plan: Sequence[snapshots.Planned],
    moves: Sequence[snapshots.Pin],
    max_operations: int,
) -> Schedule:
    """The published plan, repaired for all that has happened since."""
    problem = to_problem(plant, start, max_operations=max_operations, plan=plan, moves=moves).problem
    if problem.previous:
        options = Options(time_limit=LONGEST_REPAIR_SECONDS, workers=1)
        problem = problem.replace(previous=problem.previous.replace(tolerance=Decimal(1)))
    else:
        options = Options(time_limit=1)  # Nothing is left of the plan.
    problem, result, _ = solve_within_calendars(problem, partial(solve, options=options))
    if not result.has_schedule:
        raise Conflict(f"The published schedule could not be brought up to date. {result.message}")
    return Schedule(problem.replace(previous=None), result)


def releases_kept(releases: Mapping[str, int], operations: Iterable[Operation]) -> dict[str, int]:
    """An earlier schedule's releases, brought forward for the orders that a repair starts sooner."""
    kept = dict(releases)
    for op in operations:
        if op.start < kept.get(op.order, 0):
            kept[op.order] = op.start
    return kept


def workbench(problem: Problem, operations: Sequence[Operation]) -> "Workbench":
    """It loads numba, which only a solving process may do. Disturbing the next day's work costs most."""
    from solvers.engines.general.workbench import Workbench

    grid = grid_of(problem)
    return Workbench(problem, operations, horizon=grid.ceil(grid.start + DAY))
