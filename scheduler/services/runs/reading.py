"""Reading a plant and its published schedule as they are at one instant, while others go on writing."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from django.db import connection, transaction

from scheduler.errors import Stale
from scheduler.models import Plant, Run, RunKind, User
from scheduler.models.packed import UnixSeconds
from scheduler.models.runs import published_run
from scheduler.models.schedules import RunMove
from scheduler.services.access.reach import reaches
from scheduler.services.audit import writing
from scheduler.services.runs.staleness import moves_in_force
from scheduler.translation.snapshots import Pin, Planned
from solvers.collector import collector_paused


@contextmanager
def reading(plant: Plant) -> Iterator[Plant]:
    """One snapshot of the database. Yields the plant as it is in there.

    A transaction that has already begun cannot take a snapshot, so within one the plant's lock keeps it still.
    """
    if connection.in_atomic_block:
        with writing(plant) as current:
            yield current
        return
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        if (found := Plant.objects.filter(pk=plant.pk).first()) is None:
            raise Stale(f"The plant {plant.code} has been deleted.")
        yield found


def schedule_to_revise(plant: Plant, user: User | None) -> Run | None:
    """The published one. A what-if copy that has none revises its original's, so that only the what-if shows.

    The new run holds that schedule, so its user must reach the original too.
    """
    run = published_run(plant)
    if run is None and plant.original and (user is None or reaches(user=user, code=plant.original.code)):
        return published_run(plant.original)
    return run


def with_accepted_quotes(published: Run) -> Run:
    """The draft of the quote that was last accepted against this schedule, which also holds those before it.

    Replans and further quotes go on from there, so the quoted schedule is kept even if nobody publishes that draft.
    """
    drafts = Run.objects.filter(baseline=published, kind=RunKind.QUOTE, status__in=["optimal", "feasible"])
    return drafts.filter(plant=published.plant_id).first() or published


@collector_paused()
def plan_of(run: Run, plant: Plant) -> list[Planned]:
    """A run's operations by this plant's ids, in the order of their starts."""
    times = map(UnixSeconds, ("start", "end", "leave"))
    columns: tuple[Any, ...] = ("order", "lot", "route", "step_key", "machine", "unit", *times, "order_reference")
    rows = run.operations
    began_it = {
        pk: [one["person_id"] for one in people if one["start"] == people[0]["start"]]
        for pk, people in rows.filter(people__isnull=False).values_list("pk", "people").order_by()
    }
    found = rows.values_list("pk", "turn_lag_seconds", *columns)
    plan = [Planned._make((*row[2:], began_it.get(row[0], ()), row[1])) for row in found]
    if run.plant_id == plant.pk:
        return plan
    orders, machines = _twins(run, plant)
    return [
        row._replace(order_id=orders.get(row.order_id), machine_id=machines.get(row.machine_id), people=())
        for row in plan
    ]


def dates_of(run: Run, plant: Plant) -> Sequence[tuple[int | None, datetime | None, float]]:
    """The id, due date and weight that a run had for each order, by this plant's ids."""
    dates = list(run.orders.values_list("order", "due", "weight"))
    if run.plant_id == plant.pk:
        return dates
    orders, _ = _twins(run, plant)
    return [(orders.get(order), due, weight) for order, due, weight in dates]


def moves_of(run: Run, plant: Plant) -> list[RunMove]:
    """Unsaved copies of the moves that a run holds, by this plant's ids and with today's labels."""
    moves = list(moves_in_force(run))
    orders, machines = _twins(run, plant) if moves and run.plant_id != plant.pk else (None, None)
    for move in moves:
        move.pk = None
        if orders is not None and machines is not None:
            move.order_id, move.machine_id = orders.get(move.order_id), machines.get(move.machine_id)
    return [move for move in moves if move.order_id and move.machine_id]


def as_pins(moves: list[RunMove]) -> list[Pin]:
    return [
        Pin(0, move.order_id, move.lot, move.step_key, route=move.route, machine_id=move.machine_id, start=move.start)
        for move in moves
        if move.order_id
    ]


def _twins(run: Run, copy: Plant) -> tuple[dict[int | None, int], dict[int | None, int]]:
    """The ids of a what-if copy's orders and machines, by the ids of those of the same name in the run's plant."""

    def twins(records: str, label: str) -> dict[int | None, int]:
        ours = dict(getattr(copy, records).values_list(label, "pk"))
        return {pk: ours[name] for name, pk in getattr(run.plant, records).values_list(label, "pk") if name in ours}

    return twins("orders", "reference"), twins("machines", "code")
