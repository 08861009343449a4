"""Lists of what a step needs or takes, as `FITTER x 2; SETTER (setup)`, and of the steps that it waits for."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from scheduler.imports.values.numbers import divided
from scheduler.imports.values.texts import Cell, read_code, read_text, shown, write_list

NO_STEP = "none"

_SHARE = r"\d{1,15}(?:[.,]\d{1,24}|/[1-9]\d{0,3})?"
_QUALIFIERS = {
    "setup": "setup|setup only|set-up|rüsten|réglage|preparación|attrezzaggio",
    "changeover": "changeover|umrüsten",
    "per lot": "per lot|lot|fixed|pro los|par lot|por lote|per lotto",
}
_ITEM = re.compile(r'(?:"(?:[^"]|"")*"| [x×] ?\d+,\d+|[^;,\n])+')
_NEED = re.compile(
    rf"(?:(?P<before>{_SHARE}) ?[x×] (?!{_SHARE}(?: ?\(|$)))?"
    r'(?:"(?P<quoted>(?:[^"]|"")*)"|(?P<bare>.+?))'
    rf"(?: [x×] ?(?P<after>{_SHARE}))?(?: ?\((?P<qualifier>{'|'.join(_QUALIFIERS.values())})\))?",
    re.IGNORECASE | re.DOTALL,
)
_LONGEST_ITEM = 1_000


class Need(NamedTuple):
    """A crew, a skill or a component. `text` is the whole entry, since a machine may well be called `Crew x 2`."""

    name: str
    amount: Decimal
    qualifier: str = ""
    text: str = ""


def read_needs(cell: Cell) -> list[Need]:
    needs = []
    for item in _ITEM.findall(read_text(cell)):
        if found := _NEED.fullmatch(item.strip()[:_LONGEST_ITEM]):
            name = found["quoted"].replace('""', '"') if found["quoted"] else read_code(found["bare"] or "")
            word = (found["qualifier"] or "").lower()
            qualifier = next((each for each, words in _QUALIFIERS.items() if word in words.split("|")), "")
            needs.append(Need(name, _amount(found["after"] or found["before"] or "1"), qualifier, found[0]))
    return [need for need in needs if need.name]


def write_needs(needs: Iterable[Need]) -> str:
    entries = []
    for need in needs:
        name = write_list([need.name])
        found = _NEED.fullmatch(name)
        if name == need.name and found and found["bare"] != name:
            name = f'"{name}"'
        entries.append(
            name + f" x {need.amount:f}" * (need.amount != 1) + f" ({need.qualifier})" * bool(need.qualifier)
        )
    return "; ".join(entries)


def _amount(text: str) -> Decimal:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise ValueError(f"“{text}” could mean two things. Write it with a decimal point, or with no mark.")
    number, _, divisor = text.partition("/")
    return divided(Decimal(number.replace(",", ".")), Decimal(divisor or 1))


def read_steps(cell: Cell) -> list[int]:
    """Step numbers, or `none`. A spreadsheet with a decimal comma makes a number of `10,20`, which has lost a 0."""
    words = re.findall(r"[^\s,;+&/]+", read_text(cell).lower())
    if words in ([NO_STEP], ["-"]):
        return []
    if not all(word.isdecimal() and len(word) <= 10 for word in words):
        raise ValueError(f"“{shown(cell)}” is no list of steps. Give their numbers, such as 10; 20, or {NO_STEP}.")
    return list(map(int, words))


def write_steps(numbers: list[int] | None) -> str | None:
    return None if numbers is None else "; ".join(map(str, numbers)) or NO_STEP
