"""Work centers, with their alternatives and their capacities by product in further rows."""

from scheduler.imports.layouts.base import Caveat, Line, Reading, names_of
from scheduler.imports.peers.dialect import Dialect, own_field
from scheduler.imports.peers.odoo.headers import BOOKKEEPING, DEFAULTS, EXTERNAL_ID, by_external_id, link, spell
from scheduler.imports.peers.odoo.timing import TIMING, learn
from scheduler.imports.values.durations import read_duration
from scheduler.imports.values.names import code_and_name
from scheduler.imports.values.numbers import read_number, read_percentage
from scheduler.imports.values.texts import fold, read_list, read_text
from scheduler.imports.values.words import read_flag
from scheduler.services.fields import Row

BY_PRODUCT = ("product_pieces", "product_setup", "product_cleanup")
TIMING_FIELDS = (
    own_field("cycle_pieces", "Pieces a cycle", read_number),
    own_field("efficiency", "Efficiency", read_percentage),
    own_field("setup", "Setup time", read_duration),
    own_field("cleanup", "Cleanup time", read_duration),
)


def timing_columns(start: str) -> dict[str, str]:
    return {
        name: start + word
        for name, word in zip(TIMING, ("capacity", "time efficiency", "setup time", "cleanup time"), strict=True)
    }


def timing_in(line: Line, reading: Reading) -> Row:
    for name in (*TIMING, *BY_PRODUCT):
        if (line.values.get(name) or 0) < 0:
            reading.refuse(line, name, "This cannot be less than 0.")
    return {name: str(float(line.values[name] or 0)) for name in TIMING if name in line.values}


def _work_centers(lines: list[Line], reading: Reading) -> list[Line]:
    by_external_id(lines, reading, code="machines", calendar="calendars", product="items")
    if spell(reading.headers.get("code", "")) != "code":
        reading.respell(lines, "code", names_of(reading.plant.machines))
    centers: list[list[Line]] = []
    for line in lines:
        if not centers or line.has(["code", "name"]) or not line.has(["alternatives", "product", *BY_PRODUCT]):
            centers.append([])
        centers[-1].append(line)
    said = [_said(own, reading) for own in centers]

    def remember() -> None:
        machines = names_of(reading.plant.machines)
        codes = [machines.code_for(own[0].values["code"] or "") for own in centers]
        ids = {own[0].values.get("external_id"): code for own, code in zip(centers, codes, strict=True)}
        for each in said:
            each.update(
                {"alternatives": [ids.get(name, name) for name in each["alternatives"]]}
                if "alternatives" in each
                else {}
            )
        learn({code: each for code, each in zip(codes, said, strict=True) if each}, reading)

    reading.afterwards.append(remember)
    return reading.without([own[0] for own in centers], lambda line: line.values.get("active") is False, "archived")


def _said(lines: list[Line], reading: Reading) -> Row:
    said, *_ = [timing_in(line, reading) for line in lines]
    if lines[0].has(["external_id"]):
        said["id"] = lines[0].values["external_id"]
    if "alternatives" in reading.headers:
        said["alternatives"] = [name for line in lines for name in line.values.get("alternatives") or []]
    if reading.headers.keys() & {"product", *BY_PRODUCT}:
        said["products"] = {}
    for line in (line for line in lines if line.has(["product", *BY_PRODUCT])):
        values = line.values
        product = fold(code_and_name(values.get("product") or "")[0])
        if product in said["products"] or not {"product", "product_pieces"} <= reading.headers.keys():
            message = (
                "Give each product one capacity, under Product Capacities/Product and Product Capacities/Capacity."
            )
            reading.refuse(line, next(name for name in ("product", *BY_PRODUCT) if name in reading.headers), message)
        own: Row = {"capacity": str(values.get("product_pieces") or 0)}
        said["products"][product] = own
        if times := [name for name in BY_PRODUCT[1:] if name in values]:
            own["seconds"] = str(sum(values[name] or 0 for name in times))
            has_both = any(lines[0].values.get(name) for name in ("setup", "cleanup"))
            own["replaces"] = (
                not has_both or reading.ask("product_setup", times[0], values.get("product") or "") == "instead"
            )
    return said


WORK_CENTERS = Dialect(
    signature=r"\|(oee target|default_capacity|costs_hour|time_start|time efficiency|alternatives(/\w+)?)\|"
    r"|\|product capacities[|/]|^(?=.*\|work center\|).*\|(code|calendar|cost per hour)\|",
    spell=spell,
    columns={
        "code": "code, work center, name, id",
        "name": "work center, name",
        "external_id": "id",
        "calendar": f"{link('calendar')}, attendances",
        **timing_columns(""),
        "alternatives": f"{link('alternatives')}, alternatives/work center",
        "product": link("product capacities/product", "product capacities/variant"),
        "product_pieces": "product capacities/capacity",
        "product_setup": "product capacities/setup time",
        "product_cleanup": "product capacities/cleanup time",
        "active": "active",
    },
    irrelevant="sequence, *cost*, oee*, performance, *status, working state, *blocked time, *productive time, *load, "
    f"*order*, routing line*, time *, resource, timezone, product capacities/*, "
    f"{BOOKKEEPING.replace(', *description', '')}",
    unsupported=(Caveat("product capacities", "export their Product and Capacity"),),
    fields=(
        EXTERNAL_ID,
        *TIMING_FIELDS,
        own_field("alternatives", "Alternatives", read_list),
        own_field("product", "Product with its own capacity", read_text),
        own_field("product_pieces", "Product's pieces a cycle", read_number),
        own_field("product_setup", "Product's setup time", read_duration),
        own_field("product_cleanup", "Product's cleanup time", read_duration),
        own_field("active", "Active", read_flag),
    ),
    defaults=DEFAULTS,
    prepare=_work_centers,
    note="This is read as Odoo's: each work center is one machine. Its capacity (pieces a cycle), efficiency, setup, "
    "cleanup and alternatives go into the operations from Odoo's bills, whichever file comes first.",
)
