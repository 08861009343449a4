"""One row for each machine that can do a step. A job type in the file gets the routes that the file gives it."""

from collections.abc import Hashable, Iterator
from zoneinfo import ZoneInfo

from scheduler.imports.layouts import keywords, steps, synonyms
from scheduler.imports.layouts.base import Caveat, Draft, Field, Layout, Line, Reading
from scheduler.imports.layouts.routes import add_routes, field_in_route
from scheduler.imports.layouts.stages import grouped
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.quantities import read_quantity
from scheduler.imports.values.texts import fold, read_code, read_text
from scheduler.imports.values.words import read_flag
from scheduler.services.fields import Row
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.units import usual_unit

# fmt: off
FIELDS = (
    Field("code", "Job type", read_code, f"{synonyms.JOB_TYPE}, {synonyms.ROUTING}",
          "Its code. Empty: the same as in the row above.", "BRACKET", required=True, refers_to="job_types"),
    *steps.USUAL_FIELDS,
    Field("name", "Job type name", read_text, synonyms.JOB_TYPE_NAME, "What people call the job type."),
    Field("family", "Family", read_text, synonyms.FAMILY, "For changeovers and ovens. Empty: its code."),
    Field("lot_size", "Lot size", read_quantity, synonyms.LOT_SIZE, "For orders that give none."),
    Field("route_number", "Route number", read_number, "route no", "Tells routes apart where their names do not."),
    *steps.FURTHER_FIELDS,
    Field("quantity_unit", "Unit of quantity", read_text, synonyms.QUANTITY_UNIT,
          "Such as kg. Times per piece are for one of these. Empty: pieces.", rule="units"),
    Field("active", "Active", read_flag, "aktiv, actif, activo, attivo", "A row with no is skipped.", is_written=False),
)
# fmt: on
CAVEATS = (
    *steps.CAVEATS,
    Caveat("", "it may say what the times are for", (0, 1), must_ask=True, words=keywords.FOR_MANY),
    Caveat("", "it may scale the times", (0, 1, 100), must_ask=True, words=keywords.FACTOR),
    Caveat("", "it may give the time per piece", must_ask=True, words=keywords.RUN_TIME),
    Caveat("", "it may let steps run side by side", must_ask=True, words=keywords.SIDE_BY_SIDE),
    Caveat("", "it may give alternatives, which take a row each", must_ask=True, words=keywords.ALTERNATIVE),
    Caveat("", "it may tell routes apart", must_ask=True, words=keywords.VERSION, only_if_varied=True),
)


class RoutingLayout(Layout):
    name = "routings"
    kind = JOB_TYPES
    sheets = (
        "routings, routing, routes, job types, operations, arbeitspläne, arbeitsplan, arbeitsgänge, gammes, gamme, "
        "rutas, hojas de ruta, operaciones, cicli, cicli di lavoro, operazioni"
    )
    fields = FIELDS
    vague = steps.VAGUE
    times_per = steps.TIMES_PER
    keywords = keywords.ROUTINGS
    caveats = CAVEATS

    def adopt(self, present: set[str]) -> dict[str, str]:
        return steps.adopt_times(present)

    def lacking(self, present: set[str], *, adds: bool) -> list[Field]:
        times = [] if steps.has_times(present) else [self.by_name["duration_seconds"]]
        return super().lacking(present, adds=True) + times

    def field_at(self, path: str) -> str:
        if path.startswith("routes"):
            return field_in_route(path)
        return "quantity_unit" if path == "unit" else super().field_at(path)

    def prepare(self, lines: list[Line], reading: Reading) -> list[Line]:
        return reading.without(fill_down(lines), lambda line: line.values.get("active") is False, "not active")

    def assemble(self, lines: list[Line], reading: Reading) -> list[Draft]:
        steps.settle_steps(lines, reading)
        stored = JOB_TYPES.stored(reading.plant).filter(code__in={line.values.get("code") for line in lines} - {None})
        routes = {job_type.code: JOB_TYPES.row(job_type)["routes"] for job_type in stored}
        is_verbatim = reading.is_headed("quantity_unit", self.by_name["quantity_unit"].label)
        drafts = []
        for own in grouped(lines, lambda line: _job_type_key(line, routes)):
            draft = self.draft(own, ("name", "family", "lot_size", "quantity_unit"), reading)
            draft.values["code"] = code = own[0].values.get("code", "")
            if "quantity_unit" in draft.values:
                unit = draft.values.pop("quantity_unit") or ""
                draft.values["unit"] = unit if is_verbatim else usual_unit(unit)
            add_routes(draft, own, routes.get(code, []), self, reading, numbered_by="route_number")
            drafts.append(draft)
        return drafts

    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        job_type = {name: row[name] for name in ("code", "name", "family", "lot_size")}
        for number, route in enumerate(row["routes"], 1):
            for line in steps.step_lines(route):
                yield job_type | line | {"route_number": number, "quantity_unit": row["unit"] or None}


def fill_down(lines: list[Line]) -> list[Line]:
    """ERPs name a job type and its route only in their first row, and so does text that was saved from merged cells."""
    filled: list[Line] = []
    for line in lines:
        above = filled[-1].values if filled else {}
        if line.is_empty("code") and above:
            names = ["code", *["base_quantity"] * line.is_empty("base_quantity")]
            if not line.has(["route", "route_number"]):
                names += ["route", "route_number"]
                if line.is_empty("number") and above.get("number") is not None and not line.has(["step_name"]):
                    names.append("number")
            line.values.update({name: above[name] for name in names if name in above})
            line = line._replace(merged=(*line.merged, *names))
        filled.append(line)
    return filled


def _job_type_key(line: Line, stored: Row) -> Hashable:
    """Letter case tells job types apart only where the plant does so."""
    code = line.values.get("code")
    return code if code is None or code in stored else (fold(code),)
