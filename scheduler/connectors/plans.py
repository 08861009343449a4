"""The published schedule, in the ERP's terms."""

from collections import Counter, defaultdict
from datetime import datetime

from scheduler.connectors.erp import PlannedProduction, PlannedWork
from scheduler.connectors.journal import Journal
from scheduler.connectors.machines import Machines
from scheduler.connectors.orders import LinkedOrder
from scheduler.connectors.petrishop import Petrishop, Row
from scheduler.connectors.routes import has_no_time


def orders_with_times(orders: list[LinkedOrder], journal: Journal) -> list[LinkedOrder]:
    """A step that takes no time has not been given one yet, and the dates of its order mean nothing."""
    timed = []
    waiting: Counter[str] = Counter()
    for order in orders:
        steps = zip(order.production.works, order.steps, strict=True)
        names = [step["name"] for work, step in steps if step and not work.finished_at and has_no_time(step)]
        if not names:
            timed.append(order)
            continue
        known = {step["name"] for step in order.job_type["routes"][0]["steps"]}
        owner = f"job type {order.job_type['code']}" if known >= set(names) else f"order {order.row['reference']}"
        waiting[f"Enter times for {', '.join(names)} in {owner}."] += 1
    for request, count in waiting.items():
        journal.notice(f"{request} Until then, the plan leaves out {count} order{'s' * (count > 1)}.")
    return timed


def published_plans(petrishop: Petrishop, orders: list[LinkedOrder], machines: Machines) -> list[PlannedProduction]:
    """For those of the orders that the schedule has."""
    if petrishop.first("publications/") is None:
        return []
    planned = {row["reference"]: row for row in petrishop.rows("schedule/orders/")}
    operations = defaultdict(list)
    for operation in petrishop.rows("schedule/"):
        operations[operation["order"]].append(operation)

    plans = []
    for order in orders:
        production = order.production
        if plan := planned.get(order.row["reference"]):
            plans.append(
                PlannedProduction(
                    production=production,
                    start=datetime.fromisoformat(plan["planned_start"]),
                    finish=datetime.fromisoformat(plan["planned_finish"]),
                    is_late=plan["late_seconds"] > 0,
                    works=_planned_works(order, operations[plan["reference"]], machines),
                )
            )
    return plans


def _planned_works(order: LinkedOrder, operations: list[Row], machines: Machines) -> tuple[PlannedWork, ...]:
    """The ERP has one record for a step, where we may have several lots on several machines."""
    pairs = zip(order.production.works, order.steps, strict=True)
    keys = {(step["number"], step["name"]): work.key for work, step in pairs if step}
    lots_by_step = defaultdict(list)
    for operation in operations:
        lots_by_step[operation["step_number"], operation["step_name"]].append(operation)

    works = []
    for (number, name), lots in sorted(lots_by_step.items()):
        pieces: Counter[str] = Counter()
        for lot in lots:
            pieces[lot["machine"]] += lot["quantity"]
        codes = tuple(code for code, _ in pieces.most_common())
        works.append(
            PlannedWork(
                key=keys.get((number, name)),
                name=name,
                machines=codes,
                work_centre=machines.linked.get(codes[0]),
                start=min(datetime.fromisoformat(lot["start"]) for lot in lots),
                end=max(datetime.fromisoformat(lot["end"]) for lot in lots),
            )
        )
    return tuple(works)
