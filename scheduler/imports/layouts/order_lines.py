"""A sales or purchase order with several lines is several records, such as `SO-7/10` and `SO-7/20`."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from scheduler.imports.layouts import synonyms
from scheduler.imports.layouts.base import Line, Reading, names_of
from scheduler.imports.values.texts import fold

SEPARATOR = "/"
_CHILD_TABLE = re.compile(r"(?i)/|\((items|\w+ order item)\)$|^items\.")  # As Odoo and ERPNext head an order's lines.


class Document(NamedTuple):
    """`records` and `products` are lists of the plant. `shared` fields may stand in a document's first line alone.

    Under a header of `with_lines` a reference is known to repeat, and under one of `without_lines` it must not.
    """

    records: str
    product: str
    products: str
    shared: tuple[str, ...]
    with_lines: str
    without_lines: str = ""


ORDER_LINES = Document(
    records="orders",
    product="job_type",
    products="job_types",
    shared=("reference", "due", "release", "weight", "status", "customer", "sales_order"),
    with_lines=synonyms.SALES_ORDER,
    without_lines=synonyms.PRODUCTION_ORDER,
)


def split_into_lines(lines: list[Line], reading: Reading, document: Document) -> list[Line]:
    """Give each line of an order a reference of its own: with its line number, or else with its product.

    A line has the same reference tomorrow, when the others may be gone or new ones have come.
    """
    product = document.product
    if product not in reading.headers:
        return lines
    is_child_table = bool(_CHILD_TABLE.search(reading.headers[product]))
    has_lines = is_child_table or "line" in reading.headers or reading.is_headed("reference", document.with_lines)
    if not has_lines and reading.is_headed("reference", document.without_lines):
        return lines
    if has_lines:
        lines = _continued(lines, reading, document)
    reading.respell(lines, product, names_of(getattr(reading.plant, document.products)))
    by_reference = defaultdict(list)
    for line in lines:
        if line.has(["reference"]) and line.has([product, "line"]):
            by_reference[line.values["reference"]].append(line)
    is_any_repeated = any(len(own) > 1 for own in by_reference.values())
    records = getattr(reading.plant, document.records)
    if not is_any_repeated and not records.filter(reference__contains=SEPARATOR).exists():
        return lines
    stored = dict(records.values_list("reference", f"{product}__code"))
    for reference, own in by_reference.items():
        suffixes = _suffixes(own, product, may_repeat=has_lines or "reference" in own[-1].merged)
        names = [f"{reference}{SEPARATOR}{suffix}" for suffix in suffixes]
        is_numbered = is_any_repeated and own[0].has(["line"]) and reference not in stored
        if len(set(names)) > 1 or is_numbered or names[0] in stored:
            _rename(own, names, stored, product)
            suffix = "line number" if own[0].has(["line"]) else product.replace("_", " ")
            reading.note(f"Each line of an order stands alone, with {SEPARATOR} and its {suffix} after the reference.")
    return lines


def _continued(lines: list[Line], reading: Reading, document: Document) -> list[Line]:
    """Only an order's first line may say what holds for all. A line with no product is a heading or a remark."""
    kept = []
    first = None
    for line in lines:
        if not line.is_empty("reference"):
            first = line
        elif first:
            line.values.update({name: first.values.get(name) for name in document.shared if line.is_empty(name)})
        is_remark = line.is_empty(document.product) and "quantity" in line.values and not line.values["quantity"]
        if is_remark and (line is not first or "/" in reading.headers[document.product]):
            reading.skip(line, "a line without a product")
        else:
            kept.append(line)
    return kept


def _suffixes(lines: list[Line], product: str, *, may_repeat: bool) -> list[str]:
    """Two lines that nothing tells apart get one suffix, and so are a fault, unless the file is known to have lines."""
    suffixes = []
    seen: Counter[str] = Counter()
    for line in lines:
        number = line.values.get("line")
        suffix = (number.removesuffix(".0").lstrip("0") or "0") if number else line.values[product]
        seen[fold(suffix)] += 1
        is_again = may_repeat and not number and seen[fold(suffix)] > 1
        suffixes.append(f"{suffix}{SEPARATOR}{seen[fold(suffix)]}" if is_again else suffix)
    return suffixes


def _rename(lines: list[Line], names: list[str], stored: Mapping[str, str | None], product: str) -> None:
    """A line that was imported while it was its order's only one keeps the plain reference."""
    reference = lines[0].values["reference"]
    new = [line for line, name in zip(lines, names, strict=True) if name not in stored]
    alike = [line for line in new if reference in stored and line.values.get(product) == stored[reference]]
    for line, name in zip(lines, names, strict=True):
        if not alike or line is not alike[0]:
            line.values["reference"] = name
