"""Replans if the plant has changed since its published run was made, and publishes if the plan has changed too."""

import time

from scheduler.connectors.errors import SyncError
from scheduler.connectors.journal import Journal
from scheduler.connectors.petrishop import SIDE, ApiRefusal, Petrishop, Row

ACTIVE = ["queued", "running"]
# The published plan follows a change of these by itself.
LABELS = {"code", "reference", "name", "erp_id", "customer", "sales_order", "notes"}
PLAN_FIELDS = {
    "operations": ("key", "quantity", "machine", "unit", "start", "end"),
    "orders": ("reference", "late_seconds"),
    "proposals": ("kind", "item", "quantity"),
}
POLL_SECONDS = 0.5
PATIENCE_SECONDS = 300  # Beyond the time limit: for runs ahead in the queue, and for compiling kernels.


def replan(petrishop: Petrishop, run_name: str, time_limit: float, journal: Journal) -> None:
    publication = petrishop.first("publications/")
    if journal.dry_run:
        if journal.changes or _is_needed(petrishop, publication):
            journal.changed(SIDE, "replan and publish (what follows is from the plan as it is published now)")
        return
    if not _is_needed(petrishop, publication):
        return

    try:
        run = _run_left_behind(petrishop, run_name)
        run = run or petrishop.post("runs/", {"name": run_name, "time_limit": time_limit})
    except ApiRefusal as refusal:
        raise SyncError(f"The plant cannot be planned. {refusal}") from None
    run = _wait_for(petrishop, run)
    for notice in run["notices"]:
        journal.notice(notice)
    if run["state"] != "succeeded" or run["end"] is None:
        reason = run["error"] or f"Its state is {run['state']}, and its result is {run['status'] or 'missing'}."
        raise SyncError(f"Run {run['id']} gave no plan to publish. {reason}")

    if petrishop.first("publications/") != publication:
        journal.notice(f"Run {run['id']} is not published, since another one has been meanwhile.")
        return
    if publication and _plan_of(petrishop, run["id"]) == _plan_of(petrishop, publication["run"]):
        petrishop.delete(f"runs/{run['id']}/")
        return
    petrishop.post(f"runs/{run['id']}/publish/")
    journal.changed(SIDE, f"published run {run['id']}: {run['late_orders']} of {run['order_count']} orders late")


def _is_needed(petrishop: Petrishop, publication: Row | None) -> bool:
    """The change log decides, so a planner's edits count too, and so do those of a sync that was cut off."""
    if petrishop.first("orders/", status="open") is None:
        return False
    return publication is None or _is_outdated(petrishop, petrishop.get(f"runs/{publication['run']}/"))


def _is_outdated(petrishop: Petrishop, run: Row) -> bool:
    changes = petrishop.each("changes/", updated_since=run["created_at"])
    return any(change["action"] != "updated" or change["fields"].keys() - LABELS for change in changes)


def _plan_of(petrishop: Petrishop, run: int) -> list[set[tuple[object, ...]]]:
    """All that the floor or the ERP would see of a run."""
    return [
        {tuple(row[name] for name in fields) for row in petrishop.rows(f"runs/{run}/{part}/")}
        for part, fields in PLAN_FIELDS.items()
    ]


def _run_left_behind(petrishop: Petrishop, run_name: str) -> Row | None:
    """An earlier sync may have been cut off while it waited. Runs must not pile up while no worker is there."""
    usable = None
    for run in petrishop.rows("runs/", state=ACTIVE, search=run_name):
        if run["name"] != run_name or run["cancel_requested"]:
            continue
        if usable or _is_outdated(petrishop, run):
            petrishop.post(f"runs/{run['id']}/cancel/")
        else:
            usable = run
    return usable


def _wait_for(petrishop: Petrishop, run: Row) -> Row:
    deadline = time.monotonic() + float(run["time_limit"]) + PATIENCE_SECONDS
    while run["state"] in ACTIVE:
        if time.monotonic() > deadline:
            raise SyncError(f"Run {run['id']} is still {run['state']}. Is a worker running? The next sync looks again.")
        time.sleep(POLL_SECONDS)
        run = petrishop.get(f"runs/{run['id']}/")
    return run
