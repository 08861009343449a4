"""The one way in for calendars, machines, job types and orders, whether from a form, the API or a file.

A record travels as a *row*: a plain dictionary that names other records by their codes. A key that is left out
keeps its stored value, or takes its default in a new record. A nested list that is given replaces the stored one.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic

from django.conf import settings
from django.db.models import Model, QuerySet

from scheduler.errors import Fault, InUse, Invalid
from scheduler.models import Action, Plant, User
from scheduler.models.bulk import save_all
from scheduler.services.audit import Differences, E, Trace, differences, log_changes, require_current, stamp, writing
from scheduler.services.fields import Row, Schema, fits_in_path, is_storable, validated

USES_NAMED = 8


@dataclass
class Entry(Generic[E]):
    """What one valid row does to its record. `changes` is empty for a new one."""

    row: int | None
    key: str
    action: str
    values: Row
    changes: Differences
    record: E
    given: Collection[str] = ()  # The fields that the row named, whether or not it changed them.
    hidden_changes: Sequence[Model] = ()  # Records with changes that no row shows. They are saved in any case.

    def amend(self, name: str, value: object) -> None:
        """Give a column of a stored record another value than the row did."""
        self.values[name] = value
        self.changes.pop(name, None)
        self.changes |= differences({name: getattr(self.record, name)}, {name: value})
        self.action = Action.UPDATED.value if self.changes else "unchanged"

    def touches(self, name: str) -> bool:
        return self.action == Action.CREATED or name in self.changes


@dataclass
class Outcome(Generic[E]):
    entries: list[Entry[E]]

    @property
    def created(self) -> int:
        return sum(entry.action == Action.CREATED for entry in self.entries)

    @property
    def updated(self) -> int:
        return sum(entry.action == Action.UPDATED for entry in self.entries)

    @property
    def unchanged(self) -> int:
        return len(self.entries) - self.created - self.updated


class Kind(ABC, Generic[E]):
    """The steps of a write. A subclass says what differs for its kind of record."""

    model: type[E]
    schema: type[Schema]
    key = "code"
    columns: tuple[str, ...]  # The fields of a row that are columns of the model as they stand.
    related: tuple[str, ...] = ()  # What to prefetch for `row`.

    @abstractmethod
    def row(self, record: E) -> Row:
        """A stored record as a row."""

    @abstractmethod
    def store_parts(self, plant: Plant, entries: list[Entry[E]]) -> None:
        """Write the nested lists of records that have just been saved."""

    @abstractmethod
    def uses(self, records: Sequence[E]) -> dict[str, QuerySet[Any, str]]:
        """For each kind of thing that keeps these records from being deleted, the names of those things."""

    def context(self, plant: Plant, rows: Sequence[object]) -> dict[str, object]:
        """The names that these rows may refer to."""
        return {}

    def settle(self, entries: list[Entry[E]]) -> None:
        """Amend the values that follow from more than the row."""
        return

    def check(self, plant: Plant, entries: list[Entry[E]]) -> Iterable[Fault]:
        """Rules that span records."""
        return ()

    def link(self, plant: Plant, entries: list[Entry[E]]) -> None:
        """Set the foreign keys and derived columns of records that are about to be saved."""
        return

    def stored(self, plant: Plant) -> QuerySet[E]:
        """The plant's records, oldest first, ready for `row`."""
        return self.model._default_manager.filter(plant=plant).prefetch_related(*self.related).order_by("pk")

    def load_parts(self, records: Sequence[E]) -> None:
        """Fetch, for all of these stored records at once, what `row` needs beyond `related`."""
        return

    def rows(self, plant: Plant) -> list[Row]:
        records = list(self.stored(plant))
        self.load_parts(records)
        return [self.row(record) for record in records]

    def keys(self, rows: Sequence[object]) -> list[str | None]:
        keys: list[Any] = [row.get(self.key) if isinstance(row, Mapping) else None for row in rows]
        return [key if is_storable(key) else None for key in keys]

    def upsert(self, plant: Plant, rows: Sequence[object], user: User | None, dry_run: bool) -> Outcome[E]:
        require_rows(rows)
        return self.write(plant, rows, user, dry_run)

    def write(
        self, plant: Plant, rows: Sequence[object], user: User | None, dry_run: bool = False, *, copied: bool = False
    ) -> Outcome[E]:
        """An upsert of rows that are already in hand, and so under no limit. Those `copied` bring no new names."""
        keys = self.keys(rows)
        with writing(plant) as plant:
            found = self.stored(plant).filter(**{f"{self.key}__in": set(keys) - {None}})
            by_key = {getattr(record, self.key): record for record in found}
            self.load_parts(list(by_key.values()))
            targets = [(index, row, by_key.get(key)) for index, (row, key) in enumerate(zip(rows, keys, strict=True))]
            faults = self._repeats(keys)
            if not copied:
                faults += [self._dots(index) for index, key in enumerate(keys) if _is_bad_name(key, by_key)]
            entries = self._plan(plant, targets, faults)
            if not dry_run:
                self._store(plant, entries, user)
        return Outcome(entries)

    def save(
        self, plant: Plant, data: object, user: User | None, record: E | None = None, version: int | None = None
    ) -> E:
        """Add a record, or change `record` provided that it is still at `version`."""
        with writing(plant) as plant:
            current = self.stored(plant).get(pk=require_current(record, version).pk) if record else None
            [key] = self.keys([data])
            others = self.model._default_manager.filter(plant=plant).exclude(pk=record.pk if record else None)
            taken = key is not None and others.filter(**{self.key: key}).exists()
            faults = [Fault(f"The {self.model._meta.verbose_name} {key} already exists.", self.key)] if taken else []
            if _is_bad_name(key, [getattr(current, self.key)] if current else []):
                faults.append(self._dots(None))
            [entry] = self._plan(plant, [(None, data, current)], faults)
            self._store(plant, [entry], user)
            return self.stored(plant).get(pk=entry.record.pk)

    def delete(self, plant: Plant, records: Sequence[E], user: User | None, version: int | None = None) -> None:
        with writing(plant):
            if len(records) == 1:
                require_current(records[0], version)
            doomed = self.model._default_manager.filter(plant=plant, pk__in=[record.pk for record in records])
            records = list(doomed)
            self._refuse_if_used(records)
            log_changes(plant, [Trace(record, Action.DELETED, {}) for record in records], user)
            doomed.delete()

    def _refuse_if_used(self, records: Sequence[E]) -> None:
        uses = {noun: names.distinct() for noun, names in self.uses(records).items()}
        named = [f"{noun} {name}" for noun, names in uses.items() for name in names[:USES_NAMED]]
        if named:
            subject = str(records[0]) if len(records) == 1 else "One of these"
            raise InUse(subject, named, total=sum(names.count() for names in uses.values()))

    def _repeats(self, keys: list[str | None]) -> list[Fault]:
        first: dict[str, int] = {}
        return [
            Fault(f"“{key}” is repeated: an earlier row has the same {self.key}.", self.key, index)
            for index, key in enumerate(keys)
            if key and first.setdefault(key, index) != index
        ]

    def _dots(self, row: int | None) -> Fault:
        return Fault("This cannot be “.” or “..”, alone or beside slashes: no address could name it.", self.key, row)

    def _plan(
        self, plant: Plant, targets: Sequence[tuple[int | None, object, E | None]], faults: list[Fault]
    ) -> list[Entry[E]]:
        context = {"zone": plant.zone, **self.context(plant, [data for _, data, _ in targets])}
        entries = []
        for index, data, record in targets:
            old = self.row(record) if record else {}
            try:
                merged = {**old, **data} if isinstance(data, Mapping) else data
                values = validated(self.schema, merged, context, index).model_dump()
            except Invalid as error:
                faults += error.faults
                continue
            changes = differences(old, values) if record else {}
            action = Action.CREATED.value if record is None else Action.UPDATED.value if changes else "unchanged"
            given = data.keys() if isinstance(data, Mapping) else ()
            record = record or self.model(plant_id=plant.pk)
            entries.append(Entry(index, values[self.key], action, values, changes, record, given))
        self.settle(entries)
        faults += self.check(plant, [entry for entry in entries if entry.action != "unchanged"])
        if faults:
            raise Invalid(sorted(faults, key=lambda fault: fault.row or 0))
        return entries

    def _store(self, plant: Plant, entries: list[Entry[E]], user: User | None) -> None:
        _save_hidden_changes(entries)
        entries = [entry for entry in entries if entry.action != "unchanged"]
        if not entries:
            return
        for entry in entries:
            for name in self.columns:
                setattr(entry.record, name, entry.values[name])
        self.link(plant, entries)
        records = [entry.record for entry in entries]
        stamp(records, user)
        save_all(records)
        self.store_parts(plant, entries)
        log_changes(plant, [Trace(entry.record, Action(entry.action), entry.changes) for entry in entries], user)


def _is_bad_name(key: str | None, stored: Container[str]) -> bool:
    """One that is stored already may stay, so that its record can still be edited."""
    return key is not None and key not in stored and not fits_in_path(key)


def _save_hidden_changes(entries: Sequence[Entry[Any]]) -> None:
    by_model = defaultdict(list)
    for entry in entries:
        for record in entry.hidden_changes:
            by_model[type(record)].append(record)
    for records in by_model.values():
        save_all(records)


def require_rows(rows: object) -> None:
    if not isinstance(rows, list | tuple):
        raise Invalid("Give a list of rows.")
    if len(rows) > settings.PETRISHOP_MAX_ROWS:
        raise Invalid(f"There are {len(rows):,} rows, and at most {settings.PETRISHOP_MAX_ROWS:,} fit in one go.")


def replace_parts(model: Any, owner: str, entries: list[Entry[Any]], name: str) -> None:
    """Make the rows of `model` that belong to each entry's record match the entry's nested list `name`."""
    entries = [entry for entry in entries if entry.touches(name)]
    model.objects.filter(**{f"{owner}__in": [entry.record.pk for entry in entries if entry.changes]}).delete()
    model.objects.bulk_create(
        model(**{owner: entry.record}, **part) for entry in entries for part in entry.values[name]
    )


def ids_by_code(records: QuerySet[Any]) -> dict[str, int]:
    return dict(records.values_list("code", "pk"))
