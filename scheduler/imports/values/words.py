"""Yes and no, and the status of an order as ERPs name it."""

from typing import TypeVar

from scheduler.imports.values.texts import Cell, plain, shown
from scheduler.models import OrderStatus

T = TypeVar("T")


def _by_word(words: dict[T, str]) -> dict[str, T]:
    return {word: value for value, listed in words.items() for word in listed.split(", ")}


_FLAGS = _by_word(
    {
        True: "yes, y, true, 1, x, ✓, ✔, on, ja, j, wahr, oui, vrai, sí, si, sì",
        False: "no, n, false, 0, -, off, nein, falsch, non, faux, nee",
    }
)
_STATUSES = _by_word(
    {
        OrderStatus.OPEN.value: (
            "open, new, draft, created, crtd, planned, firm planned, firmed, scheduled, submitted, approved, "
            "confirmed, released, rel, ready, active, not started, started, in process, in progress, progress, "
            "to close, offen, eröffnet, geplant, freigegeben, in arbeit"
        ),
        OrderStatus.ON_HOLD.value: "on hold, hold, held, stopped, paused, suspended, blocked, gesperrt, angehalten",
        OrderStatus.DONE.value: (
            "done, complete, completed, finished, closed, delivered, teco, dlv, clsd, erledigt, fertig, abgeschlossen"
        ),
        OrderStatus.CANCELLED.value: "cancelled, canceled, cancel, void, dlfl, storniert",
    }
)


def read_flag(cell: Cell) -> bool:
    word = plain(cell).removesuffix(".0").rstrip(".")
    if word not in _FLAGS:
        raise ValueError(f"“{shown(cell)}” is neither yes nor no.")
    return _FLAGS[word]


def read_status(cell: Cell) -> str:
    word = plain(cell).replace("_", " ").replace("-", " ").rstrip(".")
    if word not in _STATUSES:
        raise ValueError(f"“{shown(cell)}” is not a status. Give open, on hold, done or cancelled.")
    return _STATUSES[word]
