"""Writes the plan where Tryton has room for it.

A draft gets its `planned_start_date`, which is read-only afterwards. A work that has not begun gets its work centre.
Works have no dates, so the times go into a note on the production. `planned_date` is the promise, and is never written.
"""

from collections import defaultdict
from datetime import datetime

from scheduler.connectors.erp import PlannedProduction, PlannedWork
from scheduler.connectors.journal import Journal
from scheduler.connectors.tryton.reading import OPEN_STATES
from scheduler.connectors.tryton.session import Record, Session, TrytonRefusal

SIDE = "Tryton"
NOTE_HEADING = "Plan from Petrishop"
MOVABLE_STATES = ["request", "draft"]  # Of a work: it has no cycle that runs or is done.


def write_plan(session: Session, plans: list[PlannedProduction], journal: Journal) -> None:
    """Reads what it compares with anew, since the floor has gone on while the plant was being planned."""
    ids = [int(plan.production.key) for plan in plans]
    fields = ["state", "planned_start_date", "_timestamp"]
    productions = _by_key(session.find_by("production", "id", ids, fields, ("state", "in", OPEN_STATES)))
    fields = ["work_center", "work_center.name", "_timestamp"]
    works = _by_key(session.find_by("production.work", "production", ids, fields, ("state", "in", MOVABLE_STATES)))
    notes = _our_notes(session, [f"production,{key}" for key in productions])

    writer = Writer(session, journal)
    for plan in plans:
        if production := productions.get(plan.production.key):
            writer.set_start(plan, production)
            for planned in plan.works:
                if planned.key in works:
                    writer.set_work_centre(plan, planned, works[planned.key])
            writer.set_note(plan, notes[f"production,{production['id']}"])


class Writer:
    """Each call is a transaction of its own, so that a record that Tryton refuses holds up no other."""

    def __init__(self, session: Session, journal: Journal) -> None:
        self.session = session
        self.journal = journal

    def set_start(self, plan: PlannedProduction, production: Record) -> None:
        day = plan.start.date()
        if production["state"] == "draft" and production["planned_start_date"] != day:
            what = f"planned start {production['planned_start_date'] or 'none'} → {day}"
            self._write(plan, what, "production", production, {"planned_start_date": day})

    def set_work_centre(self, plan: PlannedProduction, planned: PlannedWork, work: Record) -> None:
        if planned.work_centre and int(planned.work_centre) != work["work_center"]:
            before = work["work_center."]["name"] if work["work_center"] else "none"
            what = f"{planned.name} on {before} → {planned.machines[0]}"
            self._write(plan, what, "production.work", work, {"work_center": int(planned.work_centre)})

    def set_note(self, plan: PlannedProduction, notes: list[Record]) -> None:
        """A note cannot be edited. The new one comes before the old ones go, so that there always is one."""
        message = note_for(plan)
        current = next((note for note in notes if note["message"] == message), None)
        if current is None:
            what = f"noted the plan, {_minute(plan.start)} to {_minute(plan.finish)}"
            values = {"resource": f"production,{plan.production.key}", "message": message}
            if not self._call(plan, what, "ir.note", "create", [values]):
                return
        if outdated := [note["id"] for note in notes if note is not current]:
            self._call(plan, "removed an older plan", "ir.note", "delete", outdated, quietly=current is None)

    def _write(self, plan: PlannedProduction, what: str, model: str, record: Record, values: Record) -> None:
        """With the timestamp, Tryton refuses it if someone has changed the record since it was read."""
        stamp = {f"{model},{record['id']}": record["_timestamp"]}
        self._call(plan, what, model, "write", [record["id"]], values, _timestamp=stamp)

    def _call(
        self,
        plan: PlannedProduction,
        what: str,
        model: str,
        method: str,
        *arguments: object,
        quietly: bool = False,
        **context: object,
    ) -> bool:
        what = f"production {plan.production.reference}: {what}"
        try:
            if not self.journal.dry_run:
                self.session.call(model, method, *arguments, **context)
        except TrytonRefusal as refusal:
            self.journal.notice(f"Not written to {what}. {refusal}")
            return False
        if not quietly:
            self.journal.changed(SIDE, what)
        return True


def note_for(plan: PlannedProduction) -> str:
    late = ", later than the planned date" if plan.is_late else ""
    lines = [f"{NOTE_HEADING}: {_minute(plan.start)} to {_minute(plan.finish)}{late}"]
    lines += [
        f"{work.name} on {' and '.join(work.machines)}: {_minute(work.start)} to {_minute(work.end)}"
        for work in plan.works
    ]
    return "\n".join(lines)


def _our_notes(session: Session, resources: list[str]) -> dict[str, list[Record]]:
    """What people have written is never touched, even under the same heading."""
    ours = [("create_uid", "=", session.user_id), ("message", "like", f"{NOTE_HEADING}:%")]
    notes = defaultdict(list)
    for note in session.find_by("ir.note", "resource", resources, ["resource", "message"], *ours):
        notes[note["resource"]].append(note)
    return notes


def _by_key(records: list[Record]) -> dict[str, Record]:
    return {str(record["id"]): record for record in records}


def _minute(instant: datetime) -> str:
    return f"{instant:%Y-%m-%d %H:%M}"
