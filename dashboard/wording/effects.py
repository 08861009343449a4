"""What a replan or a move changed, in one line."""

from collections.abc import Sequence
from typing import NamedTuple

from dashboard import wording
from scheduler.models import Run
from scheduler.services.runs.effects import OrderChange

ORDERS_NAMED = 5


class Phrase(NamedTuple):
    """`order` is the reference that `text` follows, if it is about one."""

    order: str
    text: str
    tone: str = ""


def summary(run: Run, changes: Sequence[OrderChange]) -> list[Phrase]:
    """Such as: 6 operations moved; SO-17 is now on time; SO-9 is 2 h later."""
    phrases = [Phrase("", _moved(run)), *map(_about, changes[:ORDERS_NAMED])]
    if rest := changes[ORDERS_NAMED:]:
        phrases.append(Phrase("", _about_the_rest(rest)))
    elif not changes:
        phrases.append(Phrase("", "every order finishes as before"))
    return phrases


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _moved(run: Run) -> str:
    if not run.moved_key:
        count = run.disturbed_operations
        return f"{counted(count, 'operation')} moved" if count else "No operation moved"
    others = sum(key != run.moved_key for key in run.data.disturbed)
    return f"{counted(others, 'other operation')} moved" if others else "No other operation changed machine or turn"


def _about(change: OrderChange) -> Phrase:
    late = f"{wording.duration(change.new_late_seconds)} late"
    distance = wording.duration(abs(change.moved_seconds))
    match change.effect:
        case "new" if change.new_late_seconds:
            return Phrase(change.reference, f"is new, and {late}", "late")
        case "new":
            return Phrase(change.reference, f"is new, and finishes {wording.instant(change.new_finish)}")
        case "left":
            return Phrase("", f"{change.reference} has left the plan")
        case "now_late":
            return Phrase(change.reference, f"is now {late}", "late")
        case "now_on_time":
            return Phrase(change.reference, "is now on time", "better")
        case "later":
            return Phrase(change.reference, f"is {distance} later", "late" if change.new_late_seconds else "")
    return Phrase(change.reference, f"is {distance} earlier", "better" if change.new_late_seconds else "")


def _about_the_rest(changes: Sequence[OrderChange]) -> str:
    words = {
        "new": "new",
        "left": "out of the plan",
        "now_late": "now late",
        "now_on_time": "now on time",
        "later": "later",
        "earlier": "earlier",
    }
    counts = {word: sum(change.effect == effect for change in changes) for effect, word in words.items()}
    orders = counted(len(changes), "more order")
    if len({change.effect for change in changes}) == 1:
        return f"{orders} {'is' if len(changes) == 1 else 'are'} {words[changes[0].effect]}"
    parts = ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)
    return f"{orders} ({parts})"
