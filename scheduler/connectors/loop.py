"""The sync, once or again and again."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import NoReturn
from zoneinfo import ZoneInfo

from scheduler.connectors.erp import Erp
from scheduler.connectors.errors import SettingsError, SyncError
from scheduler.connectors.items import Items
from scheduler.connectors.job_types import JobTypes
from scheduler.connectors.journal import Journal
from scheduler.connectors.links import by_key, find_links
from scheduler.connectors.machines import sync_machines
from scheduler.connectors.orders import UNFINISHED, Orders
from scheduler.connectors.petrishop import Petrishop
from scheduler.connectors.plans import orders_with_times, published_plans
from scheduler.connectors.progress import sync_progress, take_back_progress
from scheduler.connectors.replanning import replan
from scheduler.connectors.stock import sync_purchases, sync_stock


@dataclass(frozen=True)
class Options:
    replan: bool = True
    time_limit: float = 10
    new_step_seconds: Decimal = Decimal(0)


def sync(erp: Erp, petrishop: Petrishop, options: Options, journal: Journal) -> None:
    """The ERP is read whole before anything is written, so one that goes away never looks like an empty one."""
    zone = ZoneInfo(petrishop.plant()["time_zone"])
    unfinished = by_key(petrishop.rows("orders/", status=UNFINISHED), erp.name)
    shop = erp.read_shop(unfinished, journal)

    machines = sync_machines(petrishop, shop, erp.name, journal)
    stored = petrishop.rows("job-types/")
    links = find_links({routing.key: routing.name for routing in shop.routings}, stored, erp.name)
    items = Items(petrishop, journal, erp.name)
    items.sync(shop, links, {row["code"] for row in stored} | {link.code for link in links.values()})
    job_types = JobTypes(items, machines, options.new_step_seconds)
    job_types.sync(shop, links)

    orders = Orders(job_types, shop, unfinished, zone)
    take_back_progress(petrishop, orders.linked(), journal)
    orders.sync()
    linked = orders.linked()
    sync_progress(petrishop, linked, machines, journal)
    orders.close()
    sync_purchases(petrishop, shop, items, zone, journal)
    sync_stock(petrishop, shop, items, linked, journal)

    open_orders = [order for order in linked if order.production.status == "open"]
    to_plan = orders_with_times(open_orders, journal)
    if options.replan and (to_plan or not open_orders):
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
