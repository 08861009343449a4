"""How long 10,000 order rows take to import, and 1,000 to preview, from CSV and from XLSX.

    .venv/bin/python -m benchmarks.imports

Each file is posted to the import page through Django's whole stack, without a network, on a throw-away PostgreSQL:
first to add the orders, then with other quantities to change them all. It exits with 1 if one misses its target.
"""

import argparse
import io
import random
import sys
import time
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from typing import Any

import xlsxwriter

from benchmarks.throwaway import throwaway_site

TARGET_SECONDS = 5
PREVIEW_ORDERS = 1_000
PREVIEW_SECONDS = 1
JOB_TYPES = 100
HEADERS = ["Order", "Material", "Description", "Order quantity", "Basic finish date", "Status"]

Rows = list[list[Any]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--orders", type=int, default=10_000)
    orders = parser.parse_args().orders
    with throwaway_site() as client:
        print(f"{'':<24}{'Seconds':>8}{'Python CPU':>12}")
        met = [measure(client, name, write, orders) for name, write in [("csv", as_csv), ("xlsx", as_xlsx)]]
    return int(not all(met))


def measure(client: Any, name: str, write: Callable[[Rows], bytes], orders: int) -> bool:
    plant, met = empty_plant(name), []
    post = partial(client.post, f"/plants/{name}/import/")
    for label, extra in [("add", 0), ("change", 1)]:
        rows = order_rows(orders, extra)
        data = {"kind": "orders", "file": io.BytesIO(write(rows)), "store": "yes"}
        met.append(timed(f"{name}: {label}", partial(post, data), TARGET_SECONDS))
        if list(plant.orders.values_list("quantity", flat=True)) != [row[3] for row in rows]:
            sys.exit("The orders were not imported.")
    data = {"kind": "orders", "file": io.BytesIO(write(order_rows(PREVIEW_ORDERS, 2)))}
    met.append(timed(f"{name}: preview", partial(post, data), PREVIEW_SECONDS))
    timed(f"{name}: export", partial(client.get, f"/plants/{name}/export/orders.{name}"))
    return all(met)


def timed(label: str, request: Callable[[], object], target: float = float("inf")) -> bool:
    started, cpu = time.perf_counter(), time.process_time()
    request()
    seconds, cpu = time.perf_counter() - started, time.process_time() - cpu
    print(f"{label:<24}{seconds:>8.2f}{cpu:>12.2f}{'  MISSED' * (seconds > target)}")
    return seconds <= target


def empty_plant(code: str) -> Any:
    from tests.factories import make_job_type, make_shop, step

    plant = make_shop(code, orders=0, time_zone="Europe/Berlin")
    for number in range(JOB_TYPES):
        make_job_type(plant, f"PART-{number}", step(saw=5), step(mill=(10, 1)))
    return plant


def order_rows(count: int, extra: int) -> Rows:
    chance = random.Random(0)
    return [
        [
            f"{number:08}",
            f"PART-{chance.randrange(JOB_TYPES)}",
            "Gehäuse, gefräst",
            chance.randint(1, 5_000) + extra,
            date(2027, 1, 1) + timedelta(days=chance.randrange(365)),
            "Released",
        ]
        for number in range(count)
    ]


def as_csv(rows: Rows) -> bytes:
    """As a German ERP writes it, so that the encoding, the decimal mark and the date order must be worked out."""
    lines = [
        [*texts, f"{quantity:_},000".replace("_", "."), f"{due:%d.%m.%Y}", status]
        for *texts, quantity, due, status in rows
    ]
    return "".join(f"{';'.join(line)}\r\n" for line in [HEADERS, *lines]).encode("cp1252")


def as_xlsx(rows: Rows) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADERS, *rows]):
            sheet.write_row(number, 0, row)
    return content.getvalue()


if __name__ == "__main__":
    sys.exit(main())
