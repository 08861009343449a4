"""Made-up plants, with shifts, changeovers, a crew, lots, assemblies and due dates. A tick is a minute.

    .venv/bin/python -m benchmarks.plants FOLDER [--orders 30 120] [--load 1.2] [--seed 0]

For each number of orders it writes `generated/plant-N.json`, and `generated-rules/plant-N.json`, which is the same
plant with a shop rule on a fifth of its steps. `reference.csv` gets the weighted tardiness of first fit, which knows
no shop rules. The same arguments always give the same files.
"""

import argparse
import csv
import json
import math
from collections import Counter
from collections.abc import Sequence
from itertools import permutations
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from benchmarks.first_fit import first_fit
from solvers.formats.documents import parse_problem
from solvers.verify import verify_schedule

Document = dict[str, Any]

SUITE = "generated"
RULES_SUITE = "generated-rules"
SIZES = (30, 120, 1000, 10_000)
LOAD = 1.2
HOUR = 60
DAY = 24 * HOUR
FAMILIES = ("steel", "stainless", "aluminium", "bronze")
LARGEST_LOT = 80


class WorkCentre(NamedTuple):
    """Machines that can do the same steps."""

    machines: list[str]
    hours_a_day: int
    has_changeovers: bool


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--orders", nargs="+", type=int, default=SIZES, metavar="N")
    parser.add_argument("--load", type=float, default=LOAD, help="of the busiest work centre, while orders arrive")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if min(arguments.orders) < 1 or not arguments.load > 0:
        parser.error("--orders and --load must be above 0")
    if (arguments.folder / "reference.csv").exists():
        parser.error(f"{arguments.folder} already has a reference.csv; choose another folder")
    write_plants(arguments.folder, arguments.orders, arguments.load, arguments.seed)


def names_of(orders: int) -> tuple[str, str]:
    """The plant without and with the shop rules, as paths under the folder."""
    return f"{SUITE}/plant-{orders}", f"{RULES_SUITE}/plant-{orders}"


def write_plants(folder: Path, sizes: Sequence[int], load: float = LOAD, seed: int = 0) -> None:
    for suite in (SUITE, RULES_SUITE):
        (folder / suite).mkdir(parents=True, exist_ok=True)
    references = []
    for orders in sizes:
        for name, shop_rules in zip(names_of(orders), (False, True), strict=True):
            document = plant(orders, load, seed, shop_rules)
            (folder / f"{name}.json").write_text(json.dumps(document), encoding="utf-8")
            if not shop_rules:
                problem = parse_problem(document)
                tardiness = verify_schedule(problem, first_fit(problem)).objective
                references.append((SUITE, problem.name, tardiness))
    with (folder / "reference.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("suite", "name", "reference"), *references])


def plant(orders: int, load: float = LOAD, seed: int = 0, shop_rules: bool = False) -> Document:
    """A problem document. Orders arrive over as many days as give the busiest work centre this load."""
    random = Random(f"{orders} {seed}")
    centres = [_work_centre(random, number) for number in range(max(6, round(2.2 * orders ** (1 / 3))))]
    job_types = [_job_type(random, number, centres) for number in range(max(8, orders // 5))]
    order_list = [_order(random, number, job_types) for number in range(orders)]
    days = math.ceil(_days_of_work(centres, job_types, order_list) / load)
    _add_dates(random, order_list, days)
    # Far more than a schedule needs. After the last of these weeks, machines would never stop.
    weeks = 8 + math.ceil(3 * max(1, load) * days / 7)
    machines = [machine for centre in centres for machine in _machines(random, centre, weeks)]
    machines.append({"name": "fitters", "capacity": max(2, len(machines) // 8), "downtime": _downtime(16, weeks)})
    document = {
        "name": f"plant-{orders}",
        "objective": "weighted_tardiness",
        "machines": machines,
        "job_types": job_types,
        "orders": order_list,
    }
    if shop_rules:
        _add_shop_rules(random, document, weeks)
    return document


def _work_centre(random: Random, number: int) -> WorkCentre:
    machines = [f"C{number + 1}-{each + 1}" for each in range(random.randint(2, 3))]
    return WorkCentre(machines, hours_a_day=8 if number % 3 == 2 else 16, has_changeovers=number % 2 == 0)


def _downtime(hours_a_day: int, weeks: int) -> list[list[int]]:
    """Tick 0 is a Monday's midnight. Work begins at six, from Monday to Friday."""
    spans = []
    closed_since = 0
    for day in range(7 * weeks):
        if day % 7 < 5:
            opens = day * DAY + 6 * HOUR
            spans.append([closed_since, opens])
            closed_since = opens + hours_a_day * HOUR
    return spans


def _machines(random: Random, centre: WorkCentre, weeks: int) -> list[Document]:
    pairs = permutations(FAMILIES, 2) if centre.has_changeovers else ()
    setups = [{"from": old, "to": new, "duration": random.choice((15, 30, 45, 60))} for old, new in pairs]
    downtime = _downtime(centre.hours_a_day, weeks)
    return [{"name": name, "downtime": downtime, "setups": setups} for name in centre.machines]


def _job_type(random: Random, number: int, centres: list[WorkCentre]) -> Document:
    visited = sorted(random.sample(range(len(centres)), random.randint(3, 6)))
    steps = [_step(random, centres[place]) for place in visited]
    return {"name": f"P{number + 1}", "family": random.choice(FAMILIES), "routes": [{"steps": steps}]}


def _step(random: Random, centre: WorkCentre) -> Document:
    per_piece = random.uniform(0.5, 4.5)
    options = [
        {
            "machine": name,
            "duration": random.choice((5, 10, 20)),
            "per_piece": round(per_piece * random.uniform(0.9, 1.15), 2),
        }
        for name in random.sample(centre.machines, random.randint(1, len(centre.machines)))
    ]
    step: Document = {"options": options}
    if random.random() < 0.12:
        step["needs"] = ["fitters"]
    if random.random() < 0.1:
        step["wait"] = random.choice((1, 4)) * HOUR
    # The longest step takes under eight hours, and so fits in one shift.
    if random.random() < 0.1:
        step["pausable"] = False
    return step


def _order(random: Random, number: int, job_types: list[Document]) -> Document:
    return {
        "name": f"SO-{number + 1}",
        "job_type": random.choice(job_types)["name"],
        "quantity": random.choice((10, 25, 40, 60, 100, 150)),
        "lot_size": random.choice((50, LARGEST_LOT)),
        "weight": random.choice((1, 1, 2, 2, 4)),
    }


def _days_of_work(centres: list[WorkCentre], job_types: list[Document], orders: list[Document]) -> float:
    """The calendar days that the busiest work centre needs, without changeovers."""
    steps_of = {job_type["name"]: job_type["routes"][0]["steps"] for job_type in job_types}
    minutes: Counter[str] = Counter()
    for order in orders:
        lots = math.ceil(order["quantity"] / order["lot_size"])
        for step in steps_of[order["job_type"]]:
            option = step["options"][0]
            minutes[option["machine"]] += lots * option["duration"] + order["quantity"] * option["per_piece"]
    weeks = [
        sum(minutes[name] for name in centre.machines) / (len(centre.machines) * 5 * centre.hours_a_day * HOUR)
        for centre in centres
    ]
    return 7 * max(weeks)


def _add_dates(random: Random, orders: list[Document], days: int) -> None:
    """An order is due at ten in the evening. One in ten is an assembly, which waits for an earlier order."""
    for number, order in enumerate(orders):
        order["release"] = random.randrange(days) * DAY
        ready = order["release"]
        if number and random.random() < 0.1:
            part = orders[random.randrange(number)]
            order["after"] = [part["name"]]
            ready = max(ready, part["due"] // DAY * DAY)
        order["due"] = ready + random.randint(1, 4 + days // 5) * DAY + 22 * HOUR


def _add_shop_rules(random: Random, document: Document, weeks: int) -> None:
    """A fifth of the steps take the rules in turn, and one order in twenty has a cost for being early."""
    crew_size = max(1, len(document["machines"]) // 20)
    downtime = _downtime(16, weeks)
    ovens = [f"oven-{number + 1}" for number in range(max(2, crew_size))]
    document["name"] += "-rules"
    document["machines"] += [
        {"name": "setters", "capacity": crew_size, "downtime": downtime},
        {"name": "minders", "capacity": crew_size, "downtime": downtime},
        *({"name": name, "batch_size": 3 * LARGEST_LOT} for name in ovens),
    ]
    routes = {job_type["name"]: job_type["routes"][0]["steps"] for job_type in document["job_types"]}
    inner_steps = [(name, number) for name, steps in routes.items() for number in range(1, len(steps) - 1)]
    steps_with_material: dict[str, list[int]] = {name: [] for name in routes}
    for turn, (name, number) in enumerate(random.sample(inner_steps, sum(map(len, routes.values())) // 5)):
        step = routes[name][number]
        following = routes[name][number + 1]
        match turn % 6:
            case 0:
                step["needs"] = [{"machine": "setters", "during": "setup"}]
            case 1:
                step["needs"] = [{"machine": "minders", "share": 0.25}]
            case 2:
                step["options"] = [{"machine": oven, "duration": 3 * HOUR} for oven in random.sample(ovens, 2)]
                step["needs"] = []
            case 3:
                step["max_wait"] = step.get("wait", 0) + random.choice((0, HOUR, 4 * HOUR))
                following["pausable"] = True  # Or the two might fit in no shift.
            case 4:
                step["after"] = []
                following["after"] = [number - 1, number]
            case 5:
                steps_with_material[name].append(number)
    for order in document["orders"]:
        arrival = (order["release"] + order["due"]) // 2
        order["materials"] = [{"step": number, "at": arrival} for number in steps_with_material[order["job_type"]]]
        if random.random() < 0.05:
            order["early_weight"] = 0.25


if __name__ == "__main__":
    main()
