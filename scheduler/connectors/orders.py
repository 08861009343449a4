"""Productions become orders. The ERP owns what is made, how much and by when. Weight, release and a hold are ours."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from scheduler.connectors.erp import Production, Shop
from scheduler.connectors.job_types import JobTypes, steps_of
from scheduler.connectors.journal import Journal
from scheduler.connectors.petrishop import SIDE, ApiRefusal, Petrishop, Row, path_of
from scheduler.connectors.routes import has_no_time, machines_of, merge_steps, outline, pair_steps, shape

UNFINISHED = ["open", "on_hold"]
NEVER = datetime.max.replace(tzinfo=UTC)


@dataclass(frozen=True)
class LinkedOrder:
    production: Production
    row: Row
    job_type: Row
    steps: list[Row | None]  # Ours, for each of the production's works.

    @property
    def routes(self) -> list[Row]:
        return self.row.get("routes") or self.job_type["routes"]


class Orders:
    def __init__(self, petrishop: Petrishop, job_types: JobTypes, zone: ZoneInfo, journal: Journal) -> None:
        self.petrishop = petrishop
        self.job_types = job_types
        self.machines = job_types.machines
        self.zone = zone
        self.journal = journal

    def sync(self, shop: Shop) -> list[LinkedOrder]:
        productions = [each for each in shop.productions if self._has_job_type(each)]
        stored = self._stored(productions)
        productions = [each for each in productions if self._rename(each, stored)]
        rows = [self._differences(each, stored.get(each.reference, {})) for each in productions]
        for production, row in zip(productions, rows, strict=True):
            self._reopen_for_rework(production, row, stored.get(production.reference, {}))
        news = [row for row in rows if len(row) > 1]
        for row, refusal in self.petrishop.post_rows("orders/bulk/", news):
            reference = row["reference"]
            if refusal:
                self.journal.notice(f"Order {reference} was refused. {refusal}")
            else:
                self.journal.changed(SIDE, self._describe(row, stored.get(reference)))
                stored[reference] = {"status": "open", **stored.get(reference, {}), **row}
        return [self._link(each, stored[each.reference]) for each in productions if each.reference in stored]

    def close(self, shop: Shop, orders: list[LinkedOrder], erp_name: str) -> None:
        """After the reports, so that a sync that is cut off between the two still finds these orders open."""
        reasons = dict(shop.dropped)
        rows: list[Row] = [
            {"reference": reference, "status": "done" if reason == "done" else "cancelled"}
            for reference, reason in reasons.items()
        ]
        for production in (order.production for order in orders if order.production.status == "done"):
            reasons[production.reference] = "done"
            rows.append({"reference": production.reference, "status": "done"})
        for row, refusal in self.petrishop.post_rows("orders/bulk/", rows):
            reference = row["reference"]
            if refusal:
                self.journal.notice(f"Order {reference} could not be closed. {refusal}")
            else:
                self.journal.changed(SIDE, f"closed order {reference}, which is {reasons[reference]} in {erp_name}")

    def _has_job_type(self, production: Production) -> bool:
        if production.routing not in self.job_types.by_routing:
            self.journal.notice(f"Production {production.reference} is not taken over, since its routing is not.")
            return False
        for work in production.works:
            if not self.machines.of(work.step.usual):
                reason = f"none of its work centres does {work.step.name}"
                self.journal.notice(f"Production {production.reference} is not taken over: {reason}.")
                return False
        return True

    def _stored(self, productions: list[Production]) -> dict[str, Row]:
        stored = {row["reference"]: row for row in self.petrishop.rows("orders/", status=UNFINISHED)}
        missing = [each for each in productions if each.reference not in stored]
        names = [name for each in missing for name in (each.reference, each.former_reference) if name]
        return stored | {row["reference"]: row for row in self.petrishop.rows_named("orders/", "reference", names)}

    def _rename(self, production: Production, stored: dict[str, Row]) -> bool:
        """The order stays the same record, with its pins and all that the planner has set. False if it cannot."""
        former = production.former_reference
        if former is None or former not in stored or stored[former]["status"] == "cancelled":
            return True
        try:
            self.petrishop.patch(path_of("orders", former), {"reference": production.reference})
        except ApiRefusal as refusal:
            self.journal.notice(f"Order {former} could not be renamed to {production.reference}. {refusal}")
            return False
        stored[production.reference] = {**stored.pop(former), "reference": production.reference}
        self.journal.changed(SIDE, f"order {former} is now {production.reference}")
        return True

    def _differences(self, production: Production, stored: Row) -> Row:
        job_type = self.job_types.by_routing[production.routing]
        wanted: Row = {"job_type": job_type["code"], "quantity": production.quantity}
        if stored.get("status") == "cancelled":
            wanted["status"] = "open"
        row = {name: value for name, value in wanted.items() if value != stored.get(name)}
        if production.unit != stored.get("unit", ""):
            row["unit"] = production.unit
        if not self._is_due(stored.get("due"), production.due):
            row["due"] = production.due
        own_routes = stored.get("routes", [])
        routes = self._own_routes(production, job_type, {} if "job_type" in row else stored)
        if routes != own_routes:
            row["routes"] = routes
        return {"reference": production.reference, **row}

    def _reopen_for_rework(self, production: Production, row: Row, stored: Row) -> None:
        """Its last step finishes an order here, but the ERP may yet add a work to the production.

        That step's reports are taken back, and come again with the progress once the route is longer.
        """
        if (
            stored.get("status") != "done"
            or not row.get("routes")
            or all(work.finished_at for work in production.works)
        ):
            return
        before = steps_of(stored if stored.get("routes") else self.job_types.by_routing[production.routing])
        if len(steps_of(row)) <= len(before):
            return
        try:
            for report in self.petrishop.rows("progress/", order=production.reference, state="done"):
                if report["step_number"] == before[-1]["number"]:
                    self.petrishop.delete(f"progress/{report['id']}/")
        except ApiRefusal as refusal:
            self.journal.notice(f"Order {production.reference} could not be opened again for rework. {refusal}")
        else:
            self.journal.changed(SIDE, f"opened order {production.reference} again, for rework")

    def _is_due(self, stored: str | None, day: date | None) -> bool:
        """The ERP knows only the day, so an hour of that day that the planner has set stays."""
        if stored is None or day is None:
            return stored is None and day is None
        return self._day(stored) == day

    def _day(self, due: str) -> date:
        """A due date at midnight is the end of the day before."""
        return (datetime.fromisoformat(due) - timedelta(seconds=1)).astimezone(self.zone).date()

    def _own_routes(self, production: Production, job_type: Row, stored: Row) -> list[Row]:
        """Empty while the works are the routing's steps. They differ after rework, say, or on one line of several."""
        if not stored.get("routes"):
            steps = self._merge(production, steps_of(job_type), NEVER)
            same = shape(steps) == shape(steps_of(job_type))
            return [] if same else [{**job_type["routes"][0], "steps": steps}]

        first, *others = stored["routes"]
        steps = self._merge(production, first["steps"], datetime.fromisoformat(stored["updated_at"]))
        # Times that the job type has been given since fill the gaps, and never replace the order's own.
        timed = {step["name"]: step for step in self._merge(production, steps_of(job_type), NEVER)}
        for index, step in enumerate(steps):
            model = timed.get(step["name"])
            if has_no_time(step) and model and not has_no_time(model):
                steps[index] = {**step, **{name: model[name] for name in model.keys() - {"number", "after"}}}
        return [{**first, "steps": steps}, *others]

    def _merge(self, production: Production, stored: list[Row], edited_at: datetime) -> list[Row]:
        erp_steps = [work.step for work in production.works]
        new_seconds = self.job_types.new_seconds
        steps = merge_steps(erp_steps, stored, self.machines, edited_at=edited_at, new_seconds=new_seconds)
        for work, step in zip(production.works, pair_steps(erp_steps, steps, self.machines), strict=True):
            machine = self.machines.codes.get(work.work_centre or "")
            if step and machine and work.started_at and machine not in machines_of(step):
                # The floor has used a machine that the planner had struck off.
                step["options"].append({**step["options"][0], "machine": machine})
        return steps

    def _link(self, production: Production, row: Row) -> LinkedOrder:
        job_type = self.job_types.by_routing[production.routing]
        ours = steps_of(row if row.get("routes") else job_type)
        steps = pair_steps([work.step for work in production.works], ours, self.machines)
        return LinkedOrder(production, row, job_type, steps)

    def _describe(self, row: Row, stored: Row | None) -> str:
        if stored is None:
            due = f", due {row['due']}" if row.get("due") else ""
            route = f", by {outline(steps_of(row))}" if row.get("routes") else ""
            amount = f"{row['quantity']} {row.get('unit') or '×'}"
            return f"added order {row['reference']}: {amount} {row['job_type']}{due}{route}"
        before = {**stored, "due": stored["due"] and self._day(stored["due"])}
        parts = [
            f"{name.replace('_', ' ')} {before.get(name) or 'none'} → {value or 'none'}"
            for name, value in row.items()
            if name not in ("reference", "routes")
        ]
        if "routes" in row:
            parts.append(f"its own route is {outline(steps_of(row))}" if row["routes"] else "its job type's route")
        return f"order {row['reference']}: {', '.join(parts)}"
