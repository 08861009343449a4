"""Small plants for tests, made through the same services as real ones. Durations are in minutes."""

from datetime import timedelta
from decimal import Decimal
from itertools import count

from scheduler.models import Plant, Role, User
from scheduler.services.access.users import save_user
from scheduler.services.floor.pins import pin_operation
from scheduler.services.floor.progress import report_progress
from scheduler.services.records.calendars import CALENDARS
from scheduler.services.records.items import DELIVERIES, ITEMS
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.machines import MACHINES, upsert_machines
from scheduler.services.records.orders import ORDERS, upsert_orders
from scheduler.services.records.people import PEOPLE
from tests.run_factories import MONDAY

PASSWORD = "a password for tests"

_numbers = count(1)


def make_user(role=Role.PLANNER, username=None):
    return User.objects.create_user(username or f"{role}-{next(_numbers)}", password=PASSWORD, role=role)


def limited_user(role, *plants):
    user = make_user(role)
    return save_user(account=user, username=user.username, role=role, plants=plants)


def make_plant(code=None, **fields):
    code = code or f"plant-{next(_numbers)}"
    return Plant.objects.create(code=code, **{"name": code.title(), "spread": 0, **fields})


def step(*needs, wait=0, pausable=True, **machines):
    """`step(saw=5)` takes 5 minutes a lot, `step(saw=(5, 0.5))` half a minute more a piece. Keywords are options."""
    both = {machine: time if isinstance(time, tuple) else (time, 0) for machine, time in machines.items()}
    options = [
        {"machine": machine, "duration_seconds": lot * 60, "per_piece_seconds": piece * 60}
        for machine, (lot, piece) in both.items()
    ]
    return {"options": options, "needs": list(needs), "wait_seconds": wait * 60, "pausable": pausable}


def make_calendar(plant, code="days", start="08:00", end="16:00", weekdays=range(5), **fields):
    shifts = [{"weekday": weekday, "start": start, "end": end} for weekday in weekdays]
    return CALENDARS.save(plant, {"code": code, "shifts": shifts, **fields}, user=None)


def make_machine(plant, code, **fields):
    return MACHINES.save(plant, {"code": code, **fields}, user=None)


def change_machine(plant, code, /, **fields):
    return MACHINES.save(plant, fields, record=plant.machines.get(code=code), user=None)


def make_job_type(plant, code, *steps, **fields):
    return JOB_TYPES.save(plant, {"code": code, "routes": [{"steps": list(steps)}], **fields}, user=None)


def make_order(plant, reference=None, job_type="bracket", quantity=1, **fields):
    data = {"reference": reference or f"MO-{next(_numbers)}", "job_type": job_type, "quantity": quantity, **fields}
    return ORDERS.save(plant, data, user=None)


def make_item(plant, code, stock=0, **fields):
    return ITEMS.save(plant, {"code": code, "stock": stock, **fields}, user=None)


def make_delivery(plant, reference, item, quantity, at=MONDAY, **fields):
    data = {"reference": reference, "item": item, "quantity": quantity, "at": at, **fields}
    return DELIVERIES.save(plant, data, user=None)


def make_person(plant, code, *skills, **fields):
    return PEOPLE.save(plant, {"code": code, "skills": list(skills), **fields}, user=None)


def takes(**per_piece):
    """`step(bench=5) | takes(bearing=2)` takes two bearings for each piece."""
    return {"components": [{"item": item, "per_piece": amount} for item, amount in per_piece.items()]}


def make_shop(code=None, orders=2, **fields):
    """A `bracket` takes 10 minutes on the `saw`, then 30 on the `mill`. Orders are SO-1, SO-2, … of one piece."""
    plant = make_plant(code, **fields)
    upsert_machines(plant=plant, rows=[{"code": "saw"}, {"code": "mill"}], user=None)
    make_job_type(plant, "bracket", step(saw=10), step(mill=30))
    rows = [{"reference": f"SO-{number}", "job_type": "bracket", "quantity": 1} for number in range(1, orders + 1)]
    upsert_orders(plant=plant, rows=rows, user=None)
    return plant


def at(hour=0, minute=0, day=0):
    """A time on MONDAY, or `day` days later."""
    return MONDAY + timedelta(days=day, hours=hour, minutes=minute)


def report(plant, order, step_number, state, when=MONDAY, user=None, **fields):
    row = {"order": order, "step_number": step_number, "state": state, "at": when, **fields}
    return report_progress(plant=plant, rows=[row], user=user)[0]


def pin(plant, order, step_number, **fields):
    return pin_operation(plant=plant, data={"order": order, "step_number": step_number, **fields}, user=None)


def change_order(plant, reference, **fields):
    upsert_orders(plant=plant, rows=[{"reference": reference, **fields}], user=None)
    return plant.orders.get(reference=reference)


def make_plant_with_every_rule(code=None):
    """Two orders of a `gear` that is cut with a setter, hardened in an oven and sent out, and a one-off."""
    plant = make_plant(code, setup_weight=Decimal("2.5"))
    evening = {"day": "2027-03-01", "start": "16:00", "end": "20:00", "reason": "Rush"}
    make_calendar(plant, overtime=[evening])
    machines = [
        {"code": "saw", "calendar": "days", "overtime": [evening | {"day": "2027-03-03", "replaces_shifts": True}]},
        {"code": "setter", "calendar": "days"},
        {"code": "fitters", "capacity": 2},
        {"code": "bench"},
        {"code": "oven", "batch_size": 20.5},
        {"code": "plater", "calendar": "days", "subcontractor": True},
    ]
    upsert_machines(plant=plant, rows=machines, user=None)
    steps = [
        step({"machine": "setter", "during": "setup"}, saw=(10, 2)) | {"max_wait_seconds": 7200},
        step(oven=60),
        step({"machine": "fitters", "share": 0.25}, bench=5) | {"after": []},
        {"options": [{"machine": "plater", "working_days": 2}], "after": [20, 30]},
    ]
    make_job_type(plant, "gear", *steps, unit="kg", lot_size=7.5)
    material = {"step_number": 30, "at": at(day=1), "name": "Castings"}
    make_order(plant, "SO-1", "gear", 12.5, due=at(day=2), materials=[material])
    make_order(plant, "SO-2", "gear", 5, due=at(day=9), family="brass", early_weight=0.5)
    make_order(
        plant, "SO-3", None, 3, unit="m", routes=[{"steps": [step({"machine": "fitters", "share": 2}, bench=9)]}]
    )
    return plant
