"""The sync, once or again and again."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import NoReturn
from zoneinfo import ZoneInfo

from scheduler.connectors.erp import Erp
from scheduler.connectors.errors import SettingsError, SyncError
from scheduler.connectors.job_types import JobTypes
from scheduler.connectors.journal import Journal
from scheduler.connectors.links import marked_key
from scheduler.connectors.machines import sync_machines
from scheduler.connectors.orders import UNFINISHED, Orders
from scheduler.connectors.petrishop import Petrishop
from scheduler.connectors.plans import orders_with_times, published_plans
from scheduler.connectors.progress import sync_progress
from scheduler.connectors.replanning import replan


@dataclass(frozen=True)
class Options:
    replan: bool = True
    time_limit: float = 10
    new_step_seconds: Decimal = Decimal(0)


def sync(erp: Erp, petrishop: Petrishop, options: Options, journal: Journal) -> None:
    """The ERP is read whole before anything is written, so one that goes away never looks like an empty one."""
    zone = ZoneInfo(petrishop.plant()["time_zone"])
    stored_job_types = petrishop.rows("job-types/")
    linked = {row["code"] for row in stored_job_types if marked_key(row, erp.name)}
    unfinished = petrishop.rows("orders/", status=UNFINISHED)
    shop = erp.read_shop({row["reference"] for row in unfinished if row["job_type"] in linked}, journal)

    machines = sync_machines(petrishop, shop, erp.name, journal)
    job_types = JobTypes(petrishop, machines, journal, options.new_step_seconds)
    job_types.sync(shop, stored_job_types, erp.name)
    orders = Orders(petrishop, job_types, zone, journal)
    synced = orders.sync(shop)
    sync_progress(petrishop, synced, machines, journal)
    orders.close(shop, synced, erp.name)

    to_plan = orders_with_times([order for order in synced if order.production.status == "open"], journal)
    if options.replan:
        replan(petrishop, f"Sync with {erp.name}", options.time_limit, journal)
    erp.write_plan(published_plans(petrishop, to_plan, machines), journal)


def repeat(sync_once: Callable[[], None], *, seconds: float, complain: Callable[[str], None]) -> NoReturn:
    """Outlasts any outage of either side. Only wrong settings end it."""
    while True:
        due = time.monotonic() + seconds
        try:
            sync_once()
        except SettingsError:
            raise
        except SyncError as error:
            complain(str(error))
        time.sleep(max(0, due - time.monotonic()))
