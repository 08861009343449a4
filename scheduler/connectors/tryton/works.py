"""Tryton's work centres, and the works of a production."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta

from scheduler.connectors.erp import Step, Work
from scheduler.connectors.tryton.session import Record, Session

STAMPS = ["create_date", "write_date"]
OPERATION_FIELDS = ["sequence", "operation.name", "operation.work_center_category"]
# A step's key here is one of these plus Tryton's id. Petrishop's own keys are small, or above a billion.
ROUTING_STEP_KEYS = 100_000_000
WORK_KEYS = 200_000_000


class Centres:
    """Work centres form a tree. An operation with a category is done on one of that category."""

    def __init__(self, records: list[Record]) -> None:
        self.parents = {record["id"]: record["parent"] for record in records}
        self.active = [record for record in records if record["active"]]

    def of_category(self, category: int, *, under: int | None = None) -> tuple[str, ...]:
        fitting = (centre["id"] for centre in self.active if centre["category"] == category)
        return _keys(centre for centre in fitting if under is None or self._is_under(centre, under))

    def all(self) -> tuple[str, ...]:
        return _keys(centre["id"] for centre in self.active)

    def roots(self) -> tuple[str, ...]:
        return _keys(centre["id"] for centre in self.active if centre["parent"] is None)

    def _is_under(self, centre: int | None, top: int) -> bool:
        while centre is not None and centre != top:
            centre = self.parents.get(centre)
        return centre is not None


def routing_step(step: Record, usual: tuple[str, ...], centres: Centres) -> Step:
    """An operation without a category is done on the production's own work centre, which may be any."""
    operation = step["operation."]
    allowed = centres.all()
    if category := operation["work_center_category"]:
        allowed = usual = centres.of_category(category)
    return Step(ROUTING_STEP_KEYS + step["id"], operation["name"], allowed, usual)


def works_by_production(session: Session, productions: list[int]) -> dict[int, list[Record]]:
    fields = ["production", "work_center", *OPERATION_FIELDS]
    works = session.find_by("production.work", "production", productions, fields)
    fields = ["work", "state", "duration", *STAMPS]
    cycles = grouped(session.find_by("production.work.cycle", "work.production", productions, fields), "work")
    return grouped([{**work, "cycles": cycles[work["id"]]} for work in works], "production")


def planned_work(step: Record, production_centre: int | None, centres: Centres) -> Work:
    """Works are made when a production leaves draft. Until then, the routing's steps stand in."""
    allowed = _allowed(step, production_centre, centres)
    return Work(None, Step(ROUTING_STEP_KEYS + step["id"], step["operation."]["name"], allowed, allowed), None)


def recorded_work(work: Record, production_centre: int | None, centres: Centres) -> Work:
    """A work has no dates, but each spell of work on it is a cycle, which was last written when it began or ended."""
    stamps = defaultdict(list)
    for cycle in work["cycles"]:
        stamps[cycle["state"]].append(changed_at(cycle))
    done = [cycle for cycle in work["cycles"] if cycle["state"] == "done"]
    starts = [changed_at(cycle) - (cycle["duration"] or timedelta()) for cycle in done]
    started_at = min(starts + stamps["running"], default=None)
    stopped_at = None if stamps["running"] else max(stamps["done"], default=None)

    centre = work["work_center"]
    allowed = _allowed(work, production_centre, centres)
    if started_at and str(centre) not in allowed:
        allowed += _keys([centre])
    return Work(
        key=str(work["id"]),
        step=Step(WORK_KEYS + work["id"], work["operation."]["name"], allowed, allowed, made_as=work["id"]),
        work_centre=None if centre is None else str(centre),
        started_at=started_at,
        paused_at=stopped_at if stamps["draft"] else None,
        finished_at=None if stamps["draft"] else stopped_at,
        continued_at=max(stamps["running"] + stamps["draft"], default=None) if started_at else None,
        abandoned_at=None if started_at else max(stamps["cancelled"], default=None),
    )


def _allowed(step: Record, production_centre: int | None, centres: Centres) -> tuple[str, ...]:
    if category := step["operation."]["work_center_category"]:
        return centres.of_category(category, under=production_centre)
    return _keys([step.get("work_center") or production_centre])


def grouped(records: list[Record], name: str) -> dict[int, list[Record]]:
    """In Tryton's own order, where a record without a sequence comes first."""
    groups = defaultdict(list)
    for record in sorted(records, key=lambda each: (each.get("sequence") is not None, each.get("sequence") or 0)):
        groups[record[name]].append(record)
    return groups


def changed_at(record: Record) -> datetime:
    return record["write_date"] or record["create_date"]


def _keys(ids: Iterable[int | None]) -> tuple[str, ...]:
    return tuple(str(each) for each in ids if each is not None)
