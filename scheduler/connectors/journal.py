"""What a sync changed, and what it could not do."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass
class Journal:
    """A line is said as soon as its change is made, so a sync that is cut off has said all that it did."""

    say: Callable[[str], None]
    dry_run: bool = False
    changes: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def changed(self, side: str, what: str) -> None:
        self.changes.append(f"{side}: {what}")
        self._say(self.changes[-1])

    def notice(self, what: str) -> None:
        self.notices.append(what)
        self._say(f"Notice: {what}")

    def summary(self) -> str:
        changes = _counted(len(self.changes), "change")
        notices = _counted(len(self.notices), "notice")
        if self.dry_run:
            return f"Dry run: {changes} to make, {notices}. Nothing was written."
        return f"In step: {changes}, {notices}."

    def _say(self, line: str) -> None:
        """Names come from the ERP's users, and must neither start a line of their own nor steer the terminal."""
        self.say("".join(letter if letter.isprintable() else json.dumps(letter)[1:-1] for letter in line))


def _counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"
