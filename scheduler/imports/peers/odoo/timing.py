"""Odoo plans `setup + cleanup + ceil(quantity / capacity) × duration × 100 / efficiency`.

All but the duration are the work center's, and come in a file of their own. So the plant remembers what each
work center said, and which job types came from Odoo's bills. A later list of work centers times those again.
"""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from scheduler.errors import Invalid
from scheduler.imports.layouts.base import Reading, names_of
from scheduler.imports.remembering import recall_about, remember_about
from scheduler.imports.values.numbers import divided
from scheduler.imports.values.texts import fold
from scheduler.services.fields import Row
from scheduler.services.records.job_types import JOB_TYPES

TIMING = ("cycle_pieces", "efficiency", "setup", "cleanup")


class Timing(NamedTuple):
    """What a work center makes of a duration. From Odoo 19 it may have no capacity, and the bill's quantity counts."""

    capacity: Decimal | None = None
    efficiency: Decimal = Decimal(100)
    seconds: Decimal = Decimal(0)

    def applied(self, option: Row, bill_cycle: Decimal, before: "Timing") -> Row:
        """The times of an option, with this timing in place of the one that is in them."""
        duration = round((option.get("per_piece_seconds") or 0) * before.efficiency / 100, 6)
        cycle = option.get("cycle_quantity") if self.capacity == before.capacity else None
        return {
            "duration_seconds": max((option.get("duration_seconds") or 0) - before.seconds, 0) + self.seconds,
            "per_piece_seconds": divided(duration * 100, self.efficiency),
            "cycle_quantity": cycle or self.capacity or bill_cycle,
        }


class WorkCenters:
    """`said` has what is known of each, by the machine's code. Its `products` have capacities of their own."""

    def __init__(self, said: dict[str, Row], reading: Reading) -> None:
        self.said = said
        self._machines = names_of(reading.plant.machines)

    def timing(self, machine: str, product: str) -> Timing:
        said = self.said.get(machine, {})
        capacity, efficiency, setup, cleanup = (Decimal(said.get(name) or 0) for name in TIMING)
        products = said.get("products", {})
        own = products.get(fold(product)) or products.get("", {})
        seconds = Decimal(own.get("seconds", 0)) + (0 if own.get("replaces") else setup + cleanup)
        return Timing(Decimal(own.get("capacity", 0)) or capacity or None, efficiency or Decimal(100), seconds)

    def choices(self, machine: str) -> list[str]:
        """The work center, and then those of its alternatives that the plant has."""
        others = map(self._machines.code_for, self.said.get(machine, {}).get("alternatives", []))
        return list(dict.fromkeys([machine, *(code for code in others if code in self._machines)]))


def learn(said: dict[str, Row], reading: Reading, but: Iterable[str] = ()) -> None:
    """Remember this about the work centers, and time the job types from Odoo again, `but` for those codes."""
    plant = reading.plant
    old = WorkCenters(recall_about(plant, "machines"), reading)
    new = WorkCenters(remember_about(plant, "machines", said), reading)
    if new.said == old.said:
        return
    reading.report.besides.append("the work centers' timing")
    bills = recall_about(plant, "job_types")
    job_types = list(JOB_TYPES.stored(plant).filter(code__in=bills.keys() - set(but)))
    JOB_TYPES.load_parts(job_types)
    rows = [JOB_TYPES.row(job_type) for job_type in job_types]
    rows = [{"code": row["code"], "routes": _routes(row, bills[row["code"]], old, new)} for row in rows]
    try:
        count = JOB_TYPES.write(plant, rows, reading.user).updated
    except Invalid as refusal:
        fault = refusal.faults[0]
        message = f"{rows[fault.row or 0]['code']} cannot take the new timing. {fault.message}"
        raise Invalid(message, field="file") from None
    if count:
        reading.note(f"Job types from Odoo's bills whose steps change with this: {count:,}.")
    others = plant.job_types.filter(routes__steps__options__machine__code__in=said).exclude(code__in=[*bills, *but])
    if other := others.first():
        reading.note(f"Job types that did not come from Odoo's bills keep their times, such as {other}.")


def _routes(job_type: Row, bills: Row, old: WorkCenters, new: WorkCenters) -> list[Row]:
    """A step's first machine is its work center. An alternative that joins it takes its duration.

    Every time from Odoo is for a cycle, so one that is not has been entered since, and stays.
    """
    product = job_type["code"]

    def options(step: Row, cycle: Decimal) -> list[Row]:
        stored = {option["machine"]: option for option in step["options"]}
        first = step["options"][0]
        had, has = (centers.choices(first["machine"]) if first["cycle_quantity"] else [] for centers in (old, new))
        codes = [code for code in stored if code in has or code not in had]
        timed = []
        for code in dict.fromkeys([*codes, *(code for code in has if code not in had)]):
            option = stored.get(code, first)
            before, after = old.timing(option["machine"], product), new.timing(code, product)
            times = after.applied(option, cycle, before) if option["cycle_quantity"] and after != before else {}
            timed.append(option | times | {"machine": code})
        return timed

    def steps(route: Row) -> list[Row]:
        cycle = Decimal(bills["cycles"].get(route["name"], 1))
        return [step | {"options": options(step, cycle)} for step in route["steps"]]

    return [route | {"steps": steps(route)} for route in job_type["routes"]]
