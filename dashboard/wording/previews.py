"""An import's report in a planner's words."""

import json
from collections import defaultdict
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from django.core.serializers.json import DjangoJSONEncoder
from django.template.defaultfilters import pluralize

from dashboard import wording
from dashboard.forms.imports import COLUMN, SourceForm
from dashboard.wording import history
from scheduler.imports.choices import ANSWERS, ENCODINGS
from scheduler.imports.layouts import LAYOUTS
from scheduler.imports.report import Question, Report
from scheduler.models import Action
from scheduler.services.records.kinds import Entry

RECORDS_SHOWN = 50
FAULTS_SHOWN = 200
SKIPPED_SHOWN = 12

ASKED = {"date_order": "Which date is", "decimal_mark": "Which number is"}


class Asked(NamedTuple):
    """`options` has a label for each answer."""

    name: str
    text: str
    options: dict[str, str]
    answer: str | None


class Record(NamedTuple):
    """A cell that does not change has nothing `removed`."""

    entry: Entry[Any]
    cells: list[history.Difference]


class Preview:
    prefix = COLUMN
    encodings = ENCODINGS

    def __init__(self, report: Report, form: SourceForm) -> None:
        self.report, self.layout, self.choices = report, LAYOUTS[report.kind], form.choices()
        self.fingerprint = form.fingerprint()
        self.noun = str(self.layout.kind.model._meta.verbose_name)
        self.general_faults = [fault for fault in report.faults if fault.row is None]
        self.row_faults = [fault for fault in report.faults if fault.row is not None]
        self.first_faults = self.row_faults[:FAULTS_SHOWN]
        self.touched = [entry for entry in report.outcome.entries if entry.action != "unchanged"]

    def result(self) -> str:
        counts = {"added": self.report.created, "changed": self.report.updated, "unchanged": self.report.unchanged}
        parts = [f"{count:,} {self.noun}{pluralize(count)} {word}" for word, count in counts.items() if count]
        return f"Imported: {', '.join(parts) or 'nothing'}."

    def questions(self) -> list[Asked]:
        """One answer serves every column, so each question is asked once."""
        by_choice = defaultdict(list)
        for question in self.report.questions:
            by_choice[question.choice].append(question)
        return [_asked(*questions) for questions in by_choice.values()]

    def skipped(self) -> list[str]:
        by_reason = defaultdict(list)
        for skip in self.report.skipped:
            by_reason[skip.reason].append(str(skip.row))
        return [
            f"Skipped row{pluralize(rows)} {', '.join(rows[:SKIPPED_SHOWN])}"
            f"{f' and {len(rows) - SKIPPED_SHOWN:,} more' * (len(rows) > SKIPPED_SHOWN)}: {reason}."
            for reason, rows in by_reason.items()
        ]

    @cached_property
    def shown(self) -> list[Entry[Any]]:
        """Changes come first, since they overwrite something."""
        return sorted(self.touched, key=lambda entry: entry.action == Action.CREATED)[:RECORDS_SHOWN]

    @cached_property
    def names(self) -> list[str]:
        """The fields in which some record that is shown changes, or has a value of its own."""
        return [
            name
            for name, field in self.layout.kind.schema.model_fields.items()
            if name != self.layout.key.name
            and any(name in entry.changes or entry.values[name] != field.default for entry in self.shown)
        ]

    def headers(self) -> list[str]:
        return [history.label(name) for name in self.names]

    def records(self) -> list[Record]:
        return [Record(entry, [_cell(entry, name) for name in self.names]) for entry in self.shown]


def _cell(entry: Entry[Any], name: str) -> history.Difference:
    pair = entry.changes.get(name, [None, entry.values[name]])
    difference = history.difference(name, *json.loads(json.dumps(pair, cls=DjangoJSONEncoder)))
    if name in entry.changes:
        return difference
    return difference._replace(removed="", added="" if pair[1] in (None, "") else difference.added)


def _asked(question: Question, *others: Question) -> Asked:
    opening = "How long is" if question.is_duration else ASKED[question.choice]
    text = f"{opening} “{question.example}” under {question.header}?"
    if others:
        text += f" Your answer also holds for {' and '.join(other.header for other in others)}."
    options = {answer: _reading(question, answer) for answer in question.readings}
    return Asked(question.choice, text, options, question.answer)


def _reading(question: Question, answer: str) -> str:
    value, way = question.readings[answer], ANSWERS[question.choice][answer]
    if isinstance(value, str):
        day = date.fromisoformat(value[:10])
        return f"{day.day} {day:%B %Y} ({way})"
    if isinstance(value, Decimal):
        return wording.duration(float(value)) if question.is_duration else f"{value.normalize():f}"
    return f"Read it with {way}"
