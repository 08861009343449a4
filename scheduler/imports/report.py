"""How a file was read, and what importing it does."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from scheduler.errors import Fault
from scheduler.imports.choices import ANSWERS, one_of
from scheduler.services.records.kinds import Outcome


class Match(NamedTuple):
    """A column of the file. `field` is empty if it is left out."""

    header: str
    field: str
    samples: list[str]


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
        ways = " or ".join(ANSWERS[self.choice][answer] for answer in self.readings)
        return Fault(
            f"The column {self.header} is ambiguous: “{self.example}” could be written with {ways}. "
            f"Say which, by setting {self.choice} to {one_of(self.readings)}.",
            self.header,
        )


@dataclass
class Report:
    """Rows count from 1, as in a spreadsheet. `encoding` is empty for a workbook, and `sheet` for a text file."""

    kind: str
    dry_run: bool
    encoding: str = ""
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    header_row: int | None = None
    rows: int = 0
    columns: list[Match] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    outcome: Outcome[Any] = field(default_factory=lambda: Outcome([]))

    @property
    def created(self) -> int:
        return self.outcome.created

    @property
    def updated(self) -> int:
        return self.outcome.updated

    @property
    def unchanged(self) -> int:
        return self.outcome.unchanged

    @property
    def obstacles(self) -> list[Fault]:
        """Everything that keeps the file from being imported."""
        return [question.as_fault() for question in self.questions if not question.answer] + self.faults
