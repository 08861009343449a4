"""Finding which remedies save lateness, without selling the search's luck as a gain.

The unchanged plant is first improved for as long as that pays. The remedies then race from that schedule in rounds,
each with more effort and fewer of them (successive halving: Jamieson and Talwalkar, 2016). The unchanged plant runs
in every round with the same effort and seeds. At the end each winner's sequence is also repaired for the unchanged
plant, and a saving is counted against the best schedule that the unchanged plant has had.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, NamedTuple

from scheduler.packing import pack
from scheduler.services.runs.searches.remedies import Remedies, Remedy
from scheduler.services.runs.searches.standing import Schedule, workbench
from scheduler.translation.plans import planned_of
from scheduler.translation.reading import due_of, grid_of
from solvers.edits import apply
from solvers.errors import ProblemError
from solvers.problem import Problem
from solvers.result import Operation
from solvers.search.options import available_cores
from solvers.shop.objective import order_finishes

OPERATIONS_SCREENED = 120_000  # In all. A plant of 600 operations has 200 remedies tried.
FEWEST_SCREENED = 12
WARM_UP_EFFORT = 4
ROUNDS = ((12, 0.4), (4, 1.5))  # How many remedies are left, and the effort that each gets.


class Findings(NamedTuple):
    figures: dict[str, Any]  # Columns of the Advice.
    options: list[dict[str, Any]]  # Columns of each AdviceOption, best first.


@dataclass(frozen=True)
class Trial:
    remedy: Remedy | None  # None for the unchanged plant.
    problem: Problem
    operations: tuple[Operation, ...]
    cost: float  # The weighted lateness, which the search goes by.
    lateness_seconds: int
    late_orders: int

    def saving_per_hour(self, unchanged: "Trial") -> float:
        hours = self.remedy.hours(self.operations) if self.remedy else 1
        return (unchanged.lateness_seconds - self.lateness_seconds) / hours


def try_changes(schedule_now: Callable[[], Schedule], now: datetime, workers: int | None, effort: float) -> Findings:
    schedule = schedule_now()
    problem = schedule.problem.replace(objective="weighted_tardiness")
    unchanged = trial_of(None, problem, schedule.result.operations)
    if unchanged.late_orders:
        unchanged = improved(unchanged, effort * WARM_UP_EFFORT, seed=0)
    remedies = Remedies(Schedule(problem, replace(schedule.result, operations=unchanged.operations)), now).all()
    remedies = remedies[: max(FEWEST_SCREENED, OPERATIONS_SCREENED // max(1, len(unchanged.operations)))]

    bench = workbench(problem, unchanged.operations)

    def screened(remedy: Remedy) -> Trial | None:
        try:
            edited = apply(problem, remedy.edits)
        except ProblemError:
            return None
        result = bench.repair(edited, effort=0)
        return trial_of(remedy, edited, result.operations) if result.has_schedule else None

    with ThreadPoolExecutor(workers or available_cores()) as pool:
        trials = list(filter(None, map(screened, remedies)))
        for seed, (count, share) in enumerate(ROUNDS if trials else (), start=1):
            racing = [unchanged, *_leading(trials, unchanged, count)]
            unchanged, *trials = pool.map(improved, racing, [effort * share] * len(racing), [seed] * len(racing))
        undone = pool.map(lambda trial: _without_remedy(trial, problem, effort / 2), trials)
        rivals = [unchanged, *filter(None, undone)]

    unchanged = min(rivals, key=lambda trial: trial.cost)
    helping = [one for one in trials if one.cost < unchanged.cost and one.lateness_seconds < unchanged.lateness_seconds]
    helping.sort(key=lambda trial: -trial.saving_per_hour(unchanged))
    figures = {"late_orders": unchanged.late_orders, "lateness_seconds": unchanged.lateness_seconds}
    options = []
    least: dict[tuple[str, str], int] = {}  # The least lateness so far, by kind and subject.
    for trial in helping:
        if (remedy := trial.remedy) and trial.lateness_seconds < least.get(remedy[:2], unchanged.lateness_seconds):
            least[remedy[:2]] = trial.lateness_seconds
            options.append(_option(trial, remedy, unchanged))
    return Findings(figures | {"tried": len(remedies)}, options)


def trial_of(remedy: Remedy | None, problem: Problem, operations: tuple[Operation, ...]) -> Trial:
    grid = grid_of(problem)
    finishes = order_finishes(operations)
    cost = 0.0
    lateness = []
    for order in problem.orders:
        finish = finishes.get(order.name, 0)
        cost += float(order.cost_of_lateness(finish))
        if (
            order.name in finishes
            and (due := due_of(order, grid))
            and (seconds := grid.unix(finish) - due.timestamp()) > 0
        ):
            lateness.append(seconds)
    return Trial(remedy, problem, operations, cost, round(sum(lateness)), len(lateness))


def improved(trial: Trial, effort: float, seed: int) -> Trial:
    result = workbench(trial.problem, trial.operations).repair(trial.problem, effort=effort, seed=seed, is_calm=False)
    if not result.has_schedule:
        return trial
    return min(trial, trial_of(trial.remedy, trial.problem, result.operations), key=lambda one: one.cost)


def _without_remedy(trial: Trial, problem: Problem, effort: float) -> Trial | None:
    result = workbench(trial.problem, trial.operations).repair(problem, effort=effort, is_calm=False)
    return trial_of(None, problem, result.operations) if result.has_schedule else None


def _leading(trials: list[Trial], unchanged: Trial, count: int) -> list[Trial]:
    """The best for each hour, and the best of each other kind, which a planner may prefer."""
    ranked = sorted(trials, key=lambda trial: -trial.saving_per_hour(unchanged))
    best_of_kind = {trial.remedy.kind: place for place, trial in reversed(list(enumerate(ranked))) if trial.remedy}
    return [trial for place, trial in enumerate(ranked) if place < count or place in best_of_kind.values()]


def _option(trial: Trial, remedy: Remedy, unchanged: Trial) -> dict[str, Any]:
    plan = {"start": grid_of(trial.problem).start, "schedule": planned_of(trial.problem, trial.operations)}
    return {
        "kind": remedy.kind,
        "summary": remedy.summary,
        "hours": remedy.hours(trial.operations),
        "late_orders_saved": unchanged.late_orders - trial.late_orders,
        "lateness_saved_seconds": unchanged.lateness_seconds - trial.lateness_seconds,
        "change": remedy.change,
        "plan": pack(plan),
    }
