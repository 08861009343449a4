"""What is amended in an order's row before it is stored: its unit, its steps' keys, and an outdated status."""

from collections.abc import Iterator

from scheduler.errors import Fault
from scheduler.models import JobType, Order, OrderStatus, Plant, Progress
from scheduler.models.base import as_quantity
from scheduler.services.fields import MAX_COUNT, Row
from scheduler.services.records.combinations import UNFINISHED
from scheduler.services.records.kinds import Entry
from scheduler.services.records.materials import followed, material_rows, materials_of, numbers_by_key
from scheduler.services.records.routes import routes_of
from scheduler.services.records.step_keys import give_keys
from scheduler.units import convert, ratio, same_unit

_AMOUNTS = ("quantity", "completed_quantity", "lot_size")


def job_types_of(plant: Plant, entries: list[Entry[Order]]) -> dict[str, tuple[JobType, list[Row]]]:
    """The job types of these orders with their routes, by code."""
    job_types = plant.job_types.filter(code__in={entry.values["job_type"] for entry in entries} - {None})
    routes = routes_of(list(job_types))
    return {job_type.code: (job_type, routes[job_type.pk]) for job_type in job_types}


def convert_units(plant: Plant, entries: list[Entry[Order]]) -> Iterator[Fault]:
    """A job type's times are for one of its own unit, so 500 g of what is timed by the kg become 0.5 kg.

    A job type that names no unit leaves the unit to its orders.
    """
    entries = [
        entry for entry in entries if entry.values["unit"] and (entry.touches("unit") or entry.touches("job_type"))
    ]
    units = dict(plant.job_types.values_list("code", "unit")) if entries else {}
    for entry in entries:
        job_type = entry.values["job_type"]
        unit: str = entry.values["unit"]
        timed_in = units.get(job_type, unit)
        if same_unit(unit, timed_in) or (not timed_in and ratio(unit, timed_in) is None):
            continue
        if ratio(unit, timed_in) is None:
            message = f"The times of {job_type} are for one {timed_in}, and {unit} cannot be converted to that."
            yield Fault(message, "unit", entry.row)
            continue
        # Stored amounts are in the stored unit, and only those in the row are in the row's.
        for name in (name for name in _AMOUNTS if entry.values[name]):
            given_in = unit if name in entry.given else entry.old["unit"] or timed_in
            amount = convert(entry.values[name], given_in if ratio(given_in, timed_in) else timed_in, timed_in)
            if not 0 < amount <= MAX_COUNT:
                yield Fault(f"In {timed_in or 'pieces'} this is too {'large' if amount else 'small'}.", name, entry.row)
            entry.amend(name, as_quantity(amount))
        entry.amend("unit", "")
        entry.notes.append(f"Quantities in {unit} are converted to {timed_in or 'pieces'}, the unit of the job type.")


def settle_routes(plant: Plant, entries: list[Entry[Order]]) -> Iterator[Fault]:
    """Give the steps of edited routes their keys. Materials that the row leaves as they were follow their steps."""
    entries = [entry for entry in entries if "routes" in entry.changes or (entry.values["routes"] and not entry.old)]
    job_types = job_types_of(plant, entries)
    for entry in entries:
        _, usual = job_types.get(entry.values["job_type"], (None, []))
        old_routes = entry.old.get("routes") or usual
        give_keys(entry.values["routes"], old_routes)
        entry.amend("routes", entry.values["routes"])
        if entry.values["materials"] and not (entry.touches("materials") or entry.touches("job_type")):
            routes = entry.values["routes"] or usual
            kept, lost = followed(materials_of(entry.values["materials"], old_routes), old_routes, routes)
            entry.amend("materials", material_rows(kept, numbers_by_key(routes)))
            yield from (Fault(message, "materials", entry.row) for message in lost)


def keep_finished(entries: list[Entry[Order]]) -> None:
    """Last week's list still calls an order open that the floor has finished since. Only a larger quantity opens it."""
    reopened = {
        entry.record.pk: entry
        for entry in entries
        if entry.is_listed
        and entry.old.get("status") == OrderStatus.DONE
        and entry.values["status"] in UNFINISHED
        and entry.values["quantity"] <= entry.old["quantity"]
    }
    reports = Progress.objects.filter(order__in=reopened, closed_lot=True)
    for pk in set(reports.values_list("order", flat=True)):
        reopened[pk].amend("status", OrderStatus.DONE.value)
        reopened[pk].notes.append(f"Order {reopened[pk].key} has been finished on the floor, and stays done.")
