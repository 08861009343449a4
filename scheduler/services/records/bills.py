"""What ties items to job types: the job type with an item's code makes that item, and its steps take other items."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Q, QuerySet

from scheduler.errors import Fault
from scheduler.models import Action, Component, Item, JobType, Plant
from scheduler.models.bulk import save_all
from scheduler.services.audit import Trace, differences, log_changes, stamp
from scheduler.services.fields import Known, folded
from scheduler.services.records.combinations import UNFINISHED
from scheduler.services.records.kinds import Entry, cycles
from scheduler.units import ratio, same_unit


def _counterparts(plant: Plant, entries: Sequence[Entry[Any]]) -> Iterator[tuple[Entry[Any], Any, Any]]:
    """For each job type or item with a new code or unit: its linked item or job type, and the one with its code."""
    entries = [entry for entry in entries if entry.touches("code") or entry.touches("unit")]
    if not entries or not (isinstance(entries[0].record, Item) or plant.items.exists()):
        return
    are_items = isinstance(entries[0].record, Item)
    others: QuerySet[Any] = plant.job_types.all() if are_items else plant.items.all()
    codes = Known("code", others.values_list("code", flat=True))
    old_codes = {entry.changes["code"][0] for entry in entries if "code" in entry.changes}
    wanted = {codes.find(code) for code in old_codes | {entry.key for entry in entries}}
    by_code = {other.code: other for other in others.filter(code__in=wanted - {None})}
    for entry in entries:
        old_code = entry.changes.get("code", [entry.key])[0]
        linked = None if entry.action == Action.CREATED else by_code.get(codes.find(old_code))
        yield entry, linked, by_code.get(codes.find(entry.key))


def adopt_units(plant: Plant, entries: Sequence[Entry[Any]]) -> None:
    """A new job type that gives no unit takes its item's, and a new item its job type's."""
    new = [entry for entry in entries if entry.action == Action.CREATED and not entry.values["unit"]]
    for entry, _, namesake in _counterparts(plant, new):
        if namesake:
            entry.values["unit"] = namesake.unit


def link_faults(plant: Plant, entries: Sequence[Entry[Any]]) -> Iterator[Fault]:
    for entry, linked, namesake in _counterparts(plant, entries):
        if namesake is None or namesake == linked:
            continue
        noun = namesake._meta.verbose_name
        if linked:
            message = f"The {noun} {linked} is renamed with it, and there is already another {noun} {namesake}."
            yield Fault(message, "code", entry.row)
        elif namesake.unit and not same_unit(namesake.unit, entry.values["unit"]):
            yield Fault(f"The {noun} {namesake} is counted in {namesake.unit}. Give that unit.", "unit", entry.row)


def unit_faults(plant: Plant, entries: Sequence[Entry[Any]]) -> Iterator[Fault]:
    """A new unit renames the stored quantities of a job type and its item. From kg to g that would falsify them."""
    for entry in (entry for entry in entries if "unit" in entry.changes):
        old, new = entry.changes["unit"]
        is_item = isinstance(entry.record, Item)
        items = plant.items.filter(**{"pk" if is_item else "job_type": entry.record.pk})
        orders = plant.orders.filter(
            status__in=UNFINISHED, **{"job_type__item" if is_item else "job_type": entry.record}
        )
        counted = {f"order {reference}": unit or old for reference, unit in orders.values_list("reference", "unit")}
        if items.filter(~Q(stock=0) | Q(used_in__isnull=False) | Q(deliveries__received=False)).exists():
            counted["stock, a bill or a delivery"] = old
        for what, unit in counted.items():
            if ratio(unit, new) != 1 and (ratio(unit, new) is not None or (new and unit != old)):
                message = (
                    f"{entry.record} has {what} in {unit or 'pieces'}, which would be taken for {new or 'pieces'}."
                )
                yield Fault(message, "unit", entry.row)
                break


def store_links(plant: Plant, entries: Sequence[Entry[Any]]) -> None:
    """Link saved job types or items to their namesakes, which follow them to a new code or unit."""
    items = []
    traces = []
    for entry, linked, namesake in _counterparts(plant, entries):
        if (other := linked or namesake) is None:
            continue
        item, job_type = (other, entry.record) if isinstance(other, Item) else (entry.record, other)
        item.job_type = job_type
        items.append(item)
        shared = {"code": entry.key if "code" in entry.changes else other.code}
        shared["unit"] = other.unit if same_unit(other.unit, entry.values["unit"]) else entry.values["unit"]
        if changes := differences(vars(other), shared):
            vars(other).update(shared)
            traces.append(Trace(other, Action.UPDATED, changes))
    if traces:
        user = entries[0].record.updated_by
        followers = [trace.record for trace in traces]
        stamp(followers, user)
        save_all(followers)
        log_changes(plant, traces, user)
    # Released data may hold two job types whose codes differ only in case. The item is made by the last.
    save_all(list({item.pk: item for item in items}.values()))
    renamed = [trace.record.pk for trace in traces if isinstance(trace.record, JobType) and "code" in trace.fields]
    JobType.objects.filter(pk__in=renamed).update(has_own_family=False)


def bill_faults(plant: Plant, entries: Sequence[Entry[Any]]) -> Iterator[Fault]:
    """Bills that would contain themselves once these job types or items are stored."""
    taken = {
        entry.key: [part["item"] for r in entry.values["routes"] for step in r["steps"] for part in step["components"]]
        for entry in entries
        if "routes" in entry.values and entry.touches("routes")
    }
    renamed = {folded(entry.changes["code"][0]): entry.key for entry in entries if "code" in entry.changes}
    if not renamed and not any(taken.values()):
        return
    names: dict[str, str] = {}

    def node(code: str) -> str:
        code = renamed.get(folded(code), code)
        return names.setdefault(folded(code), code)

    parts = defaultdict(list)
    stored = Component.objects.filter(step__route__job_type__plant=plant)
    for parent, part in stored.values_list("step__route__job_type__code", "item__code"):
        parts[node(parent)].append(node(part))
    parts.update({node(parent): list(map(node, codes)) for parent, codes in taken.items()})
    suspects = {node(entry.key): entry for entry in entries if entry.key in taken or "code" in entry.changes}
    for culprit, cycle in cycles(parts, suspects):
        entry = suspects[culprit]
        message = f"The bill of {culprit} contains itself: {' takes '.join(cycle)}."
        yield Fault(message, "routes" if entry.key in taken else "code", entry.row)
