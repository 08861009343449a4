"""Write the public suites as problem files, with their `reference.csv`, for `benchmarks.quality`.

    .venv/bin/python -m benchmarks.suites SOURCES FOLDER

SOURCES holds clones of these GitHub repositories, each under its own name. Suites whose files are missing are named
and passed over.

    ScheduleOpt/optalcp-benchmarks   PyJobShop/Experiments   chgogos/1MSTDC   Baumgratz/math-heuristic_to_upmsp

Cicirello's weighted tardiness instances go in SOURCES/wtsds.
"""

import argparse
import csv
import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import readers
from solvers.formats.documents import dump_problem, parse_problem

OPTAL = "optalcp-benchmarks/benchmarks"
JOB_SHOPS = f"{OPTAL}/jobshop/data"
NADERI = "Experiments/data/instances"

# The best known or proved value of each problem. docs/benchmarks.md says who found them.
OPERATORS = {
    ("orb06", 5): 1158, ("swv02", 5): 2001, ("abz8", 10): 759, ("demirkol/cscmax_20_15_5", 10): 3642,
    ("demirkol/cscmax_50_20_4", 10): 10052, ("taillard/ta72", 10): 9737,
}  # fmt: skip
PSPLIB = {"j60/j605_1": 76, "j60/j6013_1": 112, "j120/j1207_1": 101, "j120/j12046_4": 170}
RG300 = {198: 409, 423: 1176}
INVENTORY = {
    ("BL", "bl2004"): 18, ("KSD30", "j3013_1"): 58, ("KSD30", "j3029_3"): 78, ("Pack", "Pack007"): 41,
    ("Pack_d", "Pack008"): 1274, ("Pack", "Pack046"): 128,
}  # fmt: skip
VARYING_CAPACITY = {"i120_5_1": 1030, "i250_20_1": 5573, "i500_20_1": 7569, "i750_50_1": 5134, "i1000_30_1": 6780}
PARALLEL_SETUPS = {"50_10_S_1-124_1": 103, "100_10_S_1-99_3": 168, "100_20_S_1-124_4": 70, "150_10_S_1-49_5": 200}
JOBSHOP_DUE = {16: 1169, 19: 948, 21: 3560, 24: 3539, 26: 8946, 29: 8744, 31: 27671, 36: 2957, 38: 2122, 40: 2078}
SETUPS_DUE = {
    2: 4794,
    6: 6592,
    11: 2785,
    43: 145310,
    50: 31092,
    58: 45322,
    67: 29390,
    75: 21602,
    85: 554766,
    113: 259649,
}
HYBRID = {41: 961, 161: 648, 241: 1264, 321: 841, 561: 2052, 1001: 1888}
FLOWSHOP_SETUPS = {131: 2009, 151: 3250, 261: 3244, 271: 3893, 371: 2656, 391: 4226}
NO_WAIT = {1: 1486, 21: 2973, 41: 4274, 51: 6129, 81: 10675}


class Entry(NamedTuple):
    suite: str
    name: str
    reference: int
    file: str
    read: Callable[[str], readers.Document]


def entries() -> Iterator[Entry]:
    for (file, count), value in OPERATORS.items():
        read = partial(readers.operators, count=count)
        yield Entry("operators", f"{Path(file).name}-{count}op", value, f"{JOB_SHOPS}/{file}.txt", read)
    for file, value in PSPLIB.items():
        yield Entry("projects", Path(file).name, value, f"{OPTAL}/rcpsp/data/{file}.sm", readers.psplib)
    for n, value in RG300.items():
        yield Entry("projects", f"RG300_{n}", value, f"{NADERI}/RCPSP/RG300_{n}.txt", readers.patterson)
    for (group, name), value in INVENTORY.items():
        file = f"{OPTAL}/rcpsp-cpr/data/{group}_ConsProd/ConsProd_{name}.rcp"
        yield Entry("inventory", f"{group}_{name}".lower(), value, file, readers.inventory)
    for name, value in VARYING_CAPACITY.items():
        yield Entry("varying-capacity", name, value, f"1MSTDC/problem_instances/{name}.txt", readers.varying_capacity)
    for name, value in PARALLEL_SETUPS.items():
        file = f"math-heuristic_to_upmsp/instances/I_{name}.txt"
        yield Entry("parallel-setups", f"I_{name}", value, file, readers.parallel_setups)
    for n, value in JOBSHOP_DUE.items():
        yield Entry("jobshop-due", f"la{n}-due", value, f"{JOB_SHOPS}/la{n}.txt", readers.jobshop_due)
    for n, value in SETUPS_DUE.items():
        yield Entry("setups-due", f"wtsds{n:03}", value, f"wtsds/wt_sds_{n}.instance", readers.setups_due)
    for n, value in HYBRID.items():
        yield Entry("hybrid", f"hfs{n:04}", value, f"{NADERI}/HFSP/{n}.txt", readers.hybrid)
    for n, value in FLOWSHOP_SETUPS.items():
        yield Entry("flowshop-setups", f"sdst{n}", value, f"{NADERI}/SDST-PFSP/{n}.txt", readers.flowshop_setups)
    for n, value in NO_WAIT.items():
        yield Entry("no-wait", f"ta{n:03}-no-wait", value, f"{NADERI}/NW-PFSP/{n}.txt", readers.no_wait)


def write_suites(sources: Path, folder: Path) -> None:
    rows = [("suite", "name", "reference")]
    for suite, name, reference, file, read in entries():
        if not (sources / file).exists():
            print(f"{suite}/{name} is passed over: there is no {sources / file}")
            continue
        problem = parse_problem(read((sources / file).read_text()) | {"name": name})
        (folder / suite).mkdir(parents=True, exist_ok=True)
        (folder / suite / f"{name}.json").write_text(json.dumps(dump_problem(problem)))
        rows.append((suite, name, str(reference)))
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "reference.csv").open("w", newline="") as table:
        csv.writer(table).writerows(rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sources", type=Path)
    parser.add_argument("folder", type=Path)
    write_suites(**vars(parser.parse_args()))
