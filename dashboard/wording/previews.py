"""An import's report in a planner's words."""

import json
from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from django.core.serializers.json import DjangoJSONEncoder
from django.template.defaultfilters import pluralize

from dashboard import wording
from dashboard.forms.imports import COLUMN, UNDECIDED, SourceForm
from dashboard.wording import history
from scheduler.imports.choices import ANSWERS, ENCODINGS, QUESTIONS, Depends
from scheduler.imports.layouts import LAYOUTS
from scheduler.imports.report import FaultGroup, Question, Report, in_groups
from scheduler.imports.tables.doubts import BY_SETTING
from scheduler.models import Action
from scheduler.services.records.kinds import Entry

RECORDS_SHOWN = 50
FAULTS_SHOWN = 50
SKIPPED_SHOWN = 12

ASKED = {
    "date_order": "Which date is",
    "decimal_mark": "Which number is",
    "same_step": "What are the rows with",
    "shares": "How much is",
    "duration_for": "What is a duration for, in a bill with",
    "product_setup": "How does the setup count for",
}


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
    undecided = UNDECIDED
    encodings = ENCODINGS

    def __init__(self, report: Report, form: SourceForm) -> None:
        self.report = report
        self.choices = form.choices()
        self.fingerprint = form.fingerprint()
        self.layout = LAYOUTS.get(report.kind)
        self.lists = [ListPreview(each) for each in [*report.parts, report] if each.kind in LAYOUTS]
        # Of the lists that come along, only the columns that the user has to leave out can be matched here.
        others = (match for part in report.parts for match in part.columns if not match.field)
        asked = {match.header: match for match in others if match.is_doubtful or match.header in self.choices.columns}
        self.columns = (
            list((asked | {match.header: match for match in report.columns}).values()) if asked else report.columns
        )
        faults = report.all_faults
        self.general_faults = [
            replace(fault, message=fault.message.replace(BY_SETTING, " below")) for fault in faults if fault.row is None
        ]
        self.row_faults = [fault for fault in faults if fault.row is not None]

    def fault_groups(self) -> list[FaultGroup]:
        """A few faults are each shown in full."""
        if len(self.row_faults) <= FAULTS_SHOWN:
            return [FaultGroup([fault], 1) for fault in self.row_faults]
        return in_groups(self.row_faults)

    def action(self) -> str:
        """What the button imports. Empty if nothing would change."""
        parts = [each.counted(len(each.touched)) for each in self.lists if each.touched]
        return ", ".join(parts + self._besides() + ["the settings"] * bool(self.report.settings))

    def _besides(self) -> list[str]:
        return [text for each in self.lists for text in each.report.besides]

    def result(self) -> str:
        parts = []
        for each in self.lists:
            counts = {"added": each.report.created, "changed": each.report.updated, "unchanged": each.report.unchanged}
            parts += [f"{each.counted(count)} {word}" for word, count in counts.items() if count]
        parts += self._besides()
        return f"Imported: {', '.join(parts + ['settings changed'] * bool(self.report.settings)) or 'nothing'}."

    def questions(self) -> list[Asked]:
        """One answer serves every column, so each question is asked once."""
        by_choice = defaultdict(list)
        for report in [*self.report.parts, self.report]:
            for question in report.questions:
                by_choice[question.choice].append(question)
        return [_asked(*sorted(own, key=lambda question: bool(question.answer))) for own in by_choice.values()]

    def notes(self) -> list[str]:
        """A whole plant has no table of its columns, so those that are left out are named here."""
        notes = list(self.report.all_notes)
        for each in self.lists:
            if each.report is self.report:
                notes += each.skipped()
                continue
            is_own_sheet = self.report.kind not in LAYOUTS
            left_out = ", ".join(match.header for match in each.report.columns if is_own_sheet and not match.field)
            own = each.skipped() + [f"Left out: {left_out}."] * bool(left_out)
            notes += [f"{each.report.title}: {note}" for note in own]
        return notes


class ListPreview:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.layout = LAYOUTS[report.kind]
        meta = self.layout.kind.model._meta
        is_bill = report.kind == "bills"
        self.noun = "bill" if is_bill else str(meta.verbose_name)
        self.nouns = "bills" if is_bill else str(meta.verbose_name_plural)
        self.touched = [entry for entry in report.outcome.entries if entry.action != "unchanged"]

    def counted(self, count: int) -> str:
        return f"{count:,} {self.noun if count == 1 else self.nouns}"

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
    if name == "changeovers" and max(len(side or []) for side in pair) > RECORDS_SHOWN:
        removed, added = (f"{len(side):,} changeovers" if side else "" for side in pair)
        return history.Difference(history.label(name), removed, added)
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
    value = question.readings[answer]
    way = QUESTIONS[question.choice][answer]
    if question.choice not in ANSWERS:
        return way[0].upper() + way[1:]
    if isinstance(value, str):
        day = date.fromisoformat(value[:10])
        return f"{day.day} {day:%B %Y} ({way})"
    if question.choice == "shares":
        share = next(iter(value.values.values())) if isinstance(value, Depends) else value
        return f"{float(share * 100):g}%" if share is not None else f"Read it with {way}"
    if isinstance(value, Decimal):
        return wording.duration(float(value)) if question.is_duration else f"{value.normalize():f}"
    return f"Read it with {way}"
