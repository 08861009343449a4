"""The sheet with a plant's settings, without which its times would mean something else in another plant."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from scheduler.errors import Fault, Invalid
from scheduler.imports.choices import Depends
from scheduler.imports.files.grid import GridRow
from scheduler.imports.files.writing import ExportSheet
from scheduler.imports.report import Report
from scheduler.imports.tables.hints import key
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.texts import Cell, is_blank, read_text, shown
from scheduler.imports.values.words import read_flag
from scheduler.models import Plant, User
from scheduler.services.audit import differences
from scheduler.services.records.plants import plant_row, update_plant

SETTINGS_SHEET = "Plant"
HEADERS = ["Setting", "Value"]


def _read_number(cell: Cell) -> Decimal:
    number = read_number(cell)
    return next(iter(number.values.values())) if isinstance(number, Depends) else number


# A plant's code and name stay its own.
SETTINGS: dict[str, tuple[str, Callable[[Cell], Any]]] = {
    "time_zone": ("Time zone", read_text),
    "tick_seconds": ("Time step (seconds)", _read_number),
    "objective": ("Objective", read_text),
    "setup_weight": ("Weight of changeovers", _read_number),
    "frozen_minutes": ("Frozen window (minutes)", _read_number),
    "permutation": ("One sequence", read_flag),
    "repeat_cycles": ("Repeat cycles", _read_number),
    "repeat_setup_seconds": ("Setup between cycles (seconds)", _read_number),
    "spread": ("Spread of working times", _read_number),
    "start_late": ("Start no sooner than is safe", read_flag),
    "margin_seconds": ("Margin before due dates (seconds)", _read_number),
}


def settings_sheet(plant: Plant) -> ExportSheet:
    row = plant_row(plant)
    return ExportSheet(SETTINGS_SHEET, HEADERS, [[label, row[name]] for name, (label, _) in SETTINGS.items()])


def import_settings(plant: Plant, grid: Sequence[GridRow], user: User | None, report: Report) -> Plant:
    """The plant with these settings. An empty value keeps the stored one."""
    names = {key(label): name for name, (label, _) in SETTINGS.items()}
    values = {}
    rows = {}
    faults = []
    for row in grid:
        name = names.get(key(shown(row.at(0))))
        if name is None and shown(row.at(0)) != HEADERS[0]:
            report.notes.append(f"Row {row.number} of {SETTINGS_SHEET} is not a setting, and is left out.")
        if name and not is_blank(row.at(1)):
            rows[name] = row.number
            try:
                values[name] = SETTINGS[name][1](row.at(1))
            except ValueError as error:
                faults.append(Fault(str(error), SETTINGS_SHEET, row.number))
    if faults:
        raise Invalid(faults)
    before = plant_row(plant)
    try:
        plant = update_plant(plant=plant, data=values, user=user)
    except Invalid as refusal:
        raise Invalid(Fault(fault.message, SETTINGS_SHEET, rows.get(fault.field)) for fault in refusal.faults) from None
    report.settings = differences(before, plant_row(plant))
    for name, (old, new) in report.settings.items():
        report.notes.append(f"The plant's setting {SETTINGS[name][0]} changes from {old} to {new}.")
    return plant
