"""Files made on the spot, and the short way to import them."""

import io
import zipfile
from datetime import date, datetime, time

import pytest
import xlsxwriter
from django.core.files.base import ContentFile
from python_calamine import CalamineWorkbook

from scheduler.errors import Invalid
from scheduler.imports.importing import Choices, import_file

FORMATS = {date: "dd/mm/yyyy", datetime: "dd/mm/yyyy hh:mm", time: "hh:mm"}


def load(plant, content, kind="orders", *, dry_run=False, user=None, **choices):
    file = ContentFile(content.encode() if isinstance(content, str) else content)
    return import_file(plant=plant, kind=kind, file=file, user=user, dry_run=dry_run, choices=Choices(**choices))


def faults(plant, content, kind="orders", **choices):
    with pytest.raises(Invalid) as refusal:
        load(plant, content, kind, **choices)
    return [(fault.row, fault.field, fault.message) for fault in refusal.value.faults]


def workbook(**sheets):
    """A tuple is a formula and its result."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, tuple):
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


def cells_of(content, sheet=0):
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(sheet).to_python()
