"""The crews and tools that a step needs, as `FITTER x 2; SETTER (setup)`, and the steps that it waits for."""

import re
from decimal import Decimal
from typing import NamedTuple

from scheduler.imports.values.numbers import divided
from scheduler.imports.values.texts import Cell, read_code, read_text, shown, write_list

NO_STEP = "none"

_SHARE = r"\d{1,9}(?:[.,]\d{1,24}|/[1-9]\d{0,3})?"
_SETUP = r"setup|setup only|set-up|rüsten|réglage|preparación|attrezzaggio"
_ITEM = re.compile(r'(?:"(?:[^"]|"")*"| [x×] ?\d+,\d+|[^;,\n])+')
_NEED = re.compile(
    rf"(?:(?P<before>{_SHARE}) ?[x×] (?!{_SHARE}(?: ?\(|$)))?"
    r'(?:"(?P<quoted>(?:[^"]|"")*)"|(?P<bare>.+?))'
    rf"(?: [x×] ?(?P<after>{_SHARE}))?(?P<setup> ?\((?:{_SETUP})\))?",
    re.IGNORECASE | re.DOTALL,
)
_LONGEST_ITEM = 1_000


class Need(NamedTuple):
    """`text` is the whole item, since a machine may well be called `Crew x 2`."""

    machine: str
    share: Decimal
    is_for_setup: bool
    text: str


def read_needs(cell: Cell) -> list[Need]:
    needs = []
    for item in _ITEM.findall(read_text(cell)):
        if found := _NEED.fullmatch(item.strip()[:_LONGEST_ITEM]):
            machine = found["quoted"].replace('""', '"') if found["quoted"] else read_code(found["bare"] or "")
            share = _share(found["after"] or found["before"] or "1")
            needs.append(Need(machine, share, bool(found["setup"]), found[0]))
    return [need for need in needs if need.machine]


def write_need(machine: str, share: Decimal, *, is_for_setup: bool) -> str:
    name = write_list([machine])
    found = _NEED.fullmatch(name)
    if name == machine and found and found["bare"] != machine:
        name = f'"{machine}"'
    return name + (f" x {share:f}" if share != 1 else "") + (" (setup)" if is_for_setup else "")


def _share(text: str) -> Decimal:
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
