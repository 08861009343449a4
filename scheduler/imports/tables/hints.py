"""What a header says about its column beside naming it: a unit, a clock, or how many pieces a time is for."""

import re
from decimal import Decimal
from typing import NamedTuple

from scheduler.imports.values.durations import UNITS
from scheduler.imports.values.rates import COUNT, EACH, PER, WORKING_DAYS, whole
from scheduler.imports.values.texts import fold, split_words, unaccented
from scheduler.units import PIECES, known_unit

BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")

_WORD = re.compile(r"[^\W_]+")
_FILLERS = {"de", "du", "des", "d", "l", "la", "le", "di", "del", "della", "dell", "der", "the"}
_DOUBTFUL_UNITS = {"d", "m", "std", "tag", "ora", "ore", "dia"}  # Bare, as in `Std. time`, they are other words.
_ANY_CLOCK = re.compile(r"\b(h+:mm(:ss)?|m+:ss|min:sec)\b")
_CLOCKS = {"h:mm": re.compile(r"\bh+:mm\b(?!:)"), "m:ss": re.compile(r"(?<!:)\b(m+:ss|min:sec)\b")}
_PER_PIECE = re.compile(rf"{PER}(?:(?P<count>{COUNT}) ?(?:{EACH})?|{EACH})|\b(?:each|unitaire|unitario)\b")
_PER_LOT = re.compile(rf"{PER}(?:lot|batch|order|los|auftrag|charge|lote|lotto)\b")
_PER_TIME = re.compile(rf"{PER}(?P<unit>{'|'.join(UNITS)}|shift|schicht|poste|equipe|turno)\b\.?")
_RATE_INITIALS = {"pph": "hours", "uph": "hours"}
_RATE_WORD = re.compile(
    rf"{PIECES}|p|items|teile|qty|quantity|menge|stue?ckzahl|quantite|cantidad|quantita|kg|m|l|t|in|en|rate|run"
    "|standard|std|target|soll|production|output|throughput|speed|capacity|leistung|ausbringung|ausstoss|cadence|debit"
    "|cadencia|ritmo|produccion|velocidad|produzione|cadenza|velocita|resa|pph|uph"
)
_HOURLY = re.compile(r"(?:hourly |stunden)(?P<after>output|production|leistung)|(?P<before>\w+) (?:horaire|h?oraria)")
_WEEK = re.compile(r"\b(kw|cw|wk|week|semaine|semana|settimana)\b|woche\b")
_PERCENT = re.compile(r"%|\b(percent|percentage|pct|prozent)\b")
_AS_IN_THE_API = re.compile(r"(planned_scrap|spread) \(\)")


class Hints(NamedTuple):
    """`pieces` is how many a time is for, if the header says so."""

    unit: str | None
    clock: str | None
    pieces: Decimal | None
    quantity_unit: str | None
    holds_weeks: bool
    shares: str | None


def hints_in(header: str, elsewhere: str = "") -> Hints:
    """`elsewhere` is what stands above or below the header, which counts where the header itself is silent."""
    own = _hints(header)
    other = _hints(elsewhere)
    is_timed = own.unit or own.clock
    return Hints(
        unit=own.unit if is_timed else other.unit,
        clock=own.clock if is_timed else other.clock,
        pieces=own.pieces or other.pieces,
        quantity_unit=other.quantity_unit if own.quantity_unit is None else own.quantity_unit,
        holds_weeks=own.holds_weeks or other.holds_weeks,
        shares=own.shares or other.shares,
    )


def _hints(header: str) -> Hints:
    text = _simplified(header)
    clock = next((answer for answer, pattern in _CLOCKS.items() if pattern.search(text)), None)
    per_piece = _PER_PIECE.search(text)
    units = {UNITS[word] for word in _unit_words(_PER_PIECE.sub(" ", text))}
    unit = rate_unit(header) or (units.pop() if len(units) == 1 and not clock else None)
    candidates = [*(found[1:-1] for found in BRACKETS.findall(text)), *words(text)[1:][-1:]]
    quantity_units = [symbol for symbol in map(known_unit, candidates) if symbol is not None]
    return Hints(
        unit=unit,
        clock=clock,
        pieces=whole(per_piece["count"]) if per_piece and per_piece["count"] else None,
        quantity_unit=quantity_units[0] if quantity_units else None,
        holds_weeks=bool(_WEEK.search(text)),
        shares="percent" if _PERCENT.search(text) else "fraction" if _AS_IN_THE_API.match(header) else None,
    )


def words(text: str) -> list[str]:
    return _WORD.findall(unaccented(fold(split_words(text))))


def key(header: str) -> str:
    """What the spellings of one header have in common."""
    found = words(header)
    return "".join([word for word in found if word not in _FILLERS] or found)


class TimeHeader(NamedTuple):
    """`Setup time (min)` has the key `setuptime`, and `Minutes` the key `time`. `per` is "piece", "lot" or empty."""

    key: str
    per: str


def time_header(header: str) -> TimeHeader:
    text = _ANY_CLOCK.sub(" ", _simplified(header))
    per = "piece" if _PER_PIECE.search(text) else "lot" if _PER_LOT.search(text) else ""
    text = _PER_LOT.sub(" ", _PER_PIECE.sub(" ", text))
    units = _unit_words(text)
    rest = key(" ".join(word for word in words(text) if word not in {*units, "in", "en"}))
    return TimeHeader(rest or ("time" if units or per or _ANY_CLOCK.search(header.lower()) else ""), per)


def rate_period(header: str) -> str | None:
    """The last word of `Pieces per hour` or `Stück/Schicht`, and None for any other header, as `Cost per hour`."""
    text = _simplified(header)
    period = _PER_TIME.search(text)
    others = words(_PER_TIME.sub(" ", text))
    if not others or not all(_RATE_WORD.fullmatch(word) or word in _FILLERS for word in others):
        return None
    if period:
        return None if others == ["rate"] and "(" not in text and "/" not in text else period["unit"]
    return next((_RATE_INITIALS[word] for word in others if word in _RATE_INITIALS), None)


def rate_unit(header: str) -> str | None:
    """A day or a shift has no fixed length, so it is no unit for a rate."""
    unit = UNITS.get(rate_period(header) or "")
    return None if unit == "days" else unit


def is_per_time(header: str) -> bool:
    return bool(_PER_TIME.search(_simplified(header)))


def counts_working_days(header: str) -> bool:
    return bool(re.search(rf"\b{WORKING_DAYS}\b", _simplified(header)))


def _simplified(header: str) -> str:
    text = unaccented(fold(split_words(header))).replace("_", " ").replace("’", "'")
    return _HOURLY.sub(r"\g<before>\g<after> / h", text)


def _unit_words(text: str) -> set[str]:
    found = words(text)
    bracketed = words(" ".join(BRACKETS.findall(text)))
    is_alone = len(found) == 1 and found[0] in ("std", "ore")
    return {word for word in found if word in UNITS and (word not in _DOUBTFUL_UNITS or word in bracketed or is_alone)}
