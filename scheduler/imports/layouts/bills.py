"""Bills of material, by parent and child or indented by level. They give the steps of job types their components."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

from scheduler.imports.layouts import synonyms
from scheduler.imports.layouts.base import Caveat, Draft, Field, Layout, Line, Reading, unless_known
from scheduler.imports.layouts.items import add_missing_items, in_items_unit
from scheduler.imports.layouts.stages import grouped
from scheduler.imports.values.numbers import divided, read_number
from scheduler.imports.values.quantities import read_quantity
from scheduler.imports.values.texts import Cell, fold, read_code, read_text, shown
from scheduler.services.fields import Row
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.units import ratio


def read_level(cell: Cell) -> int:
    """`2`, `..2`, or a position such as `1.3`. That is on level 2, and gives -2 to tell it from the position `2`."""
    parts = shown(cell).replace(",", ".").strip(".*_ ").removesuffix(".0").split(".")
    if not all(part.isdecimal() and len(part) < 5 for part in parts):
        raise ValueError(f"“{shown(cell)}” is no level. Give one such as 0, 1 or 2.")
    return int(parts[0]) if len(parts) == 1 else -len(parts)


# fmt: off
FIELDS = (
    Field("code", "Parent", read_code, f"{synonyms.PARENT}, {synonyms.JOB_TYPE}",
          "The job type that takes the component. Empty: the same as in the row above.", "BRACKET"),
    Field("level", "Level", read_level, "lvl, bom level, explosion level, stufe, ebene, niveau, nivel, livello",
          "In place of Parent: each row belongs to the nearest row above it with a lower level.", rule="levels"),
    Field("component", "Component", read_code, f"{synonyms.COMPONENT}, {synonyms.ITEM}, {synonyms.CODE}",
          "The code of an item. One that the plant lacks is added.", "STEEL", required=True),
    Field("quantity", "Per piece", read_quantity,
          f"quantity per, qty per, quantity per piece, component quantity, component qty, usage, {synonyms.QUANTITY}",
          "How much one piece of the parent takes.", "0.4"),
    Field("per_lot", "Per lot", read_quantity, "quantity per lot, fixed quantity, fixed qty",
          "How much a lot takes besides.", rule="per lot"),
    Field("step", "Step", read_text, f"consumed in operation, {synonyms.STEP}, step name",
          "The number or name of the step that takes it. Empty: the one that does so now, or else the first."),
    Field("route", "Route", read_text, "route name", "The name or number of one route. Empty: each.", rule="routes"),
    Field("quantity_unit", "Unit of quantity", read_text, f"component unit, {synonyms.QUANTITY_UNIT}",
          "The quantities are converted to the item's.", is_written=False),
    Field("base_quantity", "Base quantity", read_number, "base qty, parent quantity, parent qty, basismenge",
          "The quantity is for so many pieces of the parent.", is_written=False),
    Field("item_name", "Component name", read_text,
          f"component description, {synonyms.JOB_TYPE_NAME}, {synonyms.NAME}, {synonyms.DESCRIPTION}",
          "For a new item.", is_written=False),
)
# fmt: on
AMOUNTS = {"quantity": "per_piece", "per_lot": "per_lot"}


class BillLayout(Layout):
    name = "bills"
    kind = JOB_TYPES
    sheets = "bills, bills of material, bills of materials, bom, boms, stücklisten, stückliste, nomenclatures"
    fields = FIELDS
    caveats = (
        Caveat("", "it may raise the quantities", must_ask=True, words="scrap|waste|ausschuss|rebut|merma|scarto"),
        Caveat("", "it may mark parts that are not made by themselves", must_ask=True, words="phantom|dummy"),
        Caveat("", "it may give alternatives", must_ask=True, words="alternat|substitut"),
    )

    def lacking(self, present: set[str], *, adds: bool) -> list[Field]:
        groups = [("code", "level"), ("component",), tuple(AMOUNTS)]
        return [self.by_name[names[0]] for names in groups if not present.intersection(names)]

    def field_at(self, path: str) -> str:
        return {"per_piece": "quantity", "per_lot": "per_lot"}.get(path.rpartition(".")[2], "component")

    def prepare(self, lines: list[Line], reading: Reading) -> list[Line]:
        if "level" in reading.headers:
            return _by_level(lines, reading)
        for above, line in pairwise(lines):
            if line.is_empty("code"):
                names = ["code", *filter(line.is_empty, ["route", "base_quantity"])]
                line.values.update({name: above.values.get(name) for name in names})
        return lines

    def assemble(self, lines: list[Line], reading: Reading) -> list[Draft]:
        """A job type in the file takes exactly what the file gives it. A row with no component empties a bill."""
        for line in lines:
            if line.is_empty("code"):
                reading.refuse(line, "code", "This is required.")
        unless_known(lines, "code", reading.plant.job_types, reading, "Import its routing before its bill.")
        lines = [line for line in lines if line.has(["code"])]
        units = add_missing_items(lines, "component", reading)
        stored = JOB_TYPES.stored(reading.plant).filter(code__in={line.values["code"] for line in lines})
        routes = {job_type.code: JOB_TYPES.row(job_type)["routes"] for job_type in stored}
        drafts = []
        for own in grouped(lines, lambda line: line.values["code"]):
            code = own[0].values["code"]
            drafts.append(Draft(own[0].row, {"code": code, "routes": routes[code]}))
            _put_on_steps(drafts[-1], own, units, reading)
        return drafts

    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        routes = row["routes"]
        names = [fold(route["name"]) for route in routes]
        are_named = len(set(names)) == len(names) and all(name and not name.isdecimal() for name in names)
        for number, route in enumerate(routes, 1):
            label = None if len(routes) == 1 else route["name"] if are_named else number
            for step in route["steps"]:
                for part in step["components"]:
                    amounts = {"quantity": part["per_piece"], "per_lot": part["per_lot"] or None}
                    yield {
                        "code": row["code"],
                        "component": part["item"],
                        "step": step["number"],
                        "route": label,
                    } | amounts


def indented(lines: list[Row]) -> list[Row]:
    """The lines of an export by level. A part's own bill stands only under its first use."""
    bills: dict[str, list[Row]] = defaultdict(list)
    for line in lines:
        bills[fold(line["code"])].append(line)
    parts = {fold(line["component"]) for line in lines}
    waiting = [
        {"component": bill[0]["code"], "level": 0} for code, bill in reversed(bills.items()) if code not in parts
    ]
    rows: list[dict[str, Any]] = []
    while waiting:
        rows.append(waiting.pop())
        bill = bills.pop(fold(rows[-1]["component"]), [])
        waiting += [line | {"code": None, "level": rows[-1]["level"] + 1} for line in reversed(bill)]
    return rows


def _by_level(lines: list[Line], reading: Reading) -> list[Line]:
    """The lines that have a parent. A part that is listed again with its bill must have the same one."""
    are_positions = any((line.values.get("level") or 0) < 0 for line in lines)
    listed = {line.values.get("component") for line in lines if line.values.get("level")}
    path: list[tuple[int, Line]] = []
    bills: dict[str, dict[int, list[Line]]] = defaultdict(lambda: defaultdict(list))  # By parent, and by its row.
    for line in lines:
        level = line.values.get("level")
        if level is None or not line.has(["component"]):
            for name in filter(line.is_empty, ["level", "component"]):
                reading.refuse(line, name, "This is required.")
            continue
        level = -level if level < 0 else min(level, 1) if are_positions else level
        while path and path[-1][0] >= level:
            path.pop()
        named = line.values.get("code")
        if named and level and (named in listed or not path):
            bills[named][0].append(line)
        elif path:
            parent = path[-1][1]
            line.values["code"] = parent.values["component"]
            if len(path) == 1 and not parent.has(["code"]) and not line.has(["base_quantity"]):
                line.values["base_quantity"] = parent.values.get("quantity")
            bills[line.values["code"]][parent.row].append(line)
        else:
            line.values["code"] = None
        path.append((level, line))
    _refuse_loose_rows(lines, bills, reading)
    kept = []
    for code, uses in bills.items():
        first, *others = uses.values()
        kept += first
        for other in others:
            if len(other) != len(first) or not all(map(_are_alike, first, other)):
                reading.refuse(other[0], "component", f"Row {first[0].row} gives {code} another bill.")
    return kept


def _refuse_loose_rows(lines: list[Line], bills: dict[str, Any], reading: Reading) -> None:
    for line in lines:
        is_top = line.has(["level"]) and line.has(["component"]) and not line.has(["code"])
        if is_top and line.values["component"] not in bills:
            reading.refuse(line, "level", "Nothing is above or below this row. Begin with the product, on level 0.")


def _are_alike(line: Line, other: Line) -> bool:
    one, two = line.values, other.values
    factor = ratio(one.get("quantity_unit") or "", two.get("quantity_unit") or "") or 1
    return one["component"] == two["component"] and all(
        (one.get(name) or 0) * factor == (two.get(name) or 0) for name in AMOUNTS
    )


def _put_on_steps(draft: Draft, lines: list[Line], units: dict[str, str], reading: Reading) -> None:
    routes = draft.values["routes"]
    taken_at = [{part["item"]: at for at, step in enumerate(r["steps"]) for part in step["components"]} for r in routes]
    for step in (step for route in routes for step in route["steps"]):
        step["components"] = []
    for line in lines:
        values = line.values
        if (item := values.get("component")) is None:
            if line.is_empty("component") and line.has(AMOUNTS):
                reading.refuse(line, "component", "This is required.")
            continue
        if not any(values.get(name) for name in AMOUNTS):
            if line.has(AMOUNTS):
                reading.skip(line, "a quantity of 0")
            else:
                reading.refuse(line, "quantity", "This is required.")
            continue
        in_items_unit(line, list(AMOUNTS), units[item], reading)
        values["quantity"] = divided(values.get("quantity") or Decimal(0), values.get("base_quantity") or Decimal(1))
        for position in _routes_meant(line, routes, reading):
            steps = routes[position]["steps"]
            at = _step_meant(line, steps, reading) if line.has(["step"]) else taken_at[position].get(item, 0)
            parts = steps[at]["components"]
            part = next((part for part in parts if part["item"] == item), None)
            if part is None:
                draft.parts[f"routes.{position}.steps.{at}.components.{len(parts)}"] = line.row
                parts.append(part := {"item": item, "per_piece": 0, "per_lot": 0})
            for name, key in AMOUNTS.items():
                part[key] += values.get(name) or 0


def _routes_meant(line: Line, routes: list[Row], reading: Reading) -> list[int]:
    if not (name := line.values.get("route")):
        return list(range(len(routes)))
    found = [at for at in range(len(routes)) if name == str(at + 1)]
    found = found or [at for at, route in enumerate(routes) if fold(route["name"]) == fold(name)]
    if not found:
        reading.refuse(line, "route", f"{line.values['code']} has no route “{name}”.")
    return found


def _step_meant(line: Line, steps: list[Row], reading: Reading) -> int:
    name = line.values["step"]
    found = [at for at, step in enumerate(steps) if str(step["number"]) == (name.lstrip("0") or "0")]
    found += [at for at, step in enumerate(steps) if fold(step["name"]) == fold(name)]
    if not found:
        reading.refuse(line, "step", f"{line.values['code']} has no step “{name}”.")
    return found[0] if found else 0
