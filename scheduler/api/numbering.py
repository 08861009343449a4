"""Messages count lots from 1, as the pages do. The API counts them from 0, in its messages too."""

import re
from typing import Any

_LOT = re.compile(r"(?:(?<=, lot )(?=\d+, step \d)|(?<=^Lot )|(?<=: Lot )|(?<=The route of lot ))[1-9]\d{0,11}\b")


def in_api_numbering(value: Any) -> Any:
    """A message, or any list or dictionary of messages."""
    if isinstance(value, str):
        return _LOT.sub(lambda number: str(int(number[0]) - 1), value)
    if isinstance(value, list):
        return list(map(in_api_numbering, value))
    if isinstance(value, dict):
        return {name: in_api_numbering(part) for name, part in value.items()}
    return value
