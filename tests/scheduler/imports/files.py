"""Files made on the spot, and the short way to import them."""

import io
import zipfile
from datetime import date, datetime, time
from typing import Any, NamedTuple

import pytest
import xlsxwriter
from django.core.files.base import ContentFile
from python_calamine import CalamineWorkbook

from scheduler.errors import Invalid
from scheduler.imports.importing import Choices, import_file
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.orders import ORDERS

FORMATS = {date: "dd/mm/yyyy", datetime: "dd/mm/yyyy hh:mm", time: "hh:mm"}


def load(plant, content, kind="orders", *, dry_run=False, user=None, **choices):
    file = ContentFile(content.encode() if isinstance(content, str) else content)
    return import_file(plant=plant, kind=kind, file=file, user=user, dry_run=dry_run, choices=Choices(**choices))


def faults(plant, content, kind="orders", **choices):
    with pytest.raises(Invalid) as refusal:
        load(plant, content, kind, **choices)
    return [(fault.row, fault.field, fault.message) for fault in refusal.value.faults]


class Shown(NamedTuple):
    """A cell with a number format."""

    value: Any
    format: str


def workbook(*merges, **sheets):
    """A pair is a formula and its result. `merges` are ranges of the first sheet."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for merge in merges if len(book.worksheets()) == 1 else ():
                sheet.merge_range(merge, "")
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, Shown):
                        sheet.write(row, column, cell.value, book.add_format({"num_format": cell.format}))
                    elif isinstance(cell, tuple):
                        sheet.write_formula(row, column, cell[0], value=cell[1])
                    else:
                        sheet.write(row, column, cell, book.add_format({"num_format": FORMATS.get(type(cell), "")}))
    return content.getvalue()


def with_sheet_edited(content, old, new):
    edited = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as target:
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if "sheet1" in name else source.read(name))
    return edited.getvalue()


def routes(plant, code="HUB"):
    return JOB_TYPES.row(plant.job_types.get(code=code))["routes"]


def steps(plant, code="HUB"):
    """The first route: for each step's number, its machines with their seconds per lot and per piece."""
    return {
        step["number"]: [
            (each["machine"], each["duration_seconds"], each["per_piece_seconds"]) for each in step["options"]
        ]
        for step in routes(plant, code)[0]["steps"]
    }


def orders(plant, *names):
    """These fields of each order. Times are as the plant's clock shows them."""

    def shown(value):
        return f"{value.astimezone(plant.zone):%Y-%m-%d %H:%M}" if isinstance(value, datetime) else value

    return [tuple(shown(row[name]) for name in names) for row in ORDERS.rows(plant)]


def cells_of(content, sheet=0):
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(sheet).to_python()


def shifts(plant):
    """Those of the plant's only calendar, each with its weekday from 0."""
    return [f"{shift.weekday} {shift.start:%H:%M}-{shift.end:%H:%M}" for shift in plant.calendars.get().shifts.all()]


def machines(plant):
    return list(plant.machines.values_list("code", "name", "capacity"))


def components(plant, code="HUB", route=0):
    """For each step that takes any, its items with what a piece and a lot take."""
    found = {step["number"]: step["components"] for step in routes(plant, code)[route]["steps"]}
    return {number: [tuple(part.values()) for part in parts] for number, parts in found.items() if parts}
