"""How a file was read, and what importing it does."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from scheduler.errors import Fault
from scheduler.imports.choices import QUESTIONS, one_of
from scheduler.services.audit import Differences
from scheduler.services.records.kinds import Outcome

PLANT = "plant"  # The kind of a workbook that holds every list.
GROUPS_SHOWN = 30
ROWS_SHOWN = 10

_PARTICULARS = re.compile(r" Did you mean .*|“.*”|\S*\d\S*", re.DOTALL)


class Match(NamedTuple):
    """A column of the file. `field` is empty if it is left out, which the user must confirm if it is doubtful."""

    header: str
    field: str
    samples: list[str]
    is_doubtful: bool = False


class Skipped(NamedTuple):
    row: int
    reason: str


class Question(NamedTuple):
    """A column that can be read in several ways. `readings` has the value of `example` under each answer."""

    choice: str
    header: str
    example: str
    readings: dict[str, Any]
    answer: str | None
    is_duration: bool

    def as_fault(self) -> Fault:
        ways = " or ".join(QUESTIONS[self.choice][answer] for answer in self.readings)
        if self.choice == "same_step":
            doubt = f"the rows with the number {self.example} could be {ways}"
        elif self.choice == "duration_for":
            doubt = f"in a bill for {self.example} pieces, a duration could be for {ways}"
        elif self.choice == "product_setup":
            doubt = f"the time for {self.example} could be {ways}"
        else:
            doubt = f"“{self.example}” could be written with {ways}"
        return Fault(
            f"The column {self.header} is ambiguous: {doubt}. "
            f"Say which, by setting {self.choice} to {one_of(self.readings)}.",
            self.header,
        )


@dataclass
class Report:
    """Rows count from 1, as in a spreadsheet. `encoding` is empty for a workbook, and `sheet` for a text file.

    `parts` reports on the further lists that came with this one, such as each sheet of a whole plant. `fields` has
    the label of each field that a column could be matched to. `besides` names what is stored apart from the records.
    """

    kind: str
    dry_run: bool
    encoding: str = ""
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    header_row: int | None = None
    rows: int = 0
    columns: list[Match] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    outcome: Outcome[Any] = field(default_factory=lambda: Outcome([]))
    settings: Differences = field(default_factory=dict)
    besides: list[str] = field(default_factory=list)
    parts: list["Report"] = field(default_factory=list)

    @property
    def created(self) -> int:
        return sum(report.outcome.created for report in self._counted)

    @property
    def updated(self) -> int:
        return sum(report.outcome.updated for report in self._counted)

    @property
    def unchanged(self) -> int:
        return sum(report.outcome.unchanged for report in self._counted)

    @property
    def obstacles(self) -> list[Fault]:
        """Everything that keeps the file from being imported."""
        asked = [question.as_fault() for question in self.questions if not question.answer]
        own = asked + self.faults
        return own + [part.placed(fault) for part in self.parts for fault in part.obstacles if fault not in own]

    @property
    def all_faults(self) -> list[Fault]:
        return self.faults + [
            part.placed(fault) for part in self.parts for fault in part.faults if fault not in self.faults
        ]

    @property
    def all_notes(self) -> list[str]:
        notes = self.notes + [f"{part.title}: {note}" for part in self.parts for note in part.notes]
        brought = [part for part in self.parts if self.kind != PLANT and (part.created or part.updated)]
        return notes + [
            f"With them come {part.kind}: {part.created} new and {part.updated} changed." for part in brought
        ]

    @property
    def _counted(self) -> list["Report"]:
        return self.parts if self.kind == PLANT else [self]

    @property
    def title(self) -> str:
        return self.sheet or self.kind.capitalize()

    def part(self, kind: str) -> "Report":
        """The report on a list of this kind: this one, or else a new part."""
        if kind != self.kind:
            self.parts.append(Report(kind, self.dry_run))
        return self if kind == self.kind else self.parts[-1]

    def placed(self, fault: Fault) -> Fault:
        """With its sheet, for a report on several."""
        return replace(fault, field=f"{self.title}: {fault.field}".removesuffix(": "))


class FaultGroup(NamedTuple):
    """Faults in one column that differ only in the values that they quote."""

    first: list[Fault]
    total: int

    @property
    def rows(self) -> list[int]:
        return [fault.row for fault in self.first if fault.row is not None]


def in_groups(faults: Sequence[Fault]) -> list[FaultGroup]:
    """In the order of their first rows. Past `GROUPS_SHOWN`, the rarest are left out."""
    groups: dict[tuple[str, str], list[Fault]] = defaultdict(list)
    for fault in faults:
        groups[fault.field, _PARTICULARS.sub("", fault.message)].append(fault)
    commonest = set(sorted(groups, key=lambda key: -len(groups[key]))[:GROUPS_SHOWN])
    return [FaultGroup(group[:ROWS_SHOWN], len(group)) for key, group in groups.items() if key in commonest]
