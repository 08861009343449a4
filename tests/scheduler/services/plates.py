"""An order P of 50 plates. A plate takes a minute a piece on the saw, then two on the mill."""

from scheduler.services.floor.undo import undo_progress
from tests.factories import (
    at,
    make_job_type,
    make_order,
    make_shop,
    step,
)
from tests.run_factories import make_run


def make_plate_shop():
    plant = make_shop(orders=0)
    make_job_type(plant, "plate", step(saw=(0, 1)), step(mill=(0, 2)))
    make_order(plant, "P", "plate", 50)
    return plant


def planned(plant, start=None):
    """The pieces and working minutes of each operation, by lot and step number."""
    operations = make_run(plant, start=start or at(5)).operations.all()
    return {(op.lot, op.step_number): (op.quantity, (op.end - op.start).total_seconds() / 60) for op in operations}


def at_last_step(plant):
    return {lot: pieces for (lot, number), (pieces, _) in planned(plant).items() if number == 20}


def completion(plant):
    return plant.orders.values_list("completed_quantity", "status").get(reference="P")


def undo(record):
    undo_progress(progress=record, user=None)
