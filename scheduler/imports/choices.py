"""What the user can say about a file that does not say it itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from scheduler.errors import Fault, Invalid

# Each way in which a value can be ambiguous, with its answers. A value may raise the later ones after the earlier.
ANSWERS = {
    "duration_unit": {"seconds": "seconds", "minutes": "minutes", "hours": "hours", "days": "days"},
    "clock_durations": {"h:mm": "hours and minutes", "m:ss": "minutes and seconds"},
    "shares": {"percent": "percent", "fraction": "1 for the whole"},
    "decimal_mark": {".": "a decimal point", ",": "a decimal comma"},
    "date_order": {"dmy": "the day first", "mdy": "the month first", "ymd": "the year first"},
}
# What rows of a route that share one step number can be.
SAME_STEP = {
    "alternatives": "alternative machines for one step",
    "side_by_side": "different steps that run side by side",
    "in_turn": "different steps that run in the order of their rows",
}
# How many pieces the duration of an operation is for. Odoo and ERPNext have each changed that.
DURATION_FOR = {
    "piece": "one piece or batch, as up to Odoo 18 and in the newest ERPNext",
    "bill": "the bill's quantity, as from Odoo 19 and in older ERPNext",
}
# What the setup and cleanup of a work center's product capacity are.
PRODUCT_SETUP = {"added": "added to the work center's, as in Odoo 16", "instead": "in its place, as from Odoo 17"}
QUESTIONS = {**ANSWERS, "same_step": SAME_STEP, "duration_for": DURATION_FOR, "product_setup": PRODUCT_SETUP}
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16-le": "Unicode (UTF-16)",
    "utf-16-be": "Unicode (UTF-16, big-endian)",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1257": "Baltic (Windows)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Simplified Chinese (GB18030)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean",
    "cp850": "Western European (DOS)",
    "mac_roman": "Western European (Mac)",
}


class Depends(NamedTuple):
    """A cell whose value depends on one of the `ANSWERS`. It has a value for each answer under which it makes sense."""

    choice: str
    values: dict[str, Any]


@dataclass(frozen=True)
class Choices:
    """Whatever is left out is worked out from the file.

    `header_row` counts from 1; 0 means that there is none, and the columns are in the order of the template.
    `columns` gives the field for a header, or "" to leave that column out.
    """

    date_order: str | None = None
    decimal_mark: str | None = None
    duration_unit: str | None = None
    clock_durations: str | None = None
    shares: str | None = None
    same_step: str | None = None
    duration_for: str | None = None
    product_setup: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)

    def check(self, fields: list[str]) -> None:
        faults = [
            Fault(f"Choose {one_of(allowed)}.", name)
            for name, allowed in {**QUESTIONS, "encoding": ENCODINGS}.items()
            if getattr(self, name) and getattr(self, name) not in allowed
        ]
        if any(name and name not in fields for name in self.columns.values()):
            faults.append(Fault(f"Match a column to {one_of(fields)}.", "columns"))
        if faults:
            raise Invalid(faults)


def one_of(options: Any, word: str = "or") -> str:
    *others, last = (f"“{option}”" for option in options)
    return f"{', '.join(others)} {word} {last}" if others else last
