"""Whether advice is quick, finds what helps most, and saves what it claims.

    .venv/bin/python -m benchmarks.advice demo plant-120.json

It publishes a schedule and asks for advice. Then it gives each machine, with its crews and people, its usual hours
on each Saturday in turn, and repairs the schedule. The first choice is applied to the plant itself. All savings are
counted against the unchanged plant after the same effort. It exits with 1 if a target is missed.
"""

import argparse
import sys
import time
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from benchmarks.replanning import MONDAY, load, published, solved, verdict
from benchmarks.throwaway import throwaway_site

LONGEST_SECONDS = 30
LEAST_SHARE = 0.8
SATURDAY = 5


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("plants", nargs="+", help="demo, or a problem file")
    parser.add_argument("--time-limit", type=float, default=10, metavar="SECONDS", help="for the published schedule")
    parser.add_argument("--effort", type=float, default=3, help="of the repair that tries each Saturday")
    arguments = parser.parse_args()
    with throwaway_site("http://localhost"):
        met = [measure(name, arguments.time_limit, arguments.effort) for name in arguments.plants]
    return int(not all(met))


def measure(name: str, seconds: float, effort: float) -> bool:
    from scheduler.services.runs.advice import apply_advice, find_advice, request_advice
    from scheduler.services.runs.solving import solve_now

    plant = load(name, MONDAY)
    run = published(solved(plant, MONDAY, seconds))
    advice = request_advice(plant=plant, user=None)
    began, worked = time.perf_counter(), time.process_time()
    find_advice(advice)
    took, worked = time.perf_counter() - began, time.process_time() - worked
    advice.refresh_from_db()
    print(f"\n{plant}: {run.late_orders} late orders, {run.tardiness_seconds / 3600:,.0f} h in all")
    print(f"Tried {advice.tried} changes in {took:.0f} s ({worked:.0f} s of CPU){verdict(took <= LONGEST_SECONDS)}")
    print(f"The unchanged plant came to {advice.lateness_seconds / 3600:,.0f} h")
    for option in advice.options.all():
        print(f"{option.lateness_saved_seconds / 3600:>10,.1f} h for {option.hours:g} h  {option}", flush=True)

    best, label = max(saturdays(run, effort), default=(0, "none"))
    print(f"{best / 3600:>10,.1f} h: the best single Saturday, {label}")
    if (first := advice.options.first()) is None:
        return took <= LONGEST_SECONDS and best <= 0
    saved = advice.lateness_seconds - solve_now(apply_advice(option=first, user=None).pk).tardiness_seconds
    is_met = saved >= LEAST_SHARE * max(best, first.lateness_saved_seconds)
    print(f"{saved / 3600:>10,.1f} h: the first choice, applied{verdict(is_met)}")
    return is_met and took <= LONGEST_SECONDS


def saturdays(run: Any, effort: float) -> Iterator[tuple[int, str]]:
    """The seconds of lateness that each machine's Saturday saves. Every crew and person comes in for it."""
    from scheduler.services.runs.searches.advising import WARM_UP_EFFORT, improved, trial_of
    from scheduler.services.runs.searches.standing import workbench
    from scheduler.services.runs.stored import stored_problem, stored_result
    from solvers.edits import Overtime, apply

    problem = stored_problem(run).replace(previous=None)
    start = improved(trial_of(None, problem, stored_result(run).operations), WARM_UP_EFFORT, seed=0)
    unchanged = improved(start, effort, seed=99)
    bench = workbench(problem, start.operations)
    machines = set(run.operations.values_list("machine_code", flat=True))
    helpers = [machine.name for machine in problem.machines if machine.name not in machines]
    last = max((order.finish for order in run.orders.filter(late_seconds__gt=0)), default=run.start)
    for day in days(run.start.date(), last.date()):
        for name in sorted(machines):
            if span := usual_shift(run, problem, name, day):
                edited = apply(problem, [Overtime(machines=(name, *helpers), spans=(span,))])
                found = improved(trial_of(None, edited, bench.repair(edited, effort=0).operations), effort, seed=99)
                yield unchanged.lateness_seconds - found.lateness_seconds, f"{name} on {day}"


def days(first: date, last: date) -> Iterator[date]:
    day = first + timedelta(days=(SATURDAY - first.weekday()) % 7)
    while day <= last:
        yield day
        day += timedelta(days=7)


def usual_shift(run: Any, problem: Any, machine: str, saturday: date) -> tuple[int, int] | None:
    """The hours that the machine works on the Wednesday before, three days later."""
    day = 86400 // run.tick_seconds
    midnight = (
        run.grid.ceil(run.start.astimezone(run.zone).replace(hour=0, minute=0))
        + (saturday - run.start.date()).days * day
    )
    clock = problem.clock(machine)
    if clock.worked(midnight, midnight + day) or not (
        spans := clock.working_spans(midnight - 3 * day, midnight - 2 * day)
    ):
        return None
    return spans[0][0] + 3 * day, spans[-1][1] + 3 * day


if __name__ == "__main__":
    sys.exit(main())
