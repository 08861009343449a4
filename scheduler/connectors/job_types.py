"""Routings become job types. The routing is a job type's first route, and any further ones are the planner's."""

from datetime import datetime
from decimal import Decimal

from scheduler.connectors.erp import Routing, Shop
from scheduler.connectors.items import Items
from scheduler.connectors.links import Link, clean
from scheduler.connectors.machines import Machines
from scheduler.connectors.petrishop import SIDE, ApiRefusal, Row, path_of
from scheduler.connectors.routes import merge_steps, outline, with_times_of


class JobTypes:
    def __init__(self, items: Items, machines: Machines, new_seconds: Decimal) -> None:
        self.items = items
        self.petrishop = items.petrishop
        self.journal = items.journal
        self.machines = machines
        self.new_seconds = new_seconds
        self.by_routing: dict[str, Row] = {}

    def sync(self, shop: Shop, links: dict[str, Link]) -> None:
        new = []
        for routing in shop.routings:
            link = links[routing.key]
            if link.stored:
                self.by_routing[routing.key] = link.stored
            if homeless := [step.name for step in routing.steps if not self.machines.of(step.usual)]:
                self.journal.notice(f"Routing {routing.name} is not taken over: no work centre does {homeless[0]}.")
            elif link.stored is None:
                new.append(self._merged(routing, link, {"code": link.code, "routes": [{"steps": []}]}))
            elif self._merged(routing, link, link.stored) != link.stored:
                self._update(routing, link)

        keys = {link.code: key for key, link in links.items()}
        for row, refusal in self.petrishop.post_rows("job-types/bulk/", new):
            if refusal:
                self.journal.notice(f"Job type {row['code']} was refused. {refusal}")
            else:
                self.journal.changed(SIDE, f"added job type {row['code']}: {outline(steps_of(row))}")
                self.by_routing[keys[row["code"]]] = row

    def _merged(self, routing: Routing, link: Link, stored: Row) -> Row:
        first, *others = stored["routes"]
        edited_at = datetime.fromisoformat(stored["updated_at"]) if "updated_at" in stored else None
        steps = merge_steps(
            routing.steps, first["steps"], self.machines, edited_at=edited_at, new_seconds=self.new_seconds
        )
        if model := self.by_routing.get(routing.like or ""):
            steps = with_times_of(steps_of(model), steps)
        steps = self.items.with_components(steps, routing.components)
        merged = {"name": clean(routing.name), "erp_id": link.erp_id, "routes": [{**first, "steps": steps}, *others]}
        if not stored.get("unit") and (item := self.items.by_product.get(routing.product or "")):
            merged["unit"] = item["unit"]
        return stored | merged

    def _update(self, routing: Routing, link: Link) -> None:
        """A write replaces all routes, so it must not cross with a planner who is saving times."""
        path = path_of("job-types", link.code)
        try:
            stored, etag = self.petrishop.get_for_edit(path)
            merged = self._merged(routing, link, stored)
            self.petrishop.patch(path, {name: value for name, value in merged.items() if value != stored[name]}, etag)
        except ApiRefusal as refusal:
            self.journal.notice(f"Job type {link.code} stays as it was. {refusal}")
            return
        self.by_routing[routing.key] = merged
        if merged | {"routes": None} != stored | {"routes": None}:
            self.journal.changed(SIDE, f"job type {link.code} is now {merged['name']} ({link.erp_id})")
        if merged["routes"] != stored["routes"]:
            before = outline(steps_of(stored))
            self.journal.changed(SIDE, f"job type {link.code}: {before} → {outline(steps_of(merged))}")


def steps_of(owner: Row) -> list[Row]:
    """Of a job type, or of an order with routes of its own."""
    return owner["routes"][0]["steps"]
