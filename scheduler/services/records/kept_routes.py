"""Begun work keeps the route that it began on.

When steps of a job type are added, dropped or reordered, each order that has begun is given the old routes as its
own, exactly as if the planner had entered them. `moving_over` takes it to the new ones. A mere correction, of names,
numbers or times or by a further machine or route, applies to begun work too.
"""

from collections.abc import Sequence

from django.db.models import Exists, OuterRef, Q, QuerySet

from scheduler.models import Action, JobType, Order, Plant, Progress, Route
from scheduler.services.audit import Trace, log_changes, stamp
from scheduler.services.fields import Row
from scheduler.services.records.combinations import UNFINISHED
from scheduler.services.records.kinds import Entry
from scheduler.services.records.routes import store_routes
from scheduler.services.records.step_keys import keys_before, machines_of, new_positions


def orders_keeping_routes(entries: Sequence[Entry[JobType]]) -> QuerySet[Order]:
    """A finished order keeps them too if a lot of it was left under way, since it may be opened again."""
    rerouted = [entry.record for entry in entries if _changes_steps(entry)]
    reports = Progress.objects.filter(order=OuterRef("pk"))
    closing = Progress.objects.filter(order=OuterRef("order"), lot=OuterRef("lot"), closed_lot=True)
    unfinished = Q(Exists(reports), status__in=UNFINISHED) | Q(Exists(reports.filter(~Exists(closing))))
    return Order.objects.filter(unfinished, ~Exists(Route.objects.filter(order=OuterRef("pk"))), job_type__in=rerouted)


def keep_routes(plant: Plant, entries: Sequence[Entry[JobType]]) -> None:
    """Call it once these job types are saved."""
    orders = list(orders_keeping_routes(entries))
    if not orders:
        return
    old_routes: dict[int | None, list[Row]] = {
        entry.record.pk: entry.changes["routes"][0] for entry in entries if "routes" in entry.changes
    }
    kept = {order: [route | {"lot": None} for route in old_routes[order.job_type_id]] for order in orders}
    store_routes(plant, kept)
    user = entries[0].record.updated_by
    stamp(orders, user)
    Order.objects.bulk_update(orders, ["version", "updated_at", "updated_by"])
    log_changes(plant, [Trace(order, Action.UPDATED, {"routes": [[], kept[order]]}) for order in orders], user)


def _changes_steps(entry: Entry[JobType]) -> bool:
    if "routes" not in entry.changes:
        return False
    before, after = entry.changes["routes"]
    stay_in_place = new_positions(before, after) == {position: position for position in range(len(before))}
    return not (stay_in_place and all(map(_is_correction, before, after)))


def _is_correction(before: Row, after: Row) -> bool:
    if before["any_order"] != after["any_order"] or keys_before(before) != keys_before(after):
        return False
    steps = {step["key"]: step for step in after["steps"]}
    return all(machines_of(old) <= machines_of(steps[old["key"]]) for old in before["steps"])
