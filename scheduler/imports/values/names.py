"""Telling which of the plant's records a cell means."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from scheduler.imports.values.texts import fold

_CODE_IN_BRACKETS = re.compile(r"\[([^\]]+)\](.*)", re.DOTALL)


def code_and_name(text: str) -> tuple[str, str]:
    """The two parts of `[CODE] Name`. Any other text is a code without a name."""
    bracketed = _CODE_IN_BRACKETS.fullmatch(text)
    return (bracketed[1], bracketed[2].strip()) if bracketed else (text, "")


class Names:
    """Codes, and the names that go with them. A spelling that fits two records fits neither."""

    def __init__(self, records: Iterable[tuple[str, str]]) -> None:
        self.names = dict(records)

    def code_for(self, text: str) -> str:
        """The code itself in any letter case, `[CODE] Name`, or the name. Anything else comes back as it is."""
        if text in self.names or not self.names:
            return text
        bracketed = _CODE_IN_BRACKETS.fullmatch(text)
        if bracketed and bracketed[1] in self.names:
            return bracketed[1]
        codes, names = self._folded
        fits = codes.get(fold(text)) or (bracketed and codes.get(fold(bracketed[1]))) or names.get(fold(text), [])
        return fits[0] if len(fits) == 1 else text

    def __contains__(self, text: str) -> bool:
        return self.code_for(text) in self.names

    @cached_property
    def _folded(self) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
        codes = defaultdict(list)
        names = defaultdict(list)
        for code, name in self.names.items():
            codes[fold(code)].append(code)
            names[fold(name)].append(code)
        return codes, names
