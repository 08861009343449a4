"""What a kind of file holds, and how its lines become the rows that the services take."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from scheduler.errors import Fault
from scheduler.imports.values.dates import END_OF_DAY
from scheduler.imports.values.durations import read_duration
from scheduler.imports.values.names import Names
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.texts import Cell, read_code, read_list, read_text
from scheduler.instants import due_day
from scheduler.models import Plant
from scheduler.services.fields import Row
from scheduler.services.records.kinds import Kind


@dataclass(frozen=True)
class Field:
    """A column that a file may have. Of two columns, the one with the earlier synonym is taken."""

    name: str
    label: str
    read: Callable[[Cell], Any]
    synonyms: str
    help: str
    example: str = ""  # A template has the fields that have one.
    required: bool = False
    keeps: bool = False  # An empty cell keeps the stored value, since the field cannot be empty.
    completed_by: tuple[str, ...] = ()  # The columns that may give its time of day, or its unit.
    header: str = ""  # For writing, if not the label.

    @property
    def heading(self) -> str:
        return self.header or self.label

    @property
    def is_duration(self) -> bool:
        return self.read is read_duration

    @property
    def is_number(self) -> bool:
        return self.read in (read_number, read_duration)

    @property
    def is_text(self) -> bool:
        return self.read in (read_text, read_code, read_list)


class Line(NamedTuple):
    """A row of the file, by field. An empty cell is None, and one that could not be read is left out."""

    row: int
    values: Row


@dataclass
class Draft:
    """A record for the services, and the row of the file that each of its parts came from, by dotted path."""

    row: int
    values: Row
    parts: dict[str, int] = field(default_factory=dict)

    def row_at(self, path: str) -> int:
        while path and path not in self.parts:
            path = path.rpartition(".")[0]
        return self.parts.get(path, self.row)


class Layout(ABC):
    """The first field is the key. Faults that a layout adds name a field, not a header."""

    name: str
    kind: Kind[Any]
    fields: tuple[Field, ...]
    renamed: dict[str, str] = {}  # The field for a name in a fault's path, where the two differ.

    def __init__(self) -> None:
        self.by_name = {field.name: field for field in self.fields}
        self.key = self.fields[0]
        self.template = [field for field in self.fields if field.example]
        self.has_durations = any(field.is_duration for field in self.template)
        helpers = {name for field in self.fields for name in field.completed_by}
        self.exported = [field for field in self.fields if field.name not in helpers]

    @abstractmethod
    def referred_to(self, plant: Plant, lines: list[Line]) -> dict[str, Names]:
        """For each field that names other records, those that it may name."""

    @abstractmethod
    def assemble(self, plant: Plant, lines: list[Line], faults: list[Fault]) -> list[Draft]: ...

    @abstractmethod
    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        """A stored record as the lines that `assemble` turns back into it."""

    def lacking(self, present: set[str], *, adds: bool) -> list[Field]:
        """The columns that a file must have but has not. One that only changes records needs no more than the key."""
        return [
            field for field in (self.fields if adds else [self.key]) if field.required and field.name not in present
        ]

    def field_at(self, path: str) -> str:
        names = [self.renamed.get(part, part) for part in path.split(".")]
        return next((name for name in reversed(names) if name in self.by_name), "")

    def agreed(self, lines: Sequence[Line], names: Iterable[str], faults: list[Fault]) -> Row:
        """What these lines say about one thing. Any one of them may say it, but two must not differ."""
        values = {}
        for name in names:
            given = [line for line in lines if line.values.get(name) is not None]
            if given:
                values[name] = given[0].values[name]
                faults += [
                    Fault(f"Row {given[0].row} gives another value for this.", name, line.row)
                    for line in given
                    if line.values[name] != values[name]
                ]
            elif name in lines[0].values and not self.by_name[name].keeps:
                values[name] = [] if self.by_name[name].read is read_list else None
        return values


def names_of(records: Any) -> Names:
    return Names(records.values_list("code", "name"))


def deadline(moment: str | None) -> str | None:
    """24:00 as the day alone, which also has an end where the clocks skip midnight."""
    return moment and moment.removesuffix(END_OF_DAY)


def local(moment: datetime | None, zone: ZoneInfo, *, end_of_day: bool = False) -> date | None:
    """An instant for a file. With `end_of_day`, midnight is the day that it ends."""
    return moment and ((end_of_day and due_day(moment, zone)) or moment.astimezone(zone))
