"""A sales order with several lines is several orders, such as `SO-7/10` and `SO-7/20`."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from scheduler.imports.layouts import synonyms
from scheduler.imports.layouts.base import Line, Reading, names_of
from scheduler.imports.values.texts import fold

SEPARATOR = "/"
OF_THE_WHOLE_ORDER = ("reference", "due", "release", "weight", "status")


def split_into_orders(lines: list[Line], reading: Reading) -> list[Line]:
    """Give each line of an order a reference of its own: with its line number, or else with its job type.

    A line has the same reference tomorrow, when the others may be gone or new ones have come.
    """
    if "job_type" not in reading.headers:
        return lines
    is_child_table = "/" in reading.headers["job_type"] or reading.headers["job_type"].endswith("(Items)")
    has_lines = is_child_table or "line" in reading.headers or reading.is_headed("reference", synonyms.SALES_ORDER)
    if not has_lines and reading.is_headed("reference", synonyms.PRODUCTION_ORDER):
        return lines
    if has_lines:
        lines = _continued(lines, reading)
    reading.respell(lines, "job_type", names_of(reading.plant.job_types))
    by_reference = defaultdict(list)
    for line in lines:
        if line.has(["reference"]) and line.has(["job_type", "line"]):
            by_reference[line.values["reference"]].append(line)
    is_any_repeated = any(len(own) > 1 for own in by_reference.values())
    if not is_any_repeated and not reading.plant.orders.filter(reference__contains=SEPARATOR).exists():
        return lines
    stored = dict(reading.plant.orders.values_list("reference", "job_type__code"))
    for reference, own in by_reference.items():
        suffixes = _suffixes(own, may_repeat=has_lines or "reference" in own[-1].merged)
        names = [f"{reference}{SEPARATOR}{suffix}" for suffix in suffixes]
        is_numbered = is_any_repeated and own[0].has(["line"]) and reference not in stored
        if len(set(names)) > 1 or is_numbered or names[0] in stored:
            _rename(own, names, stored, reading)
    return lines


def _continued(lines: list[Line], reading: Reading) -> list[Line]:
    """Only an order's first line may say what holds for all. A line with no product is a heading or a remark."""
    kept = []
    first = None
    for line in lines:
        if not line.is_empty("reference"):
            first = line
        elif first:
            line.values.update({name: first.values.get(name) for name in OF_THE_WHOLE_ORDER if line.is_empty(name)})
        is_remark = line.is_empty("job_type") and "quantity" in line.values and not line.values["quantity"]
        if is_remark and (line is not first or "/" in reading.headers["job_type"]):
            reading.skip(line, "a line without a product")
        else:
            kept.append(line)
    return kept


def _suffixes(lines: list[Line], *, may_repeat: bool) -> list[str]:
    """Two lines that nothing tells apart get one suffix, and so are a fault, unless the file is known to have lines."""
    suffixes = []
    seen: Counter[str] = Counter()
    for line in lines:
        number = line.values.get("line")
        suffix = (number.removesuffix(".0").lstrip("0") or "0") if number else line.values["job_type"]
        seen[fold(suffix)] += 1
        is_again = may_repeat and not number and seen[fold(suffix)] > 1
        suffixes.append(f"{suffix}{SEPARATOR}{seen[fold(suffix)]}" if is_again else suffix)
    return suffixes


def _rename(lines: list[Line], names: list[str], stored: Mapping[str, str | None], reading: Reading) -> None:
    """A line that was imported while it was its order's only one keeps the plain reference."""
    reference = lines[0].values["reference"]
    new = [line for line, name in zip(lines, names, strict=True) if name not in stored]
    alike = [line for line in new if reference in stored and line.values.get("job_type") == stored[reference]]
    for line, name in zip(lines, names, strict=True):
        if not alike or line is not alike[0]:
            line.values["reference"] = name
    suffix = "its line number" if lines[0].has(["line"]) else "its job type"
    reading.note(f"Each line of an order is an order of its own, with {SEPARATOR} and {suffix} after the reference.")
