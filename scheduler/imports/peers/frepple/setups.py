"""Setup matrices as changeovers between families.

frePPLe gives a setup to each load, and a family belongs to a job type. So a job type that has several setups gets a
family that is named after all of them, such as `red / wide`.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from itertools import product

from scheduler.imports.layouts.base import Line
from scheduler.imports.peers.frepple.book import Book, Record
from scheduler.imports.peers.frepple.resources import Resources

LONGEST_SETUP = 40
MOST_REPEATS = 4  # In a rule's pattern. With more, or with nested ones, matching could take for ever.


class Setups:
    """`steps` has the steps of all routes of each item."""

    def __init__(self, book: Book, resources: Resources, steps: dict[str, list[str]]) -> None:
        self.book = book
        self.resources = resources
        self.families: dict[str, str] = {}  # By item.
        self._setups: dict[str, dict[str, str]] = defaultdict(dict)  # By machine and family.
        self._seconds = cache(self._changeover)
        named: dict[str, dict[str, str]] = defaultdict(dict)  # By family and machine.
        for item, own in steps.items():
            setups = self._setups_of(own)
            if not setups:
                continue
            family = " / ".join(dict.fromkeys(setups.values()))
            if any(named[family].get(machine, setup) != setup for machine, setup in setups.items()):
                family = f"{family} ({item})"
            named[family] |= setups
            self.families[item] = family
            for machine, setup in setups.items():
                self._setups[machine][family] = setup

    def lines(self, machine: Line) -> Iterator[Line]:
        """The machine's changeovers. A change to the same setup takes no time."""
        code = machine.values["code"]
        resource = self.resources.by_name.get(code)
        if resource is None or not resource.text("setupmatrix"):
            return
        setups = self._setups[code]
        present = {resource.text("setup"): resource.text("setup")} if resource.text("setup") else {}
        for (before, old), (after, new) in product((present | setups).items(), setups.items()):
            if old != new and (seconds := self._seconds(code, old, new)):
                values = {"code": code, "from_family": before, "to_family": after, "duration_seconds": seconds}
                yield Line(machine.row, values)

    def _setups_of(self, steps: list[str]) -> dict[str, str]:
        setups: dict[str, str] = {}
        for load in (load for step in steps for load in self.resources.loads[step] if load.record.text("setup")):
            setup = load.record.text("setup")
            if len(setup) > LONGEST_SETUP:
                raise load.record.refusal("setup", f"Give a name of at most {LONGEST_SETUP} characters.")
            for machine in load.members:
                if setups.setdefault(machine, setup) != setup:
                    self.book.object_to(load.record, "setup", "a job type has one setup on a machine, its first")
        return setups

    def _changeover(self, machine: str, old: str, new: str) -> Decimal:
        """The first rule that matches `old to new` holds."""
        resource = self.resources.by_name[machine]
        rules = [
            each for each in self.book.records("setuprule") if each.text("setupmatrix") == resource.text("setupmatrix")
        ]
        for rule in sorted(rules, key=lambda rule: rule.number("priority", 0)):
            if _pattern(rule).fullmatch(f"{old[:LONGEST_SETUP]} to {new}"):
                return self.book.seconds(rule, "duration")
        self.book.object_to(
            resource, "setupmatrix", f"no rule allows {old} to {new}, and no changeover is forbidden here"
        )
        return Decimal(0)


def _pattern(rule: Record) -> re.Pattern[str]:
    """Older versions have wildcards, as in `*green`."""
    sides = [re.sub(r"(?<![.)\]\\])\*", ".*", rule.text(name) or "*") for name in ("fromsetup", "tosetup")]
    pattern = " to ".join(f"(?:{side})" for side in sides)
    if (
        len(re.findall(r"[*+{]|(?<!\()\?", pattern)) > MOST_REPEATS
        or re.search(r"\)[*+{]", pattern)
        or len(pattern) > 200
    ):
        raise rule.refusal("fromsetup", "This pattern is too intricate. Split it over several rules.")
    try:
        return re.compile(pattern)
    except re.error:
        raise rule.refusal("fromsetup", "This and the setup after it are no regular expression.") from None
