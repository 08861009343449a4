"""Which lists a file holds, and on which of its sheets."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.core.files import File

from scheduler.errors import Invalid
from scheduler.imports.choices import ENCODINGS, Choices, one_of
from scheduler.imports.files.grid import Grid, GridRow, unreadable
from scheduler.imports.files.reading import Source, open_file
from scheduler.imports.layouts import LAYOUTS
from scheduler.imports.layouts.base import Layout
from scheduler.imports.peers.dialect import PLAIN
from scheduler.imports.peers.frepple.book import Book, as_frepple
from scheduler.imports.remembering import chosen_sheet
from scheduler.imports.report import PLANT, Report
from scheduler.imports.settings import SETTINGS_SHEET
from scheduler.imports.tables.headers import Headers, headers_for
from scheduler.imports.tables.hints import key
from scheduler.imports.values.texts import spellings
from scheduler.models import Plant

# A sheet of routings also has all that a list of machines needs, so the most demanding kind chooses first.
BY_DEMANDS = ("orders", "routings", "calendars", "machines")


class ListSheet(NamedTuple):
    name: str
    grid: Grid
    headers: Headers
    is_brought: bool = False


class Contents(NamedTuple):
    """The lists in the order in which they are stored, and the rows of a whole plant's settings.

    `others` names the further sheets that are called like lists. A workbook from frePPLe has its `book` instead.
    """

    sheets: list[ListSheet]
    settings: Sequence[GridRow] = ()
    others: Sequence[str] = ()
    book: Book | None = None


def read_contents(file: "File[Any]", plant: Plant, choices: Choices, report: Report) -> Contents:
    """For `report.kind`, with any lists that come along."""
    layouts = list(LAYOUTS.values()) if report.kind == PLANT else [LAYOUTS[report.kind]]

    def score(grid: Grid) -> int:
        return max(headers_for(layout).score(grid) for layout in layouts)

    with open_file(file, choices.encoding, score) as source:
        report.encoding = source.encoding
        report.sheets = [name for name in source.sheets if name]
        if source.encoding and not source.encoding.startswith("utf") and not choices.encoding:
            read_as = ENCODINGS[source.encoding]
            report.notes.append(f"The file is not Unicode. It is read as {read_as}: check the accents.")
        if choices.sheet and report.sheets and choices.sheet not in source.sheets:
            raise Invalid(f"The workbook has no such sheet. Choose {one_of(source.sheets)}.", field="sheet")
        if book := as_frepple(source.sheets, source.grid, report.kind, choices.sheet):
            return Contents([], book=book)
        if report.kind == PLANT:
            return _whole_plant(source, report)
        name = _sheet_for(layouts[0], source, plant, choices)
        if len(source.sheets) > 1:
            report.notes.append(f"Of the workbook's {len(source.sheets)} sheets, only {name} is read.")
        others = [each for layout in LAYOUTS.values() for each in _named_for(layout, source.sheets) if each != name]
        return Contents(_with_brought([_sheet(layouts[0], name, source)], source), others=others)


def _sheet(layout: Layout, name: str, source: Source) -> ListSheet:
    grid = source.grid(name)
    return ListSheet(name, grid, headers_for(layout, grid))


def _with_brought(sheets: list[ListSheet], source: Source) -> list[ListSheet]:
    """One table may hold several lists, as an ERP's bills hold both operations and components."""
    found = {sheet.headers.layout.name: sheet for sheet in sheets}
    for sheet in sheets:
        for kind in sheet.headers.dialect.brings:
            brought = _sheet(LAYOUTS[kind], sheet.name, source)
            if brought.headers.dialect is not PLAIN:
                found.setdefault(kind, brought._replace(is_brought=True))
    return [found[kind] for kind in LAYOUTS if kind in found]


def _named_for(layout: Layout, sheets: list[str]) -> list[str]:
    """The sheet with the kind's own name, or else those with another name for it."""
    names = {key(spelling) for name in layout.sheets.split(", ") for spelling in spellings(name)}
    return [name for name in sheets if key(name) == layout.name] or [name for name in sheets if key(name) in names]


def _is_complete(layout: Layout, name: str, source: Source) -> bool:
    _, grid, headers, _ = _sheet(layout, name, source)
    return headers.is_complete(grid)


def _sheet_for(layout: Layout, source: Source, plant: Plant, choices: Choices) -> str:
    if len(source.sheets) == 1:
        return source.sheets[0]
    if choices.sheet:
        return choices.sheet
    named = _named_for(layout, source.sheets)
    if len(named) == 1 and (key(named[0]) == layout.name or _is_complete(layout, named[0], source)):
        return named[0]
    merits = {}
    for name in source.sheets:
        _, grid, headers, _ = _sheet(layout, name, source)
        merits[name] = headers.is_complete(grid), headers.score(grid), bool(grid)
    complete = [name for name, (is_complete, *_) in merits.items() if is_complete]
    if remembered := chosen_sheet(plant, layout.name, complete or source.sheets):
        return remembered
    if len(complete) > 1:
        raise Invalid(f"Several sheets could hold the {layout.name}. Choose {one_of(complete)}.", field="sheet")
    return max(merits, key=merits.__getitem__)


def _whole_plant(source: Source, report: Report) -> Contents:
    """Sheets are known by their names, and those of the usual kinds else by their columns."""
    settings = [name for name in source.sheets if key(name) == key(SETTINGS_SHEET)][:1]
    named = {kind: _named_for(LAYOUTS[kind], source.sheets) for kind in LAYOUTS}
    free = [name for name in source.sheets if name not in settings and not any(name in own for own in named.values())]
    found = {}
    for kind in dict.fromkeys([*BY_DEMANDS, *LAYOUTS]):
        fitting = named[kind] or [
            name for name in free if kind in BY_DEMANDS and _is_complete(LAYOUTS[kind], name, source)
        ]
        if len(fitting) > 1:
            raise unreadable(f"The {kind} could be on {one_of(fitting)}. Give one sheet the name {kind.capitalize()}.")
        if fitting and source.grid(fitting[0]):
            found[kind] = _sheet(LAYOUTS[kind], fitting[0], source)
        free = [name for name in free if name not in fitting]
    if not found:
        raise unreadable(
            f"No sheet holds {one_of(kind.capitalize() for kind in LAYOUTS)}. Give the sheets those names."
        )
    if free:
        report.notes.append(f"These sheets are not read: {', '.join(free)}.")
    return Contents(_with_brought(list(found.values()), source), source.grid(settings[0]) if settings else [])
