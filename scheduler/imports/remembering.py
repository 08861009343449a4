"""What the user said about a file is kept with the plant, for later files that have much the same header."""

import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import NamedTuple

from scheduler.imports.choices import ENCODINGS, QUESTIONS, Choices
from scheduler.imports.files.grid import HEADER_WITHIN, Grid, GridRow
from scheduler.imports.values.texts import shown
from scheduler.models import Plant
from scheduler.services.records.import_answers import save_import_answers

ALIKE = 0.75  # The share of two headers' cells that must be in both.


class Recalled(NamedTuple):
    """`header_row` is where the header is in today's file."""

    choices: Choices = Choices()
    header_row: int | None = None
    pk: int | None = None


def recall(plant: Plant, kind: str, grid: Grid) -> Recalled:
    rows = [(row.number, set(_outline(row))) for row in grid[:HEADER_WITHIN]]
    best = Recalled()
    best_likeness = 0.0
    for answers in plant.import_answers.filter(kind=kind):
        headers = set(answers.headers)
        for number, cells in rows:
            likeness = len(headers & cells) / len(headers | cells)
            if likeness >= ALIKE and likeness > best_likeness:
                best = Recalled(Choices(**answers.choices), number, answers.pk)
                best_likeness = likeness
    return best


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


def remember(plant: Plant, kind: str, header: GridRow, choices: Choices, recalled: Recalled) -> None:
    said = {name: value for name, value in asdict(choices).items() if value}
    if said or recalled.pk:
        save_import_answers(plant=plant, kind=kind, headers=_outline(header), choices=said, replaces=recalled.pk)


def in_words(choices: Choices) -> str:
    words = {**QUESTIONS, "encoding": ENCODINGS}
    parts = [words[name][answer] for name in words if (answer := getattr(choices, name))]
    return "; ".join(["columns matched by hand"] * bool(choices.columns) + parts)


def _outline(row: GridRow) -> list[str]:
    """A header's cells without their accented letters, since the encoding is among what is to be recalled."""
    return sorted({re.sub(r"[^ -~]", "?", shown(row.cells[at])).lower() for at in row.filled()})
