"""Productions become orders. The ERP owns what is made, how much and by when. Weight, release and a hold are ours."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from scheduler.connectors.erp import BY_NUMBER, Components, Production, Shop, Work
from scheduler.connectors.job_types import JobTypes, steps_of
from scheduler.connectors.journal import Journal
from scheduler.connectors.links import by_key, erp_id, free_code
from scheduler.connectors.petrishop import SIDE, ApiRefusal, Petrishop, Row, path_of
from scheduler.connectors.routes import machines_of, merge_steps, outline, pair_steps, shape, with_times_of

UNFINISHED = ["open", "on_hold"]
NEVER = datetime.max.replace(tzinfo=UTC)


@dataclass(frozen=True)
class LinkedOrder:
    production: Production
    row: Row
    job_type: Row
    steps: list[Row | None]  # Ours, for each of the production's works.
    item_codes: dict[str, str]  # By product.

    @property
    def routes(self) -> list[Row]:
        return self.row.get("routes") or self.job_type["routes"]

    def taken_at(self, step_number: int) -> Components:
        """Those of the production's components that this step takes."""
        steps = [step for step in self.routes[0]["steps"] if step["number"] == step_number]
        codes = {component["item"] for step in steps for component in step.get("components", [])}
        return {key: each for key, each in self.production.components.items() if self.item_codes.get(key) in codes}


def day_ending_at(instant: str, zone: ZoneInfo) -> date:
    """Midnight is the end of the day before."""
    return (datetime.fromisoformat(instant) - timedelta(seconds=1)).astimezone(zone).date()


class Orders:
    def __init__(self, job_types: JobTypes, shop: Shop, unfinished: dict[str, Row], zone: ZoneInfo) -> None:
        """`unfinished` has our linked orders that are open or on hold, by the ERP's key."""
        self.job_types = job_types
        self.petrishop: Petrishop = job_types.petrishop
        self.journal: Journal = job_types.journal
        self.machines = job_types.machines
        self.items = job_types.items
        self.erp_name = self.items.erp_name
        self.item_codes = {key: row["code"] for key, row in self.items.by_product.items()}
        self.zone = zone
        self.shop = shop
        self.unfinished = unfinished
        self.productions = [each for each in shop.productions if self._has_job_type(each)]
        self.stored = self._find_stored()

    def linked(self) -> list[LinkedOrder]:
        """The productions that have an order."""
        return [self._link(each, self.stored[each.key]) for each in self.productions if each.key in self.stored]

    def sync(self) -> None:
        references = self._new_references()
        news = {}
        for production in self.productions:
            if production.key in self.stored and production.key in references:
                self._rename(production, references[production.key])
            stored = self.stored.get(production.key, {})
            if row := self._differences(production, stored):
                reference = stored.get("reference") or references[production.key]
                news[reference] = production.key, {"reference": reference, **row}
        for row, refusal in self.petrishop.post_rows("orders/bulk/", [row for _, row in news.values()]):
            key = news[row["reference"]][0]
            if refusal:
                self.journal.notice(f"Order {row['reference']} was refused. {refusal}")
            else:
                self.journal.changed(SIDE, self._describe(row, self.stored.get(key)))
                self.stored[key] = {"status": "open", **self.stored.get(key, {}), **row}

    def close(self) -> None:
        """After the reports, so that a sync that is cut off between the two still finds these orders open."""
        reasons = {self.unfinished[key]["reference"]: reason for key, reason in self.shop.dropped.items()}
        reasons |= {order.row["reference"]: "done" for order in self.linked() if order.production.status == "done"}
        outcomes = {"done": {"status": "done"}, "unknown": {"erp_id": ""}}
        rows = [{"reference": name, **outcomes.get(why, {"status": "cancelled"})} for name, why in reasons.items()]
        for row, refusal in self.petrishop.post_rows("orders/bulk/", rows):
            reference = row["reference"]
            done = "closed" if "status" in row else "unlinked"
            if refusal:
                self.journal.notice(f"Order {reference} could not be {done}. {refusal}")
            else:
                self.journal.changed(
                    SIDE, f"{done} order {reference}, which is {reasons[reference]} in {self.erp_name}"
                )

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

    def _job_type(self, production: Production) -> Row:
        """Only one job type makes an item. A production by another routing follows it with a route of its own."""
        maker = self.items.maker.get(production.product, "")
        return self.job_types.by_routing.get(maker) or self.job_types.by_routing[production.routing]

    def _find_stored(self) -> dict[str, Row]:
        """By the production's key. The order may be finished here, or be linked by the production's number."""
        missing = [each for each in self.productions if each.key not in self.unfinished]
        links = [erp_id(self.erp_name, key) for each in missing for key in (each.key, BY_NUMBER + each.reference)]
        known = self.unfinished | by_key(self.petrishop.rows_named("orders/", "erp_id", links), self.erp_name)
        found = {each.key: known.get(each.key) or known.get(BY_NUMBER + each.reference) for each in self.productions}
        return {key: row for key, row in found.items() if row}

    def _new_references(self) -> dict[str, str]:
        """For new orders, and drafts that have got their number. An order of the plant's own keeps its reference."""
        unnamed = [
            each
            for each in self.productions
            if each.key not in self.stored or self.stored[each.key]["reference"] == each.former_reference
        ]
        rivals = self.petrishop.rows_named("orders/", "reference", [each.reference for each in unnamed])
        taken = {row["reference"].casefold() for row in rivals}
        references = {}
        for production in unnamed:
            references[production.key] = free_code(production.reference, erp_id(self.erp_name, production.key), taken)
            taken.add(references[production.key].casefold())
        return references

    def _rename(self, production: Production, reference: str) -> None:
        former = self.stored[production.key]["reference"]
        try:
            self.petrishop.patch(path_of("orders", former), {"reference": reference})
        except ApiRefusal as refusal:
            self.journal.notice(f"Order {former} could not be renamed to {reference}. {refusal}")
        else:
            self.stored[production.key] = self.stored[production.key] | {"reference": reference}
            self.journal.changed(SIDE, f"order {former} is now {reference}")

    def _differences(self, production: Production, stored: Row) -> Row:
        job_type = self._job_type(production)
        wanted: Row = {
            "erp_id": erp_id(self.erp_name, production.key),
            "job_type": job_type["code"],
            "quantity": production.quantity,
            "to_stock": self.item_codes.get(production.product) == job_type["code"],
        }
        if stored.get("status") == "cancelled":
            wanted["status"] = "open"
        row = {name: value for name, value in wanted.items() if (value or None) != (stored.get(name) or None)}
        if production.unit != (stored.get("unit") or job_type.get("unit", "")) or "quantity" in row:
            row["unit"] = production.unit
        # The ERP knows only the day, so an hour of that day that the planner has set stays.
        if self._due_day(stored) != production.due:
            row["due"] = production.due
        routes = self._own_routes(production, job_type, {} if "job_type" in row else stored)
        if routes != stored.get("routes", []):
            row["routes"] = routes
        return row

    def _due_day(self, stored: Row) -> date | None:
        return day_ending_at(stored["due"], self.zone) if stored.get("due") else None

    def _own_routes(self, production: Production, job_type: Row, stored: Row) -> list[Row]:
        """Empty while works and inputs are the job type's. They differ after rework, or once inputs are issued."""
        usual = steps_of(job_type)
        first, *others = stored.get("routes") or job_type["routes"][:1]
        edited_at = datetime.fromisoformat(stored["updated_at"]) if stored.get("routes") else NEVER
        works = _as_worked(production.works)
        erp_steps = [work.step for work in works]
        new_seconds = self.job_types.new_seconds
        steps = merge_steps(
            erp_steps, first["steps"], self.machines, edited_at=edited_at, new_seconds=new_seconds, usual=usual
        )
        for work, step in zip(works, pair_steps(erp_steps, steps, self.machines, usual), strict=True):
            machine = self.machines.codes.get(work.work_centre or "")
            if step and machine and work.started_at and machine not in machines_of(step):
                # The floor has used a machine that the planner had struck off.
                step["options"].append({**step["options"][0], "machine": machine})
        steps = with_times_of(steps_of(self.job_types.by_routing[production.routing]), steps)
        steps = self.items.with_components(steps, production.components)
        is_usual = not stored.get("routes") and shape(steps) == shape(usual)
        return [] if is_usual else [{**first, "steps": steps}, *others]

    def _link(self, production: Production, row: Row) -> LinkedOrder:
        job_type = self._job_type(production)
        ours = steps_of(row if row.get("routes") else job_type)
        steps = pair_steps([work.step for work in production.works], ours, self.machines, steps_of(job_type))
        return LinkedOrder(production, row, job_type, steps, self.item_codes)

    def _describe(self, row: Row, stored: Row | None) -> str:
        if stored is None:
            due = f", due {row['due']}" if row.get("due") else ""
            route = f", by {outline(steps_of(row))}" if row.get("routes") else ""
            amount = f"{row['quantity']} {row.get('unit') or '×'}"
            return f"added order {row['reference']}: {amount} {row['job_type']}{due}{route}"
        before = {**stored, "due": self._due_day(stored)}
        parts = [
            f"{name.replace('_', ' ')} {before.get(name) or 'none'} → {value or 'none'}"
            for name, value in row.items()
            if name not in ("reference", "routes") and value != stored.get(name)
        ]
        if "routes" in row:
            parts.append(f"its own route is {outline(steps_of(row))}" if row["routes"] else "its job type's route")
        return f"order {row['reference']}: {', '.join(parts)}"


def _as_worked(works: tuple[Work, ...]) -> list[Work]:
    """The ERP lets works be done in any order, while here a report on a step says that the ones before it are done.

    So the works that have begun come first, in the order in which they did.
    """
    return sorted(works, key=lambda work: work.started_at or NEVER)
