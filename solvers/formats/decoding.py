"""Bytes to text, however an editor saved them."""

import json

from solvers.errors import InputFault, ProblemError


def decode(data: bytes, *, errors: str = "strict") -> str:
    """Read any Unicode encoding. A legacy code page is refused, as guessing it could change a name."""
    try:
        text = data.decode(json.detect_encoding(data), errors)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ProblemError(InputFault(f"line {line}", "this is not UTF-8 text; save the file as UTF-8")) from None
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a\0")
