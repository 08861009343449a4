"""What every write to a plant does: take its turn, respect versions, and leave a trace."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from django.db import transaction
from django.utils import timezone

from scheduler.errors import Stale
from scheduler.log_context import current_request_id
from scheduler.models import Action, Change, Plant, User
from scheduler.models.base import Edited
from scheduler.models.bulk import save_all

E = TypeVar("E", bound=Edited)
Differences = dict[str, list[Any]]


class Trace(NamedTuple):
    record: Edited
    action: Action
    fields: Differences


@contextmanager
def writing(plant: Plant) -> Iterator[Plant]:
    """A transaction in which nobody else changes this plant. Yields the plant as it now is.

    One lock for the whole plant keeps rules that span records true (no cycle in `after`), cannot deadlock, and
    makes `updated_at` grow in the order of the commits, so that a client that polls for changes misses none.
    """
    with transaction.atomic():
        current = Plant.objects.select_for_update(no_key=True).filter(pk=plant.pk).first()
        if current is None:
            raise Stale(f"The plant {plant.code} has been deleted.")
        yield current


def require_current(record: E, version: int | None) -> E:
    """The record as it now is, provided that it is still at `version`. Call it while `writing`."""
    current = type(record)._default_manager.filter(pk=record.pk).first()
    if current is None:
        raise Stale(f"{record} has been deleted in the meantime.")
    if version is not None and version != current.version:
        author = f" by {current.updated_by}" if current.updated_by else ""
        raise Stale(f"{current} was changed{author} after you opened it. Reload it and make your change again.")
    return current


def stamp(records: Iterable[Edited], user: User | None) -> None:
    """Mark unsaved changes to these records as made now, by this user."""
    now = timezone.now()
    for record in records:
        record.updated_at = now
        record.updated_by_id = user.pk if user else None
        if record.pk:
            record.version += 1
        else:
            record.created_at = now


def differences(old: Mapping[str, object], new: Mapping[str, object]) -> Differences:
    return {name: [old[name], value] for name, value in new.items() if old[name] != value}


def log_changes(plant: Plant, traces: Iterable[Trace], user: User | None) -> None:
    shared = {"plant_id": plant.pk, "at": timezone.now(), "request_id": current_request_id()}
    if user:
        shared |= {"user_id": user.pk, "username": user.username}
    changes = [
        Change(
            kind=str(record._meta.verbose_name),
            record_id=record.pk,
            label=str(record),
            action=action.value,
            fields=fields,
            **shared,
        )
        for record, action, fields in traces
    ]
    save_all(changes)
