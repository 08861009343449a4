"""Lists, schedules and empty templates as files to download."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from scheduler.errors import Conflict, Fault, Invalid
from scheduler.imports.choices import one_of
from scheduler.imports.files.writing import ExportSheet, Value, write_csv, write_xlsx
from scheduler.imports.layouts import LAYOUTS, USUAL_KINDS, bills, layout_of
from scheduler.imports.layouts.base import Field, Layout
from scheduler.imports.report import PLANT
from scheduler.imports.schedules import schedule_sheets
from scheduler.imports.settings import settings_sheet
from scheduler.models import Plant, Run
from scheduler.services.fields import Row

BILLS = bills.BillLayout.name
CONTENT_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
}
FORMATS = tuple(CONTENT_TYPES)


class Export(NamedTuple):
    name: str
    content_type: str
    content: bytes

    def download(self) -> HttpResponse:
        headers = {"Content-Disposition": content_disposition_header(True, self.name)}
        return HttpResponse(self.content, content_type=self.content_type, headers=headers)


def export_list(
    *, plant: Plant, kind: str, format: str, only: Sequence[int] | None = None, indented: bool = False
) -> Export:
    """One of the plant's lists, or `only` the records with these ids, or the whole plant. It imports unchanged.

    Bills may be `indented`. A whole plant has no sheet for them, since its routings hold their components.
    """
    if indented and kind != BILLS:
        raise Invalid("Only bills can be indented.", field="indented")
    if kind != PLANT:
        layout = layout_of(kind)
        lines = _lines(plant, layout, only)
        return _export(
            f"{plant.code}-{kind}", format, [_list_sheet(layout, bills.indented(lines) if indented else lines)]
        )
    _require_workbook(format)
    lists = {layout: _lines(plant, layout, None) for layout in LAYOUTS.values() if layout.name != BILLS}
    sheets = [_list_sheet(layout, lines) for layout, lines in lists.items() if lines or layout.name in USUAL_KINDS]
    return _export(plant.code, format, [*sheets, settings_sheet(plant)])


def _lines(plant: Plant, layout: Layout, only: Sequence[int] | None) -> list[Row]:
    records = layout.kind.stored(plant).order_by("pk").in_bulk(only)
    chosen = list(records.values()) if only is None else [records[pk] for pk in only if pk in records]
    layout.kind.load_parts(chosen)
    return layout.lines(chosen, plant.zone)


def _list_sheet(layout: Layout, lines: list[Row]) -> ExportSheet:
    """It has no columns for the shop rules that none of its records uses."""
    used = {field.name for field in layout.exported if any(line.get(field.name) is not None for line in lines)}
    rules = {field.rule for field in layout.exported if field.name in used}
    matrices: list[Row] = [line.get(layout.across.name, {}) if layout.across else {} for line in lines]
    across = list(dict.fromkeys(header for matrix in matrices for header in matrix))
    replaced = {"to_family", "duration_seconds"} if across else {"code"} if "level" in used else set()
    fields = [field for field in layout.exported if field.rule in {"", *rules} and field.name not in replaced]
    rows = (
        [*(line.get(field.name) for field in fields), *map(matrix.get, across)]
        for line, matrix in zip(lines, matrices, strict=True)
    )
    sheet = _sheet(layout.name, fields, rows)
    return sheet._replace(headers=[*sheet.headers, *across])


def export_template(*, kind: str, format: str) -> Export:
    """The usual columns to fill in. A workbook explains every column on its last sheet."""
    if kind == PLANT:
        _require_workbook(format)
    layouts = list(LAYOUTS.values()) if kind == PLANT else [layout_of(kind)]
    explained = [
        (field.heading, field.required, field.help, field.example, layout.name.capitalize())
        for layout in layouts
        for field in layout.fields
    ]
    guide = ExportSheet("Help", ["Column", "Required", "Meaning", "Example", "Sheet"], explained)
    return _export(f"{kind}-template", format, [*(_sheet(each.name, each.template, []) for each in layouts), guide])


def export_schedule(*, run: Run, format: str) -> Export:
    """A run's operations in order of time. A workbook also has its orders, machines, people and proposals."""
    if not run.has_schedule:
        raise Conflict(f"{run} has no schedule to export.")
    return _export(f"{run.plant.code}-run-{run.pk}", format, schedule_sheets(run))


def export_faults(*, faults: Sequence[Fault], format: str) -> Export:
    rows = ([fault.row, fault.field, fault.message] for fault in faults)
    return _export("faults", format, [ExportSheet("Faults", ["Row", "Column", "Fault"], rows)])


def _require_workbook(format: str) -> None:
    if format == "csv":
        raise Invalid("A whole plant has several sheets, so it comes only as XLSX.", field="format")


def _export(name: str, format: str, sheets: list[ExportSheet]) -> Export:
    if format not in FORMATS:
        raise Invalid(f"Choose {one_of(FORMATS)}.", field="format")
    content = write_xlsx(sheets) if format == "xlsx" else write_csv(sheets[0])
    return Export(f"{name}.{format}", CONTENT_TYPES[format], content)


def _sheet(kind: str, fields: list[Field], rows: Iterable[Sequence[Value]]) -> ExportSheet:
    text_columns = [column for column, field in enumerate(fields) if field.is_text]
    return ExportSheet(kind.capitalize(), [field.heading for field in fields], rows, text_columns)
