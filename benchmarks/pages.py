"""How fast the dashboard's lists answer in a plant with 50,000 orders and 1,000 runs.

    .venv/bin/python -m benchmarks.pages

Each page is requested through Django's whole stack, without a network, on a throw-away PostgreSQL. Queries are counted
in a small plant too. It exits with 1 if a median is over the target or the two counts differ.
"""

import argparse
import random
import statistics
import sys
import time
from typing import Any

from benchmarks.throwaway import throwaway_site

TARGET_MS = 200
PAGES = [
    "orders/",
    "orders/?page=500",
    "orders/?q=123",
    "orders/?job_type=PART-7",
    "orders/?show=all&sort=-reference",
    "orders/?sort=job_type",
    "orders/?sort=-finish",
    "orders/?show=late",
    "orders/?show=unplanned&page=100",
    "runs/",
    "runs/?page=15",
    "runs/?solver=dispatch&q=week",
    "runs/published/",
    "runs/promises/?order=SO-000010",
    "floor/",
    "changes/",
    "changes/?q=123",
    "machines/",
    "job-types/",
]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--orders", type=int, default=50_000)
    parser.add_argument("--runs", type=int, default=1_000)
    parser.add_argument("--repeats", type=int, default=9)
    arguments = parser.parse_args()
    with throwaway_site() as client:
        prepare(arguments.orders, arguments.runs)
        return measure(client, arguments.repeats)


def prepare(orders: int, runs: int) -> None:
    from django.db import connection

    from tests.factories import make_user

    user = make_user()
    build_plant("small", 2_000, 60, user)
    build_plant("large", orders, runs, user)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")


def build_plant(code: str, orders: int, runs: int, user: Any) -> None:
    """Every order is open, which is the worst case for the lists. A tenth are in the published schedule."""
    from datetime import timedelta

    from scheduler.models import Publication, Run
    from scheduler.services.records.machines import upsert_machines
    from scheduler.services.records.orders import upsert_orders
    from scheduler.services.runs.publishing import publish_run
    from tests.factories import MONDAY, make_job_type, make_plant, make_run, step

    chance = random.Random(0)
    plant, machines = make_plant(code, time_zone="Europe/Berlin"), [f"M{number}" for number in range(40)]
    upsert_machines(plant=plant, rows=[{"code": machine} for machine in machines], user=user)
    for number in range(100):
        make_job_type(plant, f"PART-{number}", *(step(**{name: (20, 1)}) for name in chance.sample(machines, 4)))
    rows = [
        {
            "reference": f"SO-{number:06}",
            "job_type": f"PART-{chance.randrange(100)}",
            "quantity": chance.randint(1, 100),
            "due": MONDAY + timedelta(minutes=chance.randrange(orders // 2)),
        }
        for number in range(orders)
    ]
    upsert_orders(plant=plant, rows=rows[::10], user=user)
    run = make_run(plant, user)
    upsert_orders(plant=plant, rows=rows, user=user)
    columns = Run.objects.filter(pk=run.pk).values().get() | {"id": None, "name": "Next week"}
    others = Run.objects.bulk_create(Run(**columns) for _ in range(runs - 1))
    Publication.objects.bulk_create(Publication(plant=plant, run=other, published_by=user) for other in others[::4])
    publish_run(run=run, user=user)


def measure(client: Any, repeats: int) -> int:
    print(f"{'Page':<36}{'Median ms':>10}{'Worst ms':>10}{'Queries':>9}{'If small':>10}")
    missed = False
    for page in PAGES:
        small, large = (count_queries(client, f"/plants/{code}/{page}") for code in ("small", "large"))
        times = [milliseconds(client, f"/plants/large/{page}") for _ in range(repeats)]
        median = statistics.median(times)
        failed = median > TARGET_MS or small != large
        print(f"{page:<36}{median:>10.0f}{max(times):>10.0f}{large:>9}{small:>10}{'  MISSED' * failed}")
        missed |= failed
    return int(missed)


def count_queries(client: Any, address: str) -> int:
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    with CaptureQueriesContext(connection) as queries:
        milliseconds(client, address)
    return len(queries)


def milliseconds(client: Any, address: str) -> float:
    started = time.perf_counter()
    response = client.get(address)
    if response.status_code != 200:
        sys.exit(f"{address} answered {response.status_code}.")
    return (time.perf_counter() - started) * 1000


if __name__ == "__main__":
    sys.exit(main())
