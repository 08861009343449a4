"""Turning the bytes of a text file into text."""

import codecs
import re
from collections.abc import Callable, Iterable

from charset_normalizer import from_bytes

from scheduler.imports.choices import ENCODINGS
from scheduler.imports.files.grid import unreadable

SAMPLE_BYTES = 50_000
WESTERN = "cp1252"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_LEGACY = [name for name in ENCODINGS if not name.startswith("utf")]
_WORD = re.compile(r"[^\x00-\x2f\x3a-\x40\x5b-\x60\x7b-\x7f]+")


def decode(content: bytes, encoding: str | None, vocabulary: Callable[[], Iterable[str]]) -> tuple[str, str]:
    """The text and its encoding. `vocabulary` gives names that the file may hold, and which so betray a code page."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    encoding = marked or encoding or _unicode(content) or _legacy(content, vocabulary)
    try:
        return content.decode(encoding).removeprefix("\ufeff"), encoding
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding).count("\n") + 1
        raise unreadable(
            f"Line {line} is not in the encoding {ENCODINGS.get(encoding, encoding)}. Save the file as UTF-8 or XLSX."
        ) from None


def _unicode(content: bytes) -> str | None:
    even, odd = (content[start:400:2].count(0) for start in (0, 1))
    if max(even, odd) > 2 * min(even, odd) + len(content[:400]) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    text = content.decode("utf-8", "ignore")
    broken = len(content) - len(text.encode())
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return "utf-8" if beyond_ascii >= 2 * broken else None  # Mostly UTF-8 is UTF-8 with a damaged line.


def _legacy(content: bytes, vocabulary: Callable[[], Iterable[str]]) -> str:
    cells = dict.fromkeys(re.split(rb'[\t\r\n;,"]+', content))
    sample = b"\n".join(cell for cell in cells if not cell.isascii())[:SAMPLE_BYTES]
    texts = {}
    for name in _LEGACY:
        try:
            texts[name] = codecs.getincrementaldecoder(name)().decode(sample)
        except UnicodeDecodeError:
            continue
    known = _foreign_words(" ".join(vocabulary()))
    hits = {name: len(known & _foreign_words(text)) for name, text in texts.items()}
    fitting = [name for name in texts if hits[name] == max(hits.values())]
    if WESTERN in fitting and _looks_western(texts[WESTERN]):
        return WESTERN
    likeliest = from_bytes(sample, cp_isolation=fitting).best()
    return likeliest.encoding if likeliest and likeliest.encoding in fitting else fitting[0]


def _foreign_words(text: str) -> set[str]:
    return {word for word in _WORD.findall(text.casefold()) if not word.isascii()}


def _looks_western(text: str) -> bool:
    """Accents come in ones and twos. Statistics alone take a list of codes with one Ø for Polish or Arabic."""
    return not re.search(r"[^\x00-\x7f]{3}|[^\W\d_][³¹¿¥£¯][^\W\d_]", text)
