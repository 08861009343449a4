"""A cell with no buffers: a part stays on a machine or in a gripper until the next one is free.

Pump bodies and covers cross the cell in opposite directions, so a careless sequence deadlocks it.
"""

from datetime import datetime

from scheduler.demo.parts import step
from scheduler.models import Objective, Plant, User
from scheduler.services.fields import Row
from scheduler.services.records.job_types import upsert_job_types
from scheduler.services.records.machines import upsert_machines
from scheduler.services.records.orders import upsert_orders
from scheduler.services.records.plants import create_plant

CODE = "robot-cell"

_MACHINES = {
    "ROBOT-1": "Loading robot",
    "ROBOT-2": "Transfer robot",
    "LATHE": "Lathe",
    "MILL-A": "Machining centre A",
    "MILL-B": "Machining centre B",
    "WASH": "Washer",
}


def _carry(name: str, robot: str) -> Row:
    return step(name, (robot, 1, 0))


def _mill(minutes: int) -> Row:
    return step("Mill", ("MILL-A", minutes, 0), ("MILL-B", minutes + 2, 0))


_ROUTES = {
    ("BODY", "Pump body"): [
        _carry("Load", "ROBOT-1"),
        step("Turn", ("LATHE", 7, 0)),
        _carry("Transfer", "ROBOT-2"),
        _mill(12),
        _carry("Unload", "ROBOT-2"),
    ],
    ("COVER", "Pump cover"): [
        _carry("Load", "ROBOT-2"),
        _mill(8),
        _carry("Transfer", "ROBOT-2"),
        step("Turn", ("LATHE", 4, 0)),
        _carry("Unload", "ROBOT-1"),
    ],
    ("IMPELLER", "Impeller"): [
        _carry("Load", "ROBOT-1"),
        _mill(10),
        _carry("Transfer", "ROBOT-1"),
        step("Wash", ("WASH", 6, 0)),
    ],
}
_QUANTITIES = {"BODY": 5, "COVER": 5, "IMPELLER": 4}


def build(user: User | None, now: datetime) -> Plant:
    data = {"code": CODE, "name": "Robot cell", "time_zone": "Europe/Berlin", "objective": Objective.MAKESPAN}
    plant = create_plant(data=data, user=user)
    machines = [{"code": code, "name": name, "blocking": True} for code, name in _MACHINES.items()]
    job_types = [
        {"code": code, "name": name, "lot_size": 1, "routes": [{"steps": steps}]}
        for (code, name), steps in _ROUTES.items()
    ]
    orders = [
        {"reference": f"PO-{now.year}-{number}", "job_type": code, "quantity": quantity}
        for number, (code, quantity) in enumerate(_QUANTITIES.items(), 101)
    ]
    upsert_machines(plant=plant, rows=machines, user=user)
    upsert_job_types(plant=plant, rows=job_types, user=user)
    upsert_orders(plant=plant, rows=orders, user=user)
    return plant
