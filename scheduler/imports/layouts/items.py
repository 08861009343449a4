"""One row for each item, or for each place where some of it lies."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from django.utils import timezone

from scheduler.errors import Fault, Invalid
from scheduler.imports.layouts import synonyms
from scheduler.imports.layouts.base import Caveat, Draft, Field, Layout, Line, Reading, local, names_of
from scheduler.imports.values.dates import read_date
from scheduler.imports.values.durations import read_days
from scheduler.imports.values.names import Names, code_and_name
from scheduler.imports.values.quantities import read_quantity
from scheduler.imports.values.texts import fold, read_code, read_text
from scheduler.services.fields import Row
from scheduler.services.records.items import ITEMS
from scheduler.units import convert, same_unit, usual_unit

# fmt: off
FIELDS = (
    Field("code", "Item", read_code, f"{synonyms.CODE}, {synonyms.ITEM}, {synonyms.NUMBER}, {synonyms.NAME}",
          "Its code. The job type with the same code makes it.", "STEEL", required=True, refers_to="items"),
    Field("name", "Name", read_text, f"{synonyms.JOB_TYPE_NAME}, {synonyms.NAME}, {synonyms.DESCRIPTION}",
          "What people call it.", "Flat steel"),
    Field("quantity_unit", "Unit of quantity", read_text, f"default unit of measure, uom_id, {synonyms.QUANTITY_UNIT}",
          "Such as kg. Empty: pieces.", "kg"),
    Field("stock", "Stock", read_quantity, synonyms.STOCK, "How much there is.", "250", keeps=True),
    Field("counted_at", "Counted at", read_date, "count date, stock date, as of, stichtag, inventurdatum",
          "When that was so. Empty: now.", keeps=True),
    Field("lead_time_days", "Lead time", read_days, synonyms.LEAD_TIME,
          "Calendar days to buy more. Empty: it cannot be bought.", "14", header="Lead time (days)"),
    Field("order_multiple", "Order multiple", read_quantity, "multiple, size multiple, rounding value, rundungswert",
          "More is made or bought in multiples of this."),
    Field("place", "Location", read_text, "warehouse, bin, storage location, location_id, lager, lagerort, batch, lot",
          "The stock of an item's rows is added up.", is_written=False),
)
# fmt: on
NAMED = 10
OWN = ("code", "name", "quantity_unit", "counted_at", "lead_time_days", "order_multiple")


class ItemLayout(Layout):
    name = "items"
    kind = ITEMS
    sheets = "items, item, stock, inventory, bestand, lagerbestand, stocks, existencias, giacenze"
    fields = FIELDS
    caveats = (Caveat("", "it may give the lead time in another unit than days", must_ask=True, words="^lead time"),)

    def field_at(self, path: str) -> str:
        return "quantity_unit" if path == "unit" else super().field_at(path)

    def prepare(self, lines: list[Line], reading: Reading) -> list[Line]:
        names = names_of(reading.plant.items)
        for line in lines:
            if line.is_empty("code") and line.has(["name"]):
                line.values["code"] = line.values["name"]
                reading.note(f"An item with nothing under {reading.headers['code']} gets its name as its code.")
            if line.has(["code"]) and "name" not in reading.headers and line.values["code"] not in names:
                line.values["code"], name = code_and_name(line.values["code"])
                line.values.update({"name": name} if name else {})
        reading.respell(lines, "code", names)
        return lines

    def assemble(self, lines: list[Line], reading: Reading) -> list[Draft]:
        units = dict(reading.plant.items.values_list("code", "unit"))
        is_verbatim = reading.is_headed("quantity_unit", self.by_name["quantity_unit"].label)
        for line in lines:
            values = line.values
            values.update({"order_multiple": None} if values.get("order_multiple") == 0 else {})
            if values.get("code") in units and "quantity_unit" in values and not is_verbatim:
                in_items_unit(line, ["stock", "order_multiple"], units[values["code"]], reading)
                del values["quantity_unit"]
        drafts = []
        for own in self.by_record(lines, ["place"]):
            draft = self.draft(own, OWN, reading)
            if counts := [line.values["stock"] for line in own if line.has(["stock"])]:
                draft.values["stock"] = sum(counts)
            if "quantity_unit" in draft.values:
                unit = draft.values.pop("quantity_unit") or ""
                draft.values["unit"] = unit if is_verbatim else usual_unit(unit)
            drafts.append(draft)
        return drafts

    def lines(self, records: list[Any], zone: ZoneInfo) -> list[Row]:
        """A stock that has moved since it was counted is what it is now."""
        now = local(timezone.now().replace(microsecond=0), zone)
        lines = zip(super().lines(records, zone), records, strict=True)
        return [line if item.stock == item.counted_stock else line | {"counted_at": now} for line, item in lines]

    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        yield row | {"quantity_unit": row["unit"], "counted_at": local(row["counted_at"], zone)}


def in_items_unit(line: Line, names: list[str], unit: str, reading: Reading) -> None:
    """Convert these quantities of a line that gives a unit of its own."""
    values = line.values
    given = usual_unit(values.get("quantity_unit") or unit)
    if same_unit(given, unit):
        return
    try:
        values.update({name: convert(Decimal(values[name]), given, unit) for name in names if values.get(name)})
        reading.note(f"Quantities in {given or 'pieces'} are converted to {unit or 'pieces'}, the unit of their item.")
    except ValueError as error:
        reading.refuse(line, "quantity_unit" if "quantity_unit" in reading.headers else names[0], str(error))


def add_missing_items(lines: list[Line], name: str, reading: Reading) -> dict[str, str]:
    """Write the items in this field as the plant does, and add those that it lacks. Gives every item's unit."""
    plant = reading.plant
    reading.respell(
        lines, name, Names([*names_of(plant.job_types).names.items(), *names_of(plant.items).names.items()])
    )
    units = dict(plant.items.values_list("code", "unit"))
    made = set(plant.job_types.values_list("code", flat=True))
    new: dict[str, Line] = {}
    for line in lines:
        if line.has([name]) and line.values[name] not in units:
            code, label = code_and_name(line.values[name])
            unit = "" if code in made else usual_unit(line.values.get("quantity_unit") or "")
            row = {"code": code, "name": line.values.get("item_name") or label, "unit": unit}
            line.values[name] = new.setdefault(fold(code), Line(line.row, row)).values["code"]
    added = list(new.values())
    try:
        ITEMS.write(plant, [line.values for line in added], reading.user)
    except Invalid as refusal:
        raise Invalid(Fault(f.message, reading.headers[name], added[f.row or 0].row) for f in refusal.faults) from None
    if bought := [line.values["code"] for line in added if line.values["code"] not in made]:
        more = f" and {len(bought) - NAMED:,} more" * (len(bought) > NAMED)
        reading.note(f"New items, which have no stock or lead time yet: {', '.join(bought[:NAMED])}{more}.")
    return dict(plant.items.values_list("code", "unit"))
