"""What a kind of file holds, and how its lines become the rows that the services take."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from scheduler.errors import Fault
from scheduler.imports.choices import QUESTIONS, Choices
from scheduler.imports.layouts.keywords import Keywords
from scheduler.imports.report import Question, Report, Skipped
from scheduler.imports.tables.hints import key
from scheduler.imports.values.dates import END_OF_DAY, read_date, read_deadline
from scheduler.imports.values.durations import read_days, read_duration
from scheduler.imports.values.names import Names
from scheduler.imports.values.needs import read_needs, read_steps
from scheduler.imports.values.numbers import read_number, read_percentage, read_share
from scheduler.imports.values.quantities import read_quantity
from scheduler.imports.values.rates import read_lot_time, read_piece_time, read_rate, read_working_days
from scheduler.imports.values.texts import Cell, read_code, read_list, read_text, shown
from scheduler.instants import due_day
from scheduler.models import Plant, User
from scheduler.services.fields import Known, Row
from scheduler.services.records.kinds import Kind

_NUMBERS = (read_number, read_quantity, read_percentage, read_share, read_days, read_working_days)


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
    rule: str = ""  # An export has the fields of a rule only if a record in it uses that rule.
    is_written: bool = True  # False for another way to say what some field says.
    refers_to: str = ""  # The plant's list whose codes it holds. Of two columns, the one that names more is taken.

    @property
    def heading(self) -> str:
        return self.header or self.label

    @property
    def is_duration(self) -> bool:
        return self.read in (read_duration, read_lot_time, read_piece_time, read_rate)

    @property
    def is_number(self) -> bool:
        return self.is_duration or self.read in _NUMBERS

    @property
    def is_date(self) -> bool:
        return self.read in (read_date, read_deadline)

    @property
    def is_text(self) -> bool:
        return self.read in (read_text, read_code, read_list, read_needs, read_steps)


class Caveat(NamedTuple):
    """Columns that have no field but may matter, unless all their values are `harmless`."""

    headers: str
    reason: str
    harmless: tuple[int | str, ...] = (0,)
    must_ask: bool = False
    words: str = ""  # A pattern that finds further headers.
    only_if_varied: bool = False


class Line(NamedTuple):
    """A row of the file, by field. An empty cell is None, and one that could not be read is left out.

    `merged` names the fields whose cell is one with the cell above.
    """

    row: int
    values: Row
    merged: tuple[str, ...] = ()

    def has(self, names: Iterable[str]) -> bool:
        return any(self.values.get(name) is not None for name in names)

    def is_empty(self, name: str) -> bool:
        return self.values.get(name, "") is None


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


@dataclass
class Reading:
    """One table on its way in. `headers` has the header of each field that it has a column for.

    `choices` are the user's, and `defaults` hold where those and the file leave doubt. Faults name a field.
    """

    plant: Plant
    user: User | None
    headers: dict[str, str]
    choices: Choices
    defaults: Choices
    report: Report
    faults: list[Fault] = field(default_factory=list)
    afterwards: list[Callable[[], object]] = field(default_factory=list)  # What to do once the records are stored.

    def is_headed(self, name: str, headers: str) -> bool:
        """Whether this field's header is one of those listed."""
        return name in self.headers and key(self.headers[name]) in map(key, headers.split(", "))

    def note(self, text: str) -> None:
        if text not in self.report.notes:
            self.report.notes.append(text)

    def refuse(self, line: Line, name: str, message: str) -> None:
        self.faults.append(Fault(message, name, line.row))

    def ask(self, choice: str, name: str, example: str, default: str | None = None) -> str | None:
        """The answer to a question about the column of this field. Without one the file is not imported."""
        answer = getattr(self.choices, choice) or getattr(self.defaults, choice) or default
        if not any(question.choice == choice for question in self.report.questions):
            readings = dict.fromkeys(QUESTIONS[choice])
            self.report.questions.append(Question(choice, self.headers[name], example, readings, answer, False))
        return answer

    def without(self, lines: list[Line], is_left_out: Callable[[Line], object], reason: str) -> list[Line]:
        kept = []
        for line in lines:
            if is_left_out(line):
                self.skip(line, reason)
            else:
                kept.append(line)
        return kept

    def skip(self, line: Line, reason: str) -> None:
        self.report.skipped.append(Skipped(line.row, reason))
        self.report.rows -= 1

    def respell(self, lines: list[Line], name: str, names: Names) -> None:
        """Write the names in one field as the plant does."""
        respelt = {}

        @cache
        def code_for(text: str) -> str:
            code = names.code_for(text)
            if code != text:
                respelt[text] = code
            return code

        for line in lines:
            if value := line.values.get(name):
                line.values[name] = list(map(code_for, value)) if isinstance(value, list) else code_for(value)
        if respelt and name in self.headers:
            text, code = next(iter(respelt.items()))
            more = f", and {len(respelt) - 1:,} more likewise" if len(respelt) > 1 else ""
            self.note(f"In {self.headers[name]}, “{shown(text)}” is taken as {code}{more}.")


class Part(NamedTuple):
    """A list within a record, such as a machine's stops. Each entry takes a row. `keys` has each field's key."""

    name: str
    keys: dict[str, str]
    optional: tuple[str, ...] = ()

    def line(self, entry: Row) -> Row:
        return {name: entry[key] for name, key in self.keys.items()}


class Layout(ABC):
    """The first field is the key."""

    name: str
    kind: Kind[Any]
    sheets: str  # What a sheet that holds this may be called.
    fields: tuple[Field, ...]
    vague: tuple[Field, ...] = ()  # Headers that mean some field or none, by what `adopt` says.
    parts: tuple[Part, ...] = ()
    keywords: tuple[Keywords, ...] = ()
    caveats: tuple[Caveat, ...] = ()
    times_per: dict[str, tuple[str, tuple[str, ...]]] = {}  # The field for a time "per lot", and what else it may say.
    across: Field | None = None  # For a matrix, whose further headers are names and whose cells are this field.

    def __init__(self, *further: Field) -> None:
        """`further` fields are those of one ERP, whose dialect works them into the others."""
        self.fields = (*self.fields, *further)
        self.by_name = {field.name: field for field in self.fields}
        self.key = self.fields[0]
        self.recognised = (*self.fields, *self.vague)
        self.template = [field for field in self.fields if field.example]
        self.helpers = {name for field in self.fields for name in field.completed_by}
        self.exported = [field for field in self.fields if field.is_written and field.name not in self.helpers]
        self.explained = [field for field in self.fields if field.name not in self.helpers]

    def adopt(self, present: set[str]) -> dict[str, str]:
        """Given the fields that the headers name, the field to take in place of some of them, or "" for none."""
        return {}

    def name_across(self, header: str, cells: Sequence[Cell], present: set[str]) -> str | None:
        """The name that a column of a matrix stands for, given some of its cells and the fields of the others."""
        return None

    def lacking(self, present: set[str], *, adds: bool) -> list[Field]:
        """The columns that a file must have but has not. One that only changes records needs no more than the key."""
        names = [field.name for field in (self.fields if adds else [self.key]) if field.required]
        for part in self.parts:
            if present & part.keys.keys():
                names += [name for name in part.keys if name not in part.optional]
        return [self.by_name[name] for name in names if name not in present]

    def prepare(self, lines: list[Line], reading: Reading) -> list[Line]:
        """Give each line its key, and leave out those that are about no record."""
        return lines

    @abstractmethod
    def assemble(self, lines: list[Line], reading: Reading) -> list[Draft]: ...

    @abstractmethod
    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        """A stored record as the lines that `assemble` turns back into it. A rule that is not used is None."""

    def lines(self, records: list[Any], zone: ZoneInfo) -> list[Row]:
        """For an export. The cells of a matrix are under the field `across`, by the headers of their columns."""
        return [line for record in records for line in self.flatten(self.kind.row(record), zone)]

    def field_at(self, path: str) -> str:
        """The field that a fault of the services is about."""
        steps = path.split(".")
        for part in self.parts:
            if steps[0] == part.name:
                return next((name for name, key in part.keys.items() if key == steps[-1]), next(iter(part.keys)))
        return steps[0] if steps[0] in self.by_name else ""

    def agreed(self, lines: Sequence[Line], names: Iterable[str], reading: Reading) -> Row:
        """What these lines say about one thing. Any one of them may say it, but two must not differ."""
        values = {}
        for name in names:
            given = [line for line in lines if line.values.get(name) is not None]
            if given:
                values[name] = given[0].values[name]
                for line in given[1:]:
                    if line.values[name] != values[name]:
                        reading.faults.append(
                            Fault(f"Row {given[0].row} gives another value for this.", name, line.row)
                        )
            elif name in lines[0].values and not self.by_name[name].keeps:
                values[name] = [] if self.by_name[name].read in (read_list, read_needs) else None
        return values

    def by_record(self, lines: list[Line], further: Iterable[str] = ()) -> list[list[Line]]:
        """A key is repeated only for the record's parts, or `further` fields. One without a key is the one above's."""
        names = [*further, *(name for part in self.parts for name in part.keys)]
        names = [name for name in names if any(name in line.values for line in lines)]
        groups: list[list[Line]] = []
        latest: dict[str | None, list[Line]] = {}
        for line in lines:
            code = line.values.get(self.key.name)
            if not (code in latest and line.has(names)):
                groups.append([])
                latest[code] = groups[-1]
            latest[None] = latest[code]
            latest[code].append(line)
        return groups

    def draft(self, lines: list[Line], own: Iterable[str], reading: Reading) -> Draft:
        """A file that has a part's columns replaces that part of each record in it."""
        draft = Draft(lines[0].row, self.agreed(lines, own, reading))
        for part in self.parts:
            if any(line.values.keys() & part.keys.keys() for line in lines):
                entries = [line for line in lines if line.has(part.keys)]
                given = [self.agreed([line], part.keys, reading) for line in entries]
                draft.values[part.name] = [{part.keys[name]: each[name] for name in each} for each in given]
                draft.parts |= {f"{part.name}.{index}": line.row for index, line in enumerate(entries)}
        return draft


def unless_known(lines: list[Line], name: str, records: Any, reading: Reading, advice: str) -> None:
    """Write the names in one field as the plant does, and refuse those that it lacks with this advice."""
    names = names_of(records)
    reading.respell(lines, name, names)
    known = Known(str(records.model._meta.verbose_name), names.names)
    for line in lines:
        if line.has([name]) and line.values[name] not in names.names:
            try:
                known.require(line.values[name])
            except ValueError as error:
                reading.refuse(line, name, f"{error} {advice}")
                del line.values[name]


def names_of(records: Any) -> Names:
    return Names(records.values_list("code", "name"))


def deadline(moment: str | None) -> str | None:
    """24:00 as the day alone, which also has an end where the clocks skip midnight."""
    return moment and moment.removesuffix(END_OF_DAY)


def local(moment: datetime | None, zone: ZoneInfo, *, end_of_day: bool = False) -> date | None:
    """An instant for a file. With `end_of_day`, midnight is the day that it ends."""
    return moment and ((end_of_day and due_day(moment, zone)) or moment.astimezone(zone))
