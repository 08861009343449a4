"""Wording that a run's notices share."""

from collections.abc import Sequence

NAMED = 10


def listed(things: Sequence[object]) -> str:
    return "; ".join(map(str, things[:NAMED])) + (f"; and {len(things) - NAMED} more" if len(things) > NAMED else "")
