"""Text on its way into and out of a spreadsheet, such that `read_text(protect(text))` is always `text`."""

import re
import unicodedata
from functools import lru_cache

from scheduler.imports.files.workbooks.cells import UNCALCULATED, Cell
from scheduler.services.fields import is_storable

EXACT_DIGITS = 15  # A spreadsheet keeps no more of a number.
FORMULA_STARTS = "=+-@＝＋－＠"

_PADDING = "".join(filter(str.isspace, map(chr, range(0x3001)))) + "\x00\x1a\u200b\u200e\u200f\ufeff"
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | dict.fromkeys(map(ord, "−–‐‑"), ord("-"))
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_ERROR_WORDS = "REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|WERT|BEZUG|ZAHL|VALEUR|NOMBRE|VALOR|VALORE|RIF"
_ERROR = re.compile(rf"#(N/A|NV|N/D|(NAME|NOM|NOME|¿NOMBRE)\?|¡?({_ERROR_WORDS})!|#{{3,}})")
_WORD_START = re.compile(r"(?:(?<=[a-z])|(?<=[A-Z]{2}))(?=[A-Z][a-z])|(?<=[a-z]{2})(?=[A-Z])")
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")
_MARKED = re.compile(rf"""'(?P<after>[{re.escape(FORMULA_STARTS)}].*|\d+)|="(?P<within>[^"]*)\"""", re.DOTALL)
# Where a cell would start with a formula if a spreadsheet split the line on another separator, as in `A;=1+1;`.
_AFTER_SEPARATOR = r'([;,|\t\r\n](?:[^\S\t\r\n]|")*+)'
_INNER_FORMULA = re.compile(rf"{_AFTER_SEPARATOR}(?='*+[{re.escape(FORMULA_STARTS)}])")
_INNER_MARK = re.compile(rf"{_AFTER_SEPARATOR}'(?='*+[{re.escape(FORMULA_STARTS)}])")
_ITEM = re.compile(r' *"((?:[^"]|"")*)"\s*(?:[;,\n]|$)|([^;,\n]+)')


def shown(cell: Cell) -> str:
    """A cell as a message quotes it."""
    text = format(cell, f".{EXACT_DIGITS}g") if isinstance(cell, float) else str(cell).strip(_PADDING)
    return text.replace("\x00", "") if len(text) <= 60 else f"{shown(text[:59])}…"


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip(_PADDING)


def plain(cell: Cell) -> str:
    """A cell for a pattern to look at: lower case, single spaces, and no full-width characters."""
    text = read_text(cell) if isinstance(cell, str) else shown(cell)
    return " ".join(text.translate(_NARROW).lower().split())


def fold(text: str) -> str:
    """What two spellings of one name have in common."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def unaccented(text: str) -> str:
    """What two spellings of one word have in common, for ERPs that write `Quantite` or `Cancelado`."""
    if text.isascii():
        return text.lower()
    return "".join(mark for mark in unicodedata.normalize("NFD", text.casefold()) if not unicodedata.combining(mark))


def split_words(text: str) -> str:
    """`PlannedQty` and `WOQty` are two words each, while `UoM` is one."""
    return _WORD_START.sub(" ", text)


def spellings(word: str) -> list[str]:
    """A word without its accents, and a German one also with `ae`, `oe` and `ue`."""
    return list(dict.fromkeys([unaccented(word), unaccented(word.lower().translate(_UMLAUTS))]))


def read_text(cell: Cell) -> str:
    """Text is trimmed, unless it stands between apostrophes. `'=1`, `A;'=1`, `'007` and `="007"` lose their marks."""
    if not isinstance(cell, str):
        return _typed_as_text(cell)
    text = cell.strip(_PADDING)
    if not is_storable(text):
        raise ValueError("This contains a character that cannot be stored.")
    if "'" in text:
        text = _INNER_MARK.sub(r"\1", text)
    if len(text) > 1 and text[0] == text[-1] == "'":
        return text[1:-1]
    if text == UNCALCULATED:
        raise ValueError("This formula has no result yet. Open the file in a spreadsheet and save it again.")
    if _ERROR.fullmatch(text):
        raise ValueError(f"The spreadsheet shows the error {shown(text)} here.")
    marked = _MARKED.fullmatch(text)
    return unicodedata.normalize("NFC", (marked["after"] or marked["within"]) if marked else text)


def read_code(cell: Cell) -> str:
    if isinstance(cell, str) and _ROUNDED.fullmatch(cell.strip()):
        raise ValueError(f"A spreadsheet has rounded this to {shown(cell)}. Format the column as text.")
    return read_text(cell)


def _typed_as_text(cell: Cell) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float) and abs(cell) < 10**EXACT_DIGITS:
        return shown(cell)
    raise ValueError(f"The spreadsheet has turned this into {shown(cell)}. Format the column as text.")


@lru_cache(maxsize=20_000)  # A schedule repeats its orders and machines.
def protect(text: str, *, formulas: bool) -> str:
    """The cell that reads as `text`. With `formulas`, the file has no other way to say that `=1+1` is text."""
    inner = mark_inner_formulas(text) if formulas or _INNER_MARK.search(text) else text
    cell = f"'{inner}" if formulas and text.startswith(tuple(FORMULA_STARTS)) else inner
    try:
        return cell if read_code(cell) == text else verbatim(text)
    except ValueError:
        return verbatim(text)


def mark_inner_formulas(text: str) -> str:
    """`A;=1` becomes `A;'=1`. Quotes would not do: they count only for the separator that they were written for."""
    return _INNER_FORMULA.sub(r"\1'", text)


def verbatim(text: str) -> str:
    return f"'{mark_inner_formulas(text)}'"


def read_list(cell: Cell) -> list[str]:
    """Names between semicolons, commas or line breaks. One that holds any of these stands in double quotes."""
    items = (quoted.replace('""', '"') or read_code(bare) for quoted, bare in _ITEM.findall(read_text(cell)))
    return [item for item in items if item]


def write_list(names: list[str]) -> str:
    def item(name: str) -> str:
        is_bare = protect(name, formulas=False) == name and not re.search('[;,\n"]', name)
        return name if is_bare else '"{}"'.format(name.replace('"', '""'))

    return "; ".join(map(item, names))
