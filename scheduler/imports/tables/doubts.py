"""Which of the columns that have no field must not go unmentioned."""

import re
from contextlib import suppress

from scheduler.imports.files.grid import Grid
from scheduler.imports.layouts.base import Caveat, Field, Layout
from scheduler.imports.report import Report
from scheduler.imports.tables import hints
from scheduler.imports.tables.headers import Headers
from scheduler.imports.values.dates import holds_a_date
from scheduler.imports.values.numbers import readings
from scheduler.imports.values.texts import shown
from scheduler.imports.values.words import read_flag

BY_SETTING = ", by setting columns"  # The pages have a list of the columns instead.
WHEN_IT_HOLDS = Caveat(
    "",
    "it seems to say when a row holds",
    must_ask=True,
    words=r"\b(valid|validity|effective|effectivity|eff|expir[a-z]*|obsolete|discontinued?|phase (in|out))\b"
    r"|\b(date|dates) (from|to)\b|\b(from|to|until) date\b|\b(active|applies) (from|to|until)\b"
    r"|gue?ltig|\bvalab|\bvalid(e|o|a|ez|ite|ita)\b|vigen|\bd effet\b|decorrenza",
)
# In a list of master data, a start or an end can mean nothing else.
_START_OR_END = re.compile(r"(start|starting|begin|end|ending) ?date|(start|end)datum|date de (debut|fin)")


def doubts_about(
    unmatched: dict[str, int], matched: dict[int, Field], body: Grid, headers: Headers, report: Report
) -> dict[str, str]:
    """Columns that could change what the others mean are left out only if the user says so. The rest get a note."""
    doubts = {}
    layout = headers.layout
    present = {field.name for field in matched.values()}
    keys = [position for position, field in matched.items() if field is layout.key]
    for label, position in unmatched.items():
        if headers.dialect.is_irrelevant(label):
            continue
        objection = headers.dialect.objection_to(label)
        caveat = objection or _when_it_holds(label, position, body, layout) or _caveat_for(label, layout, present)
        if caveat is None or _is_harmless(caveat, position, keys, body):
            continue
        if objection:
            doubts[label] = not_supported(label, caveat.reason)
        elif caveat.must_ask:
            doubts[label] = (
                f"The column {label} is not understood, and {caveat.reason}. "
                f"Match it to a field or leave it out{BY_SETTING}."
            )
        else:
            report.notes.append(f"{label} is left out, though {caveat.reason}.")
    return doubts


def not_supported(label: str, reason: str) -> str:
    return f"The column {label} is not supported: {reason}. To import without it, leave it out{BY_SETTING}."


def _when_it_holds(label: str, position: int, body: Grid, layout: Layout) -> Caveat | None:
    words = " ".join(hints.words(label))
    is_named = re.search(WHEN_IT_HOLDS.words, words) or (layout.key.name == "code" and _START_OR_END.fullmatch(words))
    return WHEN_IT_HOLDS if is_named and any(holds_a_date(row.at(position)) for row in body) else None


def _caveat_for(label: str, layout: Layout, present: set[str]) -> Caveat | None:
    key = hints.key(hints.BRACKETS.sub(" ", label))
    for caveat in layout.caveats:
        if key and key in map(hints.key, caveat.headers.split(", ")):
            return caveat
    if layout.times_per and "machine" in present:
        lacks_times = not present & {"per_piece_seconds", "pieces_per_hour"}
        if hints.rate_period(label):
            return Caveat(label, "it seems to hold a rate, if not one by the hour", must_ask=lacks_times)
        if hints.hints_in(label).unit and not hints.is_per_time(label):
            return Caveat(label, "it seems to hold a time", must_ask=lacks_times)
    words = " ".join(hints.words(label))
    return next((caveat for caveat in layout.caveats if caveat.words and re.search(caveat.words, words)), None)


def _is_harmless(caveat: Caveat, position: int, keys: list[int], body: Grid) -> bool:
    """`keys` are the columns that say which record a row is about."""
    if caveat.only_if_varied:
        pairs = {(*(shown(row.at(key)) for key in keys), row.at(position)) for row in body if row.has(position)}
        return len(pairs) == len({pair[:-1] for pair in pairs})
    values = {shown(row.at(position)).rstrip(" %") for row in body} - {""}
    return all(
        _is_no(value) or not {value.lower(), *readings(value).values()}.isdisjoint(caveat.harmless) for value in values
    )


def _is_no(value: str) -> bool:
    with suppress(ValueError):
        return not read_flag(value)
    return False
