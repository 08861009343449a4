"""A plant planned in this process, without storing a run."""

from typing import NamedTuple

from scheduler.services.planning.loading import load_plant
from scheduler.translation.attempts import solve_within_calendars
from scheduler.translation.plans import planned_of
from scheduler.translation.problem import to_problem
from scheduler.translation.schedule import Schedule, to_schedule
from solvers.formats.documents import dump_problem, parse_problem
from solvers.problem import Problem
from solvers.result import Result
from solvers.service import Options, solve
from tests.factories import MONDAY


class Plan(NamedTuple):
    problem: Problem
    result: Result
    schedule: Schedule
    notices: list[str]

    @property
    def times(self):
        """Start and end of each operation, by order/lot/step number."""
        return {key: (row["start"], row["end"]) for key, row in self.operations.items()}

    @property
    def end(self):
        return max(row["end"] for row in self.schedule.operations)

    @property
    def operations(self):
        return {f"{row['order_reference']}/{row['lot']}/{row['step_number']}": row for row in self.schedule.operations}

    @property
    def orders(self):
        return {row["reference"]: row for row in self.schedule.orders}

    @property
    def proposals(self):
        return sorted((row["kind"], row["item"], row["quantity"]) for row in self.schedule.proposals)


def translated(plant, start=MONDAY, **earlier):
    return to_problem(load_plant(plant), start, max_operations=200_000, **earlier)


def plan(plant, start=MONDAY, *, solver="dispatch", after=None):
    """The problem is written and read back first, as a worker gets it. `after` is a plan to stay near."""
    earlier = planned_of(after.problem, after.result.operations) if after else ()
    translation = translated(plant, start, plan=earlier)
    options = Options(solver=solver, time_limit=0.2 if solver != "cpsat" else 10, workers=1)
    stored = parse_problem(dump_problem(translation.problem))
    problem, result, notices = solve_within_calendars(stored, lambda problem: solve(problem, options))
    assert result.has_schedule, result.message
    return Plan(problem, result, to_schedule(problem, result), translation.notices + translation.plan_notices + notices)
