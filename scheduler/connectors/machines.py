"""Work centres become machines. Their shifts, capacity and changeovers are the planner's, and are never written."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property

from scheduler.connectors.erp import Shop
from scheduler.connectors.journal import Journal
from scheduler.connectors.links import by_key, clean, find_links
from scheduler.connectors.petrishop import SIDE, Petrishop


@dataclass
class Machines:
    """Those that are the ERP's, even if it has since closed them."""

    codes: dict[str, str] = field(default_factory=dict)  # By the work centre's key.
    changed_at: dict[str, datetime] = field(default_factory=dict)  # By code: when it came here, or changed there.

    @cached_property
    def linked(self) -> dict[str, str]:
        """The work centres' keys, by code."""
        return {code: key for key, code in self.codes.items()}

    def of(self, work_centres: tuple[str, ...]) -> list[str]:
        return [self.codes[key] for key in work_centres if key in self.codes]


def sync_machines(petrishop: Petrishop, shop: Shop, erp_name: str, journal: Journal) -> Machines:
    stored = petrishop.rows("machines/")
    links = find_links({centre.key: centre.name for centre in shop.work_centres}, stored, erp_name)
    known = {row["code"] for row in stored}
    rows = []
    for centre in shop.work_centres:
        link = links[centre.key]
        row = {"code": link.code, "name": clean(centre.name), "erp_id": link.erp_id}
        if link.stored is None or link.stored | row != link.stored:
            rows.append(row)
    for row, refusal in petrishop.post_rows("machines/bulk/", rows):
        if refusal:
            journal.notice(f"Machine {row['code']} was refused. {refusal}")
        elif row["code"] in known:
            journal.changed(SIDE, f"machine {row['code']} is now {row['name']} ({row['erp_id']})")
        else:
            journal.changed(SIDE, f"added machine {row['code']}")
            known.add(row["code"])

    machines = Machines()
    for key, row in by_key(stored, erp_name).items():
        machines.codes[key] = row["code"]
        machines.changed_at[row["code"]] = datetime.fromisoformat(row["created_at"])
    for work_centre in shop.work_centres:
        link = links[work_centre.key]
        if link.code in known:
            came_at = machines.changed_at.get(link.code) or datetime.now(UTC)
            machines.codes[work_centre.key] = link.code
            machines.changed_at[link.code] = max(came_at, work_centre.changed_at)
    return machines
