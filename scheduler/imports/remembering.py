"""What the user said about a file is kept with the plant, for later files that have much the same header."""

import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import NamedTuple

from scheduler.imports.choices import ENCODINGS, QUESTIONS, Choices
from scheduler.imports.files.grid import HEADER_WITHIN, Grid, GridRow
from scheduler.imports.values.names import Names
from scheduler.imports.values.texts import shown
from scheduler.models import Plant, User
from scheduler.services.fields import Row
from scheduler.services.records.import_answers import save_import_answers

ALIKE = 0.75  # The share of two headers' cells that must be in both.
SENDER = "sender"
ABOUT = {"machines": "machine timing", "job_types": "of job types", "calendars": "of calendars", "items": "of items"}

_DATE = re.compile(r"\s*\d\d?([./-])\d\d?\1\d\d")


class Recalled(NamedTuple):
    """`header_row` is where the header is in today's file. `pk` is that of the same sender's answers."""

    choices: Choices = Choices()
    header_row: int | None = None
    pk: int | None = None


def recall(plant: Plant, kind: str, grid: Grid, user: User | None) -> Recalled:
    """The matching holds for any file with much the same header, and the answers only for the same sender's."""
    rows = [(row, set(_outline(row))) for row in grid[:HEADER_WITHIN]]
    best = Recalled()
    best_merit = False, 0.0
    for answers in plant.import_answers.filter(kind=kind):
        headers = set(answers.headers)
        said = dict(answers.choices)
        sender = said.pop(SENDER, None)
        for row, cells in rows:
            likeness = len(headers & cells) / len(headers | cells)
            is_same = likeness == 1 and sender == _sender(row, grid, user)
            if likeness >= ALIKE and (is_same, likeness) > best_merit:
                choices = Choices(**{name: said[name] for name in said if is_same or name not in QUESTIONS})
                best = Recalled(choices, row.number, answers.pk if is_same else None)
                best_merit = is_same, likeness
    return best


def _sender(header: GridRow, grid: Grid, user: User | None) -> list[object]:
    """Who uploads the file, its headers in their order, and the marks within its dates."""
    cells = (cell for row in grid[: 2 * HEADER_WITHIN] if row.number > header.number for cell in row.cells)
    marks = {found[1] for cell in cells if isinstance(cell, str) and (found := _DATE.match(cell))}
    return [user and user.pk, _plain_cells(header), sorted(marks)]


def recall_about(plant: Plant, records: str) -> dict[str, Row]:
    """What an ERP's files said about one of the plant's lists, for its other files. By each record's code of today."""
    answers = plant.import_answers.filter(kind=ABOUT[records]).first()
    if answers is None:
        return {}
    codes = getattr(plant, records).values_list("pk", "code")
    return {code: answers.choices[str(pk)] for pk, code in codes if str(pk) in answers.choices}


def remember_about(plant: Plant, records: str, said: dict[str, Row]) -> dict[str, Row]:
    """Add this to what is known of the records with these codes, in any letter case. Gives all that is known."""
    known = recall_about(plant, records)
    ids = dict(getattr(plant, records).values_list("code", "pk"))
    names = Names((code, "") for code in ids)
    for text in said:
        if (code := names.code_for(text)) in ids:
            known[code] = known.get(code, {}) | said[text]
    earlier = plant.import_answers.filter(kind=ABOUT[records]).values_list("pk", flat=True).first()
    by_id = {str(ids[code]): each for code, each in known.items()}
    save_import_answers(plant=plant, kind=ABOUT[records], headers=[], choices=by_id, replaces=earlier)
    return known


def chosen_sheet(plant: Plant, kind: str, sheets: Sequence[str]) -> str | None:
    chosen = (
        choices.get("sheet") for choices in plant.import_answers.filter(kind=kind).values_list("choices", flat=True)
    )
    return next((sheet for sheet in chosen if sheet in sheets), None)


def over(given: Choices, earlier: Choices) -> Choices:
    """`given`, and `earlier` where that says nothing. A field that has a new column loses its earlier one."""
    taken = set(given.columns.values()) - {""}
    columns = {header: name for header, name in earlier.columns.items() if name not in taken} | dict(given.columns)
    said = {name: value for name, value in asdict(given).items() if value}
    return replace(replace(earlier, **said), columns=columns)


def remember(plant: Plant, kind: str, header: GridRow, grid: Grid, choices: Choices, user: User | None) -> None:
    said = {name: value for name, value in asdict(choices).items() if value}
    recalled = recall(plant, kind, grid, user)
    if said or recalled.header_row:
        said[SENDER] = _sender(header, grid, user)
        save_import_answers(plant=plant, kind=kind, headers=_outline(header), choices=said, replaces=recalled.pk)


def in_words(choices: Choices) -> str:
    words = {**QUESTIONS, "encoding": ENCODINGS}
    parts = [words[name][answer] for name in words if (answer := getattr(choices, name))]
    return "; ".join(["columns matched by hand"] * bool(choices.columns) + parts)


def _outline(row: GridRow) -> list[str]:
    return sorted(set(_plain_cells(row)))


def _plain_cells(row: GridRow) -> list[str]:
    """A header's cells without their accented letters, since the encoding is among what is to be recalled."""
    return [re.sub(r"[^ -~]", "?", shown(row.cells[at])).lower() for at in row.filled()]
