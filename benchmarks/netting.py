"""How long it takes to read a plant, net it against stock, and turn it into a problem.

    .venv/bin/python -m benchmarks.netting [--orders 1000] [--items 1250 2500 5000] [--levels 5]

Each made item takes three of the next level, and the last level is bought. With `--items 0` the plant is one of
`benchmarks.plants`, which has no stock. Times are seconds of processor time in this process: the best of three.
"""

import argparse
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from random import Random
from typing import Any, TypeVar

from benchmarks.plants import plant as made_up_plant
from benchmarks.throwaway import throwaway_site

Value = TypeVar("Value")

START = datetime(2027, 3, 1, tzinfo=UTC)
MACHINES = 40
COMPONENTS = 3
NO_LIMIT = 10**7


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--orders", type=int, default=1000)
    parser.add_argument("--items", nargs="+", type=int, default=(1250, 2500, 5000), metavar="N")
    parser.add_argument("--levels", type=int, default=5)
    arguments = parser.parse_args()
    if (
        arguments.orders < 1
        or arguments.levels < 2
        or any(0 != n < COMPONENTS * arguments.levels for n in arguments.items)
    ):
        parser.error(f"it takes an order, two levels, and {COMPONENTS} items on each level")
    with throwaway_site():
        print("| Orders | Items | Part orders | Loading | Netting | The whole problem |\n|---|---|---|---|---|---|")
        for items in arguments.items:
            measure(stored_plant(arguments.orders, items, arguments.levels), arguments.orders, items)


def measure(plant: Any, orders: int, items: int) -> None:
    from scheduler.instants import TickGrid
    from scheduler.services.planning.loading import load_plant
    from scheduler.translation.problem import to_problem
    from scheduler.translation.to_problem.possible import Possibilities
    from scheduler.translation.to_problem.selection import select_orders

    loading, loaded = timed(lambda: load_plant(plant))
    grid = TickGrid(START, plant.tick_seconds)
    netting, selection = timed(lambda: select_orders(Possibilities(loaded, grid, NO_LIMIT), START))
    whole, _ = timed(lambda: to_problem(loaded, START, max_operations=NO_LIMIT))
    parts = len(selection.netting.parts)
    print(f"| {orders:,} | {items:,} | {parts:,} | {loading:.2f} | {netting:.2f} | {whole:.2f} |", flush=True)


def timed(work: Callable[[], Value]) -> tuple[float, Value]:
    times = []
    for _ in range(3):
        began = time.process_time()
        value = work()
        times.append(time.process_time() - began)
    return min(times), value


def stored_plant(orders: int, items: int, levels: int) -> Any:
    from scheduler.services.records.items import ITEMS
    from scheduler.services.records.job_types import JOB_TYPES
    from scheduler.services.records.machines import MACHINES as MACHINE_RECORDS
    from scheduler.services.records.orders import ORDERS
    from scheduler.services.records.plants import create_plant
    from solvers.formats.documents import parse_problem

    data = {"code": f"items-{items}", "name": f"{items} items"}
    if not items:
        return create_plant(data=data, user=None, problem=parse_problem(made_up_plant(orders)), origin=START)

    random = Random(items)
    codes = [[f"L{level}-{number}" for number in range(items // levels)] for level in range(levels)]
    plant = create_plant(data=data, user=None)
    MACHINE_RECORDS.write(plant, [{"code": f"M{number}"} for number in range(MACHINES)], None)
    bought = {"lead_time_days": 5, "order_multiple": 100}
    stock = [
        {"code": code, "stock": random.choice((0, 0, 20)), **(bought if level is codes[-1] else {})}
        for level in codes
        for code in level
    ]
    ITEMS.write(plant, stock, None)
    made = [_job_type(random, code, below) for level, below in pairwise(codes) for code in level]
    JOB_TYPES.write(plant, made, None)
    book = [
        {
            "reference": f"SO-{number}",
            "job_type": random.choice(codes[0]),
            "quantity": random.randint(1, 20),
            "due": START + timedelta(days=random.randint(10, 90)),
        }
        for number in range(orders)
    ]
    ORDERS.write(plant, book, None)
    return plant


def _job_type(random: Random, code: str, below: list[str]) -> dict[str, Any]:
    steps = [
        {
            "options": [{"machine": f"M{random.randrange(MACHINES)}", "duration_seconds": 600, "per_piece_seconds": 6}],
            "components": [{"item": item, "per_piece": random.randint(1, 2)}],
        }
        for item in random.sample(below, COMPONENTS)
    ]
    return {"code": code, "routes": [{"steps": steps}]}


if __name__ == "__main__":
    main()
