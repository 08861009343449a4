"""The one way in for master data and orders, whether from a form, the API or a file.

A record travels as a *row*: a plain dictionary that names other records by their codes. A key that is left out
keeps its stored value, or takes its default in a new record. A nested list that is given replaces the stored one.
Codes match in any case: a row for `saw` changes the machine `SAW`.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import Any, Generic

from django.conf import settings
from django.db.models import Model, QuerySet

from scheduler.errors import Fault, InUse, Invalid
from scheduler.models import Action, Plant, User
from scheduler.models.bulk import save_all
from scheduler.services.audit import Differences, E, Trace, differences, log_changes, require_current, stamp, writing
from scheduler.services.fields import Known, Row, Schema, fits_in_path, folded, is_storable, validated

USES_NAMED = 8
CYCLES_NAMED = 20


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
    old: Row = field(default_factory=dict)  # The record's row as it was. Empty for a new one.
    hidden_changes: Sequence[Model] = ()  # Records with changes that no row shows. They are saved in any case.
    notes: list[str] = field(default_factory=list)  # Where the row was not taken as it stands, and why.

    @property
    def is_listed(self) -> bool:
        """Whether it came in a file or a bulk call, which may be older than what the floor has reported."""
        return self.row is not None

    def amend(self, name: str, value: object) -> None:
        """Give a field another value than the row did."""
        self.values[name] = value
        if self.action != Action.CREATED:
            self.changes.pop(name, None)
            self.changes |= differences(self.old, {name: value})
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

    def store_parts(self, plant: Plant, entries: list[Entry[E]]) -> None:
        """Write the nested lists of records that have just been saved."""
        return

    def uses(self, records: Sequence[E]) -> dict[str, QuerySet[Any, str]]:
        """For each kind of thing that keeps these records from being deleted, the names of those things."""
        return {}

    def kept_unless_given(self, record: E) -> set[str]:
        """The fields that replacing the whole record does not put back to their defaults."""
        return set()

    def context(self, plant: Plant, rows: Sequence[object]) -> dict[str, object]:
        """The names that these rows may refer to."""
        return {}

    def settle(self, plant: Plant, entries: list[Entry[E]]) -> None:
        """Amend the values that follow from more than the row. It may raise Invalid."""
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

    def known(self, plant: Plant) -> Known:
        keys = self.model._default_manager.filter(plant=plant).values_list(self.key, flat=True)
        return Known(str(self.model._meta.verbose_name), keys)

    def named(self, plant: Plant, key: str, *, field: str) -> E:
        """The record that a request's `field` names."""
        if record := self._named(plant, [key], exactly=False).get(key):
            return record
        raise Invalid(f"There is no {self.model._meta.verbose_name} “{key}”.", field=field)

    def keys(self, rows: Sequence[object]) -> list[str | None]:
        keys: list[Any] = [row.get(self.key) if isinstance(row, Mapping) else None for row in rows]
        return [key if is_storable(key) else None for key in keys]

    def upsert(self, plant: Plant, rows: Sequence[object], user: User | None, dry_run: bool) -> Outcome[E]:
        require_rows(rows)
        return self.write(plant, rows, user, dry_run)

    def write(
        self, plant: Plant, rows: Sequence[object], user: User | None, dry_run: bool = False, *, exactly: bool = False
    ) -> Outcome[E]:
        """An upsert of rows that are already in hand, and so under no limit. `exactly` tells `SAW` from `saw`."""
        with writing(plant) as plant:
            given = self.keys(rows)
            by_key = self._named(plant, given, exactly=exactly)
            self.load_parts(list(by_key.values()))
            targets: list[tuple[int, object, E | None]] = []
            for index, (row, key) in enumerate(zip(rows, given, strict=True)):
                record = by_key.get(key or "")
                if record and isinstance(row, Mapping):  # It keeps the stored spelling.
                    targets.append((index, {**row, self.key: getattr(record, self.key)}, record))
                else:
                    targets.append((index, row, None))
            faults = list(self._key_faults(given, by_key, exactly))
            entries = self._plan(plant, targets, faults, exactly)
            if not dry_run:
                self._store(plant, entries, user)
        return Outcome(entries)

    def save(
        self, plant: Plant, data: object, user: User | None, record: E | None = None, version: int | None = None
    ) -> E:
        """Add a record, or change `record` provided that it is still at `version`."""
        return self.stored(plant).get(pk=self.enter(plant, data, user, record, version).record.pk)

    def enter(
        self, plant: Plant, data: object, user: User | None, record: E | None = None, version: int | None = None
    ) -> Entry[E]:
        """`save`, for a caller that shows the entry's notes."""
        with writing(plant) as plant:
            current = self.stored(plant).get(pk=require_current(record, version).pk) if record else None
            [key] = self.keys([data])
            faults = []
            # A name that is stored already may stay, so that its record can still be edited.
            if key is not None and key != getattr(current, self.key, None):
                others = self.model._default_manager.filter(plant=plant).exclude(pk=record.pk if record else None)
                if taken := Known(self.key, others.values_list(self.key, flat=True)).find(key):
                    faults.append(Fault(f"The {self.model._meta.verbose_name} {taken} already exists.", self.key))
                if not fits_in_path(key):
                    faults.append(self._dots(None))
            [entry] = self._plan(plant, [(None, data, current)], faults)
            self._store(plant, [entry], user)
            return entry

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

    def _named(self, plant: Plant, keys: Sequence[str | None], *, exactly: bool) -> dict[str, E]:
        """The stored records that these keys name, by the key as given."""
        wanted = {key for key in keys if key}
        by_key = {getattr(each, self.key): each for each in self.stored(plant).filter(**{f"{self.key}__in": wanted})}
        if exactly or not wanted - by_key.keys():
            return by_key
        known = self.known(plant)
        spellings = {key: found for key in wanted - by_key.keys() if (found := known.find(key))}
        others = self._named(plant, list(spellings.values()), exactly=True)
        return by_key | {key: others[found] for key, found in spellings.items()}

    def _key_faults(self, keys: Sequence[str | None], stored: Mapping[str, E], exactly: bool) -> Iterator[Fault]:
        seen = set()
        for index, key in ((index, key) for index, key in enumerate(keys) if key):
            identity = stored[key].pk if key in stored else key if exactly else folded(key)
            if identity in seen:
                yield Fault(f"“{key}” is repeated: an earlier row has the same {self.key}.", self.key, index)
            seen.add(identity)
            if key not in stored and not fits_in_path(key):
                yield self._dots(index)

    def _dots(self, row: int | None) -> Fault:
        return Fault("This cannot be “.” or “..”, alone or beside slashes: no address could name it.", self.key, row)

    def _plan(
        self,
        plant: Plant,
        targets: Sequence[tuple[int | None, object, E | None]],
        faults: list[Fault],
        exactly: bool = False,
    ) -> list[Entry[E]]:
        context = {"zone": plant.zone, **self.context(plant, [data for _, data, _ in targets])}
        for known in context.values():
            if isinstance(known, Known):
                known.ignores_case = not exactly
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
            entries.append(Entry(index, values[self.key], action, values, changes, record, given, old))
        try:
            self.settle(plant, entries)
        except Invalid as error:
            raise Invalid(sorted(faults + error.faults, key=lambda fault: fault.row or 0)) from None
        changed = [entry for entry in entries if entry.action != "unchanged"]
        faults += [*self.check(plant, changed), *self._repeated_erp_ids(plant, changed)]
        if faults:
            raise Invalid(sorted(faults, key=lambda fault: fault.row or 0))
        return entries

    def _repeated_erp_ids(self, plant: Plant, entries: list[Entry[E]]) -> Iterator[Fault]:
        changed = [entry for entry in entries if "erp_id" in entry.values and entry.touches("erp_id")]
        if not (given := [entry for entry in changed if entry.values["erp_id"]]):
            return
        others = self.model._default_manager.filter(plant=plant, erp_id__in=[e.values["erp_id"] for e in given])
        holders = dict(others.exclude(pk__in=[e.record.pk for e in changed if e.old]).values_list("erp_id", self.key))
        for entry in given:
            if (holder := holders.setdefault(entry.values["erp_id"], entry.key)) != entry.key:
                yield Fault(f"The {self.model._meta.verbose_name} {holder} already has this id.", "erp_id", entry.row)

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
        if relinked := [entry.record.pk for entry in entries if "erp_id" in entry.changes]:
            self.model._default_manager.filter(pk__in=relinked).update(erp_id="")  # Two may trade their ids.
        save_all(records)
        self.store_parts(plant, entries)
        log_changes(plant, [Trace(entry.record, Action(entry.action), entry.changes) for entry in entries], user)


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


def cycles(graph: dict[str, list[str]], suspects: Collection[str]) -> Iterator[tuple[str, list[str]]]:
    """The first few cycles, each as one of `suspects` and the names from it round to itself. It changes `graph`."""
    for _ in range(CYCLES_NAMED):
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            names = error.args[1][:0:-1]
        first = next((place for place, name in enumerate(names) if name in suspects), 0)
        cycle = names[first:] + names[: first + 1]
        graph[cycle[0]] = []
        if cycle[0] in suspects:
            yield cycle[0], cycle if len(cycle) <= 8 else [*cycle[:6], "…", cycle[-1]]
