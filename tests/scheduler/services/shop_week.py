"""A shop's week, played at random.

`Week` keeps its own account of what has really happened, and tells Petrishop only what a floor, an ERP and a planner
would. A part is sawn, and then milled and drilled in either order. The account knows a step by its name.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from random import Random
from typing import NamedTuple

from scheduler.models import Progress
from scheduler.services.floor.people import report_sick
from scheduler.services.floor.progress import report_progress
from scheduler.services.floor.undo import undo_progress
from scheduler.services.lots.orders import load_lots
from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.items import DELIVERIES, ITEMS
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.moving_over import move_over
from scheduler.services.records.orders import ORDERS
from scheduler.services.records.rework import add_rework
from tests.factories import make_calendar, make_delivery, make_item, make_order, make_person, make_plant, step

STEPS = ["saw", "mill", "drill"]
STEEL_A_PIECE = 2
STEEL_A_LOT = 1


class Count(NamedTuple):
    state: str
    good: int = 0
    scrap: int = 0
    at: datetime | None = None


@dataclass
class Lot:
    began_with: int
    allowance: int = 0  # Added for the saw's planned scrap.
    steel_a_lot: int = STEEL_A_LOT
    counts: dict = field(default_factory=dict)  # For each step, in the order of their starts: its reports.
    to_undo: list = field(default_factory=list)  # The step of each report that can be taken back, the latest last.
    rework: dict = field(default_factory=dict)  # The pieces for each repeated step.
    unreported: bool = False  # It is complete and the ERP knows, but the floor has yet to say so.

    def latest(self, name):
        return self.counts[name][-1] if name in self.counts else Count("waiting")

    def is_done(self, name):
        return self.latest(name).state == "done"

    @property
    def scrap(self):
        return sum(self.latest(name).scrap for name in self.counts)

    @property
    def pieces(self):
        return self.began_with - self.scrap

    @property
    def good(self):
        return self.pieces if self.is_done("saw") else min(self.pieces, self.began_with - self.allowance)

    @property
    def is_complete(self):
        return self.unreported or not self.pieces or all(map(self.is_done, [*STEPS, *self.rework]))

    @property
    def is_on_a_machine(self):
        return any(not self.is_done(name) for name in self.counts)

    def to_treat(self, name):
        if name in self.rework:
            return min(self.rework[name], self.pieces)
        later = list(self.counts)[list(self.counts).index(name) + 1 :] if name in self.counts else []
        coming = self.pieces if name == "saw" else self.good
        return max(0, coming + sum(self.latest(other).scrap for other in later) - self.latest(name).good)


@dataclass
class Order:
    pk: int
    quantity: int
    opening: int
    closes_short: bool = False
    lots: dict = field(default_factory=dict)

    @property
    def completed(self):
        return self.opening + sum(lot.pieces for lot in self.lots.values() if lot.is_complete)

    @property
    def under_way(self):
        return {number: lot for number, lot in self.lots.items() if not lot.is_complete}


class Week:
    """`rules` may hold blocking, stock, people, overlap and scrap."""

    def __init__(self, seed, rules, now):
        self.random = Random(seed)
        self.rules = rules
        self.now = now
        self.orders = []
        self.plan = defaultdict(dict)  # By order id and lot number: its operations, in the order of its route.
        self.renames = 0
        self.plant = make_plant("works")
        make_calendar(self.plant)
        self.machines = {
            name: MACHINES.save(self.plant, {"code": name, "capacity": 30, "calendar": "days"} | extra, None)
            for name, extra in zip(STEPS, [{"blocking": "blocking" in rules}, {}, {}], strict=True)
        }
        for code, skills in {"AB": ["milling"], "CD": ["milling", "drilling"], "EF": ["drilling"]}.items():
            if "people" in rules:
                make_person(self.plant, code, *skills, calendar="days")
        self.counted = {"steel": (now, 40), "part": (now, 0)}
        self.received = []
        if "stock" in rules:
            self.items = {name: make_item(self.plant, name, stock) for name, (_, stock) in self.counted.items()}
            ITEMS.save(self.plant, {"lead_time_days": 1}, None, self.items["steel"])
        self.job_type = None
        self.sequence = list(STEPS)
        self.edit_routing()
        self.add_order()

    def events(self):
        """Each with its weight."""
        has_stock = "stock" in self.rules
        return {
            self.work: 18,
            self.undo: 3,
            self.enter_rework: 2,
            self.book: 1,
            self.book_before_the_floor: 0 if has_stock else 2,
            self.report_late: 1,
            self.change_quantity: 1.5,
            self.choose_shortfall: 1,
            self.add_order: 1,
            self.edit_routing: 1,
            self.swap_steps: 1.5,
            self.move_over: 2,
            self.rename: 1.5,
            self.break_down: 0.5,
            self.count_stock: 2 * has_stock,
            self.receive: has_stock,
            self.call_in_sick: "people" in self.rules,
        }

    def play_one(self):
        self.order = self.random.choice(self.orders)
        events = self.events()
        [event] = self.random.choices(list(events), list(events.values()))
        event()
        return event.__name__

    def stock_levels(self):
        moves = [("steel", at, quantity) for at, quantity in self.received]
        for lot in (lot for order in self.orders for lot in order.lots.values()):
            moves.append(("steel", lot.counts["saw"][0].at, -lot.steel_a_lot - STEEL_A_PIECE * lot.began_with))
            if lot.is_complete:
                moves.append(("part", max(lot.latest(name).at for name in lot.counts), lot.pieces))
        return {
            name: stock + sum(quantity for item, at, quantity in moves if item == name and at > counted_at)
            for name, (counted_at, stock) in self.counted.items()
        }

    @property
    def stored(self):
        return self.plant.orders.get(pk=self.order.pk)

    def change(self, **fields):
        ORDERS.upsert(self.plant, [{"reference": self.stored.reference, **fields}], None, False)

    # The floor

    def work(self):
        """A step of some lot starts, counts, pauses or ends. It may begin on the first pieces of the one before."""
        if not self.plan[self.order.pk]:
            return
        number, operations = self.random.choice(list(self.plan[self.order.pk].items()))
        pieces = [operation["quantity"] for operation in operations]
        lot = self.order.lots.get(number) or Lot(pieces[0], allowance=pieces[0] - pieces[-1])
        names = [operation["step_name"] for operation in operations]
        arrived = None
        place = 0
        if len(names) > 1 and not lot.rework and self.random.random() < (0.5 if "overlap" in self.rules else 0.1):
            arrived = lot.latest(names[0]).good
            place = int(arrived > lot.latest(names[1]).good + lot.latest(names[1]).scrap)
        name = names[place]
        before = lot.latest(name)
        left = lot.to_treat(name) if name == "saw" or lot.is_done("saw") else lot.pieces - before.good
        left = min(left, arrived - before.good - before.scrap) if place else left
        scrap = self.random.choice([0, 0, 0, 0, min(1, left), self.random.randint(0, left)])
        state = self.random.choice(["started", "paused"] if place else ["started", "started", "paused", *["done"] * 3])
        if scrap == lot.pieces or name in lot.rework:
            state = "done"
        good = left - scrap if state == "done" else self.random.randint(0, left - scrap)
        count = Count(state, before.good + good, before.scrap + scrap, self.now)
        if count[:3] != before[:3]:
            lot.counts.setdefault(name, []).append(count)
            lot.to_undo.append(name)
        self.order.lots[number] = lot

        row = {"lot": number, "step_number": operations[place]["step_number"], "state": state}
        if state != "done" or self.random.random() < 0.5:
            row["good_quantity"] = count.good
        self.send(*[row | {"scrap_quantity": count.scrap}] * self.random.choice([1, 1, 2]))

    def undo(self):
        lots = [(number, lot) for number, lot in self.order.lots.items() if lot.to_undo]
        if not lots or any(lot.unreported for lot in self.order.lots.values()):
            return
        number, lot = self.random.choice(lots)
        was_complete = lot.is_complete
        name = lot.to_undo.pop()
        reports = Progress.objects.filter(order=self.order.pk, lot=number)
        undo_progress(progress=reports.get(step_key=self.steps_of(number)[name].key), user=None)
        lot.counts[name].pop()
        if not lot.counts[name]:
            del lot.counts[name]
        if not lot.counts:
            del self.order.lots[number]
        if was_complete:  # A booking outlasts the undo, so the ERP takes its own back too.
            self.change(completed_quantity=self.order.opening)

    def report_late(self):
        for number, lot in self.order.lots.items():
            if lot.unreported:
                steps = self.steps_of(number)
                left = [name for name in steps if not lot.is_done(name)]
                self.send(*({"lot": number, "step_number": steps[name].number, "state": "done"} for name in left))
                for name in left:
                    count = Count("done", lot.pieces, lot.latest(name).scrap, self.now)
                    lot.counts.setdefault(name, []).append(count)
                lot.unreported = False
                lot.to_undo.clear()

    def call_in_sick(self):
        report_sick(person=self.random.choice(list(self.plant.people.all())), user=None)

    def steps_of(self, number):
        lot = load_lots([self.stored])[self.order.pk].begun[number]
        return {each.name: each for each in lot.steps.values()}

    def send(self, *rows):
        reference = self.stored.reference
        report_progress(plant=self.plant, rows=[{"order": reference} | row for row in rows], user=None)

    # The ERP

    def add_order(self):
        quantity = self.random.randint(6, 20)
        opening = self.random.choice([0, 0, 3])
        fields = {"lot_size": self.random.choice([None, 4, 7]), "to_stock": "stock" in self.rules}
        fields["due"] = self.now + timedelta(days=self.random.randint(0, 4))
        order = make_order(self.plant, None, self.job_type.code, quantity, completed_quantity=opening, **fields)
        self.orders.append(Order(order.pk, quantity, opening))

    def book(self):
        self.change(completed_quantity=self.order.completed)

    def book_before_the_floor(self):
        """Only where one lot is under way can Petrishop tell which it is."""
        under_way = [lot for lot in self.order.lots.values() if lot.unreported or not lot.is_complete]
        if len(under_way) == 1 and under_way[0].good == under_way[0].pieces:
            under_way[0].unreported = True
            self.book()

    def change_quantity(self):
        least = self.order.opening + 1
        if "scrap" in self.rules or any(lot.unreported for lot in self.order.lots.values()):
            least = self.order.quantity
        self.order.quantity = max(least, self.order.quantity + self.random.randint(-8, 8))
        self.change(quantity=self.order.quantity)
        self.follow_division()

    def follow_division(self):
        """Pieces that are no longer wanted leave their lot, with the steps that they have passed."""
        began_with = dict(self.stored.progress.values_list("lot", "quantity"))
        for number, lot in list(self.order.lots.items()):
            if leaving := lot.began_with - began_with[number]:
                lot.began_with -= leaving
                lot.to_undo.clear()
                spare = Lot(leaving, steel_a_lot=0)
                for name in filter(lot.is_done, lot.counts):
                    first, last = lot.counts[name][0], lot.latest(name)
                    lot.counts[name] = [first, last._replace(good=last.good - leaving)]
                    spare.counts[name] = [first, last._replace(good=leaving, scrap=0)]
                if spare.counts:
                    [new] = began_with.keys() - self.order.lots.keys()
                    self.order.lots[new] = spare

    def count_stock(self):
        """The figure is up to a day old when it arrives."""
        name = self.random.choice(list(self.counted))
        at = self.now - timedelta(minutes=self.random.randint(1, 1440))
        if at > self.counted[name][0]:
            self.counted[name] = at, self.random.randint(0, 60)
            item = self.plant.items.get(pk=self.items[name].pk)
            ITEMS.upsert(
                self.plant, [{"code": item.code, "stock": self.counted[name][1], "counted_at": at}], None, False
            )

    def receive(self):
        self.received.append((self.now, 25))
        delivery = make_delivery(self.plant, f"PO-{len(self.received)}", "steel", 25, self.now + timedelta(days=2))
        DELIVERIES.save(self.plant, {"received": True}, None, delivery)

    # The planner

    def choose_shortfall(self):
        self.order.closes_short = not self.order.closes_short
        self.change(shortfall="close_short" if self.order.closes_short else "make_up")

    def edit_routing(self):
        numbers = self.random.choice([(10, 20, 30), (1, 2, 3), (5, 10, 20), (20, 30, 40)])
        steps = {}
        for name, number in zip(self.sequence, numbers, strict=True):
            times = {self.machines[name].code: (self.random.randint(0, 20), self.random.randint(1, 9))}
            steps[name] = step(wait=self.random.choice([0, 60]), **times) | {"number": number, "name": name}
        if "stock" in self.rules:
            steps["saw"]["components"] = [{"item": "steel", "per_piece": STEEL_A_PIECE, "per_lot": STEEL_A_LOT}]
        if "people" in self.rules:
            steps["mill"]["needs"] = [{"skill": "milling"}]
            steps["drill"]["needs"] = [{"skill": "drilling", "share": 0.5}]
        if "overlap" in self.rules:
            steps["saw"]["send_ahead"] = 2
        if "scrap" in self.rules:
            steps["saw"]["planned_scrap"] = 0.2
        row = {"routes": [{"steps": list(steps.values())}]} | ({} if self.job_type else {"code": "part"})
        self.job_type = JOB_TYPES.save(self.plant, row, None, self.job_type)
        self.forget_finished_lots()

    def swap_steps(self):
        self.sequence[1:] = reversed(self.sequence[1:])
        self.edit_routing()

    def move_over(self):
        move_over(plant=self.plant, order=self.stored, data={}, user=None)
        self.forget_finished_lots()

    def forget_finished_lots(self):
        """They cannot always be opened again, on a route that has changed."""
        for lot in (lot for order in self.orders for lot in order.lots.values()):
            if lot.is_complete or lot.rework:
                lot.to_undo.clear()

    def enter_rework(self):
        lots = [(number, lot) for number, lot in self.order.under_way.items() if not lot.is_on_a_machine]
        lots = [(number, lot) for number, lot in lots if not lot.rework and number in self.plan[self.order.pk]]
        if lots:
            number, lot = self.random.choice(lots)
            name = self.random.choice(list(lot.counts))
            quantity = lot.rework[f"Rework: {name}"] = self.random.randint(1, min(3, lot.pieces))
            lot.to_undo.clear()
            data = {"lot": number, "quantity": quantity, "step_numbers": [self.steps_of(number)[name].number]}
            add_rework(plant=self.plant, order=self.stored, data=data, user=None)

    def rename(self):
        self.renames += 1
        name = self.random.choice([*STEPS, "order", "job type"])
        if name == "order":
            ORDERS.save(self.plant, {"reference": f"WH/{self.renames}"}, None, self.stored)
        elif name == "job type":
            self.job_type = JOB_TYPES.save(self.plant, {"code": f"part {self.renames}"}, None, self.job_type)
        else:
            self.machines[name] = MACHINES.save(
                self.plant, {"code": f"{name} {self.renames}"}, None, self.machines[name]
            )

    def break_down(self):
        machine = self.machines[self.random.choice(STEPS)]
        add_downtime(plant=self.plant, machines=[machine], start=self.now, end=self.now + timedelta(hours=4), user=None)
