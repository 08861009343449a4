"""How calm a replan is.

    .venv/bin/python -m benchmarks.replanning demo plant-120.json

It publishes a schedule, and replans it with nothing changed, and calmly and afresh after each of three events. It then
lives through a week twice, with the same new orders each day: once replanning calmly each morning, once afresh. It
exits with 1 if a target is missed.
"""

import argparse
import statistics
import sys
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from random import Random
from typing import Any

from benchmarks.throwaway import throwaway_site
from solvers.formats.files import read_problem

MONDAY = datetime(2026, 3, 2, 5, tzinfo=UTC)  # In the past, so that its work can be reported.
DAY = timedelta(days=1)
MOST_DISTURBED = 0.15
MOST_LOST = 0.05


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("plants", nargs="+", help="demo, or a problem file")
    parser.add_argument("--time-limit", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--days", type=int, default=7)
    arguments = parser.parse_args()
    with throwaway_site("http://localhost"):
        met = [Calm(name, arguments.time_limit).measure(arguments.days) for name in arguments.plants]
    return int(not all(met))


def load(name: str, start: datetime) -> Any:
    from scheduler.demo import machine_shop
    from scheduler.services.records.plants import create_plant

    if name == "demo":
        return machine_shop.build(None, start)
    file = Path(name)
    data = {"code": file.stem, "name": file.stem}
    return create_plant(data=data, problem=read_problem(file.read_bytes(), name=file.name), origin=start, user=None)


def solved(plant: Any, start: datetime | None, seconds: float, **request: Any) -> Any:
    from scheduler.services.runs.queueing import queue_run
    from scheduler.services.runs.solving import solve_now

    run = solve_now(queue_run(plant=plant, user=None, start=start, time_limit=seconds, **request).pk, workers=2)
    if not run.has_schedule:
        sys.exit(f"{plant} got no schedule: {run.error}")
    return run


def published(run: Any) -> Any:
    from scheduler.services.runs.publishing import publish_run

    return publish_run(run=run, user=None).run


def verdict(is_met: bool) -> str:
    return "" if is_met else "  MISSED"


class Calm:
    """Each trial is made in a what-if copy of the plant, and so starts from the same published schedule."""

    def __init__(self, name: str, seconds: float) -> None:
        self.seconds = seconds
        self.plant = load(name, MONDAY)
        self.plan = published(solved(self.plant, MONDAY, seconds))
        self.next_day = list(self.plan.operations.filter(start__lt=MONDAY + DAY))

    def measure(self, days: int) -> bool:
        print(f"\n{self.plant}: {self.plan.order_count} orders, {len(self.next_day)} operations in the next 24 hours")
        print(f"{'':<18}{'Disturbed in 24 h':>20}{'Weighted lateness, min':>32}")
        print(f"{'':<18}{'calm':>10}{'afresh':>10}{'calm':>12}{'afresh':>12}{'lost':>8}")
        events = {"Rush order": self.rush, "Breakdown of 4 h": self.break_down, "Cancelled order": self.cancel}
        met = [self.unchanged(), self.minutes_later(), *(self.after(label, event) for label, event in events.items())]
        calm, afresh = (self.week(days, afresh=afresh) for afresh in (False, True))
        return all([*met, self.row(f"{days} daily replans", calm, afresh)])

    def copy(self) -> Any:
        from scheduler.services.records.plants import copy_plant

        code = f"{self.plant.code}-{self.plant.copies.count()}"
        return copy_plant(plant=self.plant, data={"code": code}, user=None)

    def unchanged(self) -> bool:
        """Not even a start may change."""
        run = solved(self.copy(), MONDAY, self.seconds)
        places = {operation.key: (operation.machine_code, operation.start) for operation in run.operations.all()}
        moved = sum(places.get(old.key) != (old.machine_code, old.start) for old in self.next_day)
        return self.still("Nothing changed", run, moved, "moved at all")

    def minutes_later(self) -> bool:
        """Work whose time has passed unreported pushes other work along, and no more may happen."""
        run = solved(self.copy(), MONDAY + timedelta(minutes=5), self.seconds)
        disturbed = sum(old.key in run.data.disturbed for old in self.next_day)
        return self.still("5 minutes later", run, disturbed, "disturbed")

    def still(self, label: str, run: Any, count: int, verb: str) -> bool:
        gain = 1 - run.objective_value / self.plan.objective_value if self.plan.objective_value else 0
        is_met = not count
        print(f"{label:<18}{count} {verb}, for a gain of {gain:.1%}{verdict(is_met)}")
        return is_met

    def after(self, label: str, event: Callable[[Any], None]) -> bool:
        plant = self.copy()
        event(plant)
        runs = [solved(plant, MONDAY, self.seconds, afresh=afresh) for afresh in (False, True)]
        return self.row(label, *((disturbed_share(run), run.objective_value) for run in runs))

    def row(self, label: str, calm: tuple[float, float], afresh: tuple[float, float]) -> bool:
        """Each pair is the share disturbed and the weighted lateness."""
        lost = (calm[1] - afresh[1]) / max(afresh[1], 1)
        is_met = calm[0] <= MOST_DISTURBED and lost <= MOST_LOST
        print(f"{label:<18}{calm[0]:>10.1%}{afresh[0]:>10.1%}{calm[1]:>12,.0f}{afresh[1]:>12,.0f}{lost:>8.1%}", end="")
        print(verdict(is_met), flush=True)
        return is_met

    def rush(self, plant: Any) -> None:
        """Like the middle order of the list, due in a day, and as important as any."""
        orders = list(plant.orders.exclude(job_type=None))
        weight = max(order.weight for order in orders)
        add_order(plant, "RUSH", orders[len(orders) // 2], due=MONDAY + DAY, weight=weight)

    def break_down(self, plant: Any) -> None:
        """The machine with the most work in the next day, from its first operation on."""
        from scheduler.services.records.downtime import add_downtime

        def work_of(code: str) -> float:
            spans = (span for each in self.next_day if each.machine_code == code for span in each.working_spans)
            return sum((end - start).total_seconds() for start, end in spans)

        code = max(sorted({operation.machine_code for operation in self.next_day}), key=work_of)
        start = min(operation.start for operation in self.next_day if operation.machine_code == code)
        machines = [plant.machines.get(code=code)]
        add_downtime(plant=plant, machines=machines, start=start, end=start + timedelta(hours=4), user=None)

    def cancel(self, plant: Any) -> None:
        """The order with the most operations in the next day."""
        from scheduler.services.records.orders import upsert_orders

        reference = statistics.mode(operation.order_reference for operation in self.next_day)
        upsert_orders(plant=plant, rows=[{"reference": reference, "status": "cancelled"}], user=None)

    def week(self, days: int, *, afresh: bool) -> tuple[float, float]:
        """The floor follows the plan. Gives the mean share disturbed, and the lateness of all orders, done or not."""
        plant = self.copy()
        models = list(self.plant.orders.exclude(job_type=None).exclude(due=None))
        arrivals = max(1, round(len(models) * DAY / (self.plan.end - MONDAY) / 2))
        random = Random(0)
        run = self.plan
        lateness = weighted_lateness(run)
        shares = []
        for day in range(1, days + 1):
            morning = MONDAY + day * DAY
            report_as_planned(plant, run, morning)
            for number, model in enumerate(random.choices(models, k=arrivals)):
                add_order(plant, f"DAY-{day}-{number}", model, due=model.due + day * DAY, weight=model.weight)
            run = published(solved(plant, morning, self.seconds, afresh=afresh))
            lateness |= weighted_lateness(run)
            shares.append(disturbed_share(run))
        return statistics.fmean(shares), sum(lateness.values())


def add_order(plant: Any, reference: str, model: Any, **fields: Any) -> None:
    from scheduler.services.records.orders import upsert_orders

    row = {"reference": reference, "job_type": model.job_type.code, "quantity": model.quantity}
    upsert_orders(plant=plant, rows=[row | {"lot_size": model.lot_size} | fields], user=None)


def disturbed_share(run: Any) -> float:
    """Of the operations that the published schedule had for the run's first 24 hours."""
    next_day = {each.key for each in run.baseline.operations.filter(start__gte=run.start, start__lt=run.start + DAY)}
    return len(next_day.intersection(run.data.disturbed)) / max(len(next_day), 1)


def weighted_lateness(run: Any) -> dict[str, float]:
    return {order.reference: order.weight * order.late_seconds / 60 for order in run.orders.all()}


def report_as_planned(plant: Any, run: Any, until: datetime) -> None:
    from scheduler.services.floor.progress import report_progress

    rows = []
    for operation in run.operations.filter(start__lt=until):
        named = {
            "order": operation.order_reference,
            "lot": operation.lot,
            "step_number": operation.step_number,
            "route": operation.route,
            "machine": operation.machine_code,
            "unit": operation.unit,
        }
        if not operation.running:
            rows.append(named | {"state": "started", "at": operation.start})
        if operation.end <= until:
            rows.append(named | {"state": "done", "at": operation.end})
    if rows:
        report_progress(plant=plant, rows=rows, user=None)


if __name__ == "__main__":
    sys.exit(main())
