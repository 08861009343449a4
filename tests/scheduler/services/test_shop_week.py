"""A shop's week, played at random. After each event, every piece of every order is done, scrapped or planned, once.

`Week` keeps its own account of what has really happened, and tells Petrishop only what a floor and an ERP would.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import timedelta
from random import Random
from typing import NamedTuple

import pytest

from scheduler.errors import Conflict
from scheduler.instants import TickGrid
from scheduler.models import Progress
from scheduler.services.floor.progress import report_progress
from scheduler.services.floor.undo import undo_progress
from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.job_types import upsert_job_types
from scheduler.services.records.machines import upsert_machines
from scheduler.services.records.moving_over import move_over
from scheduler.services.runs.loading import load_plant
from scheduler.services.runs.publishing import publish_run
from scheduler.translation.from_result.schedule import to_schedule
from scheduler.translation.to_problem.problem import to_problem
from solvers.service import Options, solve
from tests.factories import MONDAY, change_order, make_calendar, make_order, make_plant, make_run, step

pytestmark = pytest.mark.django_db

STEPS = ["saw", "mill", "drill"]  # Each is named after its machine.
EVENTS = 45


class Count(NamedTuple):
    state: str
    good: int = 0
    scrap: int = 0


@dataclass
class Lot:
    began_with: int
    counts: dict = field(default_factory=dict)  # For each step, what has been reported of it, the latest last.
    unreported: bool = False  # It is complete and the ERP knows, but the floor has yet to say so.

    def latest(self, name):
        return self.counts[name][-1] if name in self.counts else Count("waiting")

    @property
    def pieces(self):
        return self.began_with - sum(self.latest(name).scrap for name in STEPS)

    @property
    def is_complete(self):
        return self.unreported or not self.pieces or self.latest(STEPS[-1]).state == "done"

    def good_at(self, name):
        return self.pieces if self.unreported and self.latest(name).state != "done" else self.latest(name).good


@dataclass
class Order:
    quantity: int
    opening: int
    closes_short: bool = False
    lots: dict = field(default_factory=dict)

    @property
    def completed(self):
        return self.opening + sum(lot.pieces for lot in self.lots.values() if lot.is_complete)

    def has_done(self, number, name):
        """Such a step is still in the plan while the lot blocks its machine."""
        return number in self.lots and self.lots[number].latest(name).state == "done"

    def scrap_at(self, names):
        return sum(lot.latest(name).scrap for lot in self.lots.values() for name in names)


class Week:
    def __init__(self, seed):
        self.random = Random(seed)
        self.now = MONDAY
        self.orders = {}
        self.plan = []
        self.plant = make_plant()
        make_calendar(self.plant)
        machines = [{"code": name, "capacity": 30, "calendar": "days"} for name in STEPS]
        machines[0]["blocking"] = seed % 2 == 1
        upsert_machines(plant=self.plant, rows=machines, user=None)
        self.edit_routing()
        self.add_order()

    def play(self):
        weights = {
            self.work: 14,
            self.undo: 3,
            self.book: 2,
            self.book_before_the_floor: 2,
            self.report_late: 1,
            self.change_quantity: 1,
            self.choose_shortfall: 1,
            self.add_order: 0.5,
            self.edit_routing: 1,
            self.move_over: 1,
            self.break_down: 0.5,
            self.publish: 1,
        }
        for _ in range(EVENTS):
            self.check()
            self.now += timedelta(days=7) / EVENTS
            self.reference, self.order = self.random.choice(list(self.orders.items()))
            self.random.choices(list(weights), list(weights.values()))[0]()
        self.check()

    def check(self):
        grid = TickGrid.starting(self.now, 60)
        translation = to_problem(load_plant(self.plant), grid, max_operations=10_000)
        result = solve(translation.problem, Options(solver="dispatch", workers=1))
        self.plan = to_schedule(translation.problem, result, translation.context, grid).operations
        planned = defaultdict(Counter)
        for operation in self.plan:
            planned[operation["order_reference"]][operation["step_name"]] += operation["quantity"]

        stored = {order.reference: order for order in self.plant.orders.all()}
        for reference, order in self.orders.items():
            assert stored[reference].completed_quantity == order.completed
            if order.completed >= order.quantity:
                assert not planned[reference]
                continue
            wanted = order.quantity - (order.scrap_at(STEPS) if order.closes_short else 0)
            needed = max(wanted, order.opening + sum(lot.pieces for lot in order.lots.values()))
            for place, name in enumerate(STEPS):
                good = order.opening + sum(lot.good_at(name) for lot in order.lots.values())
                assert good + planned[reference][name] == needed + order.scrap_at(STEPS[place + 1 :]), name

    # The floor

    def work(self):
        """The next step of some lot starts, counts, pauses or ends."""
        rows = [row for row in self.plan if row["order_reference"] == self.reference]
        waiting = [row for row in rows if not self.order.has_done(row["lot"], row["step_name"])]
        if not waiting:
            return
        number = self.random.choice(waiting)["lot"]
        operation = min((row for row in waiting if row["lot"] == number), key=lambda row: row["step"])
        lot = self.order.lots.setdefault(number, Lot(operation["quantity"]))
        name = operation["step_name"]
        before = lot.latest(name)
        left = lot.pieces - before.good
        scrap = self.random.choice([0, 0, 0, 0, min(1, left), self.random.randint(0, left)])
        state = self.random.choice(["started", "paused", "done", "done", "done"]) if scrap < lot.pieces else "done"
        good = left - scrap if state == "done" else self.random.randint(0, left - scrap)
        count = Count(state, before.good + good, before.scrap + scrap)
        if count != before:
            lot.counts.setdefault(name, []).append(count)

        row = {"lot": number, "step_number": operation["step_number"], "state": state, "scrap_quantity": count.scrap}
        if state != "done" or self.random.random() < 0.5:
            row["good_quantity"] = count.good
        self.send(*[row] * self.random.choice([1, 1, 2]))

    def undo(self):
        lots = [(number, lot) for number, lot in self.order.lots.items() if not lot.unreported]
        if not lots or any(lot.unreported for lot in self.order.lots.values()):
            return
        number, lot = self.random.choice(lots)
        reports = Progress.objects.filter(order__plant=self.plant, order__reference=self.reference, lot=number)
        try:
            undo_progress(progress=reports.order_by("step_number").last(), user=None)
        except Conflict:
            assert lot.is_complete  # On a route that has changed since.
            return
        was_complete = lot.is_complete
        name = list(lot.counts)[-1]
        lot.counts[name].pop()
        if not lot.counts[name]:
            del lot.counts[name]
        if not lot.counts:
            del self.order.lots[number]
        if was_complete:  # A booking outlasts the undo, so the ERP takes its own back too.
            change_order(self.plant, self.reference, completed_quantity=self.order.opening)

    def report_late(self):
        for number, lot in self.order.lots.items():
            if lot.unreported:
                for name in STEPS:
                    if lot.latest(name).state != "done":
                        count = Count("done", lot.pieces, lot.latest(name).scrap)
                        lot.counts.setdefault(name, []).append(count)
                lot.unreported = False
                order = self.plant.orders.get(reference=self.reference)
                route = order.routes.first() or order.job_type.routes.get()
                self.send({"lot": number, "step_number": route.steps.last().number, "state": "done"})

    def send(self, *rows):
        report_progress(
            plant=self.plant, rows=[{"order": self.reference, "at": self.now} | row for row in rows], user=None
        )

    # The ERP

    def add_order(self):
        reference = f"SO-{len(self.orders)}"
        quantity = self.random.randint(6, 20)
        opening = self.random.choice([0, 0, 3])
        size = self.random.choice([None, 4, 7])
        make_order(self.plant, reference, "part", quantity, lot_size=size, completed_quantity=opening)
        self.orders[reference] = Order(quantity, opening)

    def book(self):
        change_order(self.plant, self.reference, completed_quantity=self.order.completed)

    def book_before_the_floor(self):
        """Only where one lot is under way can Petrishop tell which it is."""
        under_way = [lot for lot in self.order.lots.values() if lot.unreported or not lot.is_complete]
        if len(under_way) == 1:
            under_way[0].unreported = True
            self.book()

    def change_quantity(self):
        self.order.quantity = max(self.order.opening + 1, self.order.quantity + self.random.randint(-5, 8))
        change_order(self.plant, self.reference, quantity=self.order.quantity)

    # The planner

    def choose_shortfall(self):
        self.order.closes_short = not self.order.closes_short
        change_order(self.plant, self.reference, shortfall="close_short" if self.order.closes_short else "make_up")

    def edit_routing(self):
        numbers = self.random.choice([(10, 20, 30), (1, 2, 3), (5, 10, 20), (20, 30, 40)])
        steps = [
            step(wait=self.random.choice([0, 60]), **{name: (self.random.randint(0, 20), self.random.randint(1, 9))})
            | {"number": number, "name": name}
            for name, number in zip(STEPS, numbers, strict=True)
        ]
        upsert_job_types(plant=self.plant, rows=[{"code": "part", "routes": [{"steps": steps}]}], user=None)

    def move_over(self):
        move_over(plant=self.plant, order=self.plant.orders.get(reference=self.reference), data={}, user=None)

    def break_down(self):
        machine = self.plant.machines.get(code=self.random.choice(STEPS))
        add_downtime(plant=self.plant, machines=[machine], start=self.now, end=self.now + timedelta(hours=4), user=None)

    def publish(self):
        publish_run(run=make_run(self.plant, start=self.now), user=None)


@pytest.mark.parametrize("seed", range(4))
def test_every_piece_is_done_scrapped_or_planned_once(seed):
    Week(seed).play()
