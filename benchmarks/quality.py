"""How good the schedules are for a folder of problems, or for the made-up plants.

    .venv/bin/python -m benchmarks.quality [FOLDER] [--only 'jobshop/*'] [--time-limit 10] [--pyjobshop 30]

Without a folder, it generates the plants of `benchmarks.plants`, such as `generated-rules/plant-1000`.

A problem is a `.json` file under the folder, or a `.txt` or `.fjs` file in a subfolder whose name tells its format:
jobshop, jobshop-large, blocking (a job shop without buffers), flexible, flowshop or openshop. Each is solved by the
`solve` command in a process of its own, and the result is verified again here. A `reference.csv` in the folder, with
the columns `name`, `suite` and `reference`, gives the values that gaps are measured against; without one, a gap is to
the run's lower bound. "first" is the value of a run's first schedule, and "at" its time in seconds. It exits with 1 if
a problem gets no schedule or a wrong one.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatch
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from benchmarks import plants
from solvers.errors import ProblemError, VerificationError
from solvers.formats.documents import dump_problem, parse_result
from solvers.formats.files import read_problem
from solvers.problem import Problem
from solvers.result import Result
from solvers.verify import verify

MANAGE = Path(__file__).parents[1] / "manage.py"
OWN_COLUMNS = "{:<36} {:>11} {:>11} {:>9} {:>11} {:>6} {:>8} {:>6}"
RIVAL_COLUMNS = " {:>11} {:>9}"
TEXT_FORMAT_OF_SUITE = {
    "jobshop": "jobshop",
    "jobshop-large": "jobshop",
    "blocking": "jobshop",
    "flexible": "fjsp",
    "flowshop": "flowshop",
    "openshop": "openshop",
}


class Measure(NamedTuple):
    suite: str
    is_valid: bool
    gap: float | None
    rival_gap: float | None
    seconds: float
    megabytes: float


def main() -> int:
    arguments = _arguments()
    if arguments.folder:
        return _measure_folder(arguments.folder, arguments)
    sizes = [orders for orders in plants.SIZES if any(_is_chosen(name, arguments) for name in plants.names_of(orders))]
    with tempfile.TemporaryDirectory() as folder:
        _in_own_process(plants.write_plants, Path(folder), sizes)
        return _measure_folder(Path(folder), arguments)


def _is_chosen(name: str, arguments: argparse.Namespace) -> bool:
    return any(fnmatch(name, pattern) for pattern in arguments.only)


def _measure_folder(folder: Path, arguments: argparse.Namespace) -> int:
    texts = [path for suffix in ("txt", "fjs") for path in folder.rglob(f"*.{suffix}")]
    files = [*(path for path in texts if path.parent.name in TEXT_FORMAT_OF_SUITE), *folder.rglob("*.json")]
    # Where a problem is there in both forms, the JSON comes later and stays.
    paths = {path.relative_to(folder).with_suffix("").as_posix(): path for path in files}
    names = [name for name in sorted(paths, key=Path) if _is_chosen(name, arguments)]
    if not names:
        sys.exit(f"No problem in {arguments.folder or 'the made-up plants'} matches {' '.join(arguments.only)}")
    references = _references(folder / "reference.csv")
    headings = ("problem", "reference", "value", "gap", "first", "at", "seconds", "MB", "PyJobShop", "gap", "status")
    print(_row(arguments, *headings))
    measures = [_measure(paths[name], name, references.get(name), arguments) for name in names]
    _summarise(measures, arguments)
    return 0 if all(measure.is_valid for measure in measures) else 1


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--only", nargs="+", default=["*"], metavar="PATTERN", help="such as '*/plant-1000'")
    parser.add_argument("--solver", default="auto")
    parser.add_argument("--time-limit", default="10", metavar="SECONDS")
    parser.add_argument("--workers", default=2, type=int)
    parser.add_argument("--seed", default="0")
    parser.add_argument("--referee", type=Path, help="a Python script that must also accept each PROBLEM RESULT")
    parser.add_argument("--pyjobshop", type=float, metavar="SECONDS", help="also run PyJobShop, for this long")
    return parser.parse_args()


def _references(path: Path) -> dict[str, float]:
    if not path.exists():
        return {}
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {f"{row['suite']}/{row['name']}": float(row["reference"]) for row in csv.DictReader(file)}


def _measure(path: Path, name: str, reference: float | None, arguments: argparse.Namespace) -> Measure:
    suite = name.rpartition("/")[0] or "."
    problem = _read(path)
    with tempfile.NamedTemporaryFile(suffix=".json") as output, tempfile.NamedTemporaryFile("w") as converted:
        if path.suffix != ".json":
            json.dump(dump_problem(problem), converted)
            converted.flush()
            path = Path(converted.name)
        megabytes = _solve(path, arguments, output.fileno())
        text = Path(output.name).read_text()
        result = parse_result(json.loads(text)) if text else Result(status="unknown", solver=arguments.solver)
        fault = _fault(problem, result) or _objection(arguments.referee, path, Path(output.name))
    rival = _in_own_process(_rival, problem, arguments.pyjobshop, arguments.workers) if arguments.pyjobshop else None
    reference = result.lower_bound if reference is None else reference
    gap, rival_gap = _gap(result.objective, reference), _gap(rival, reference)
    first = (_number(result.history[0][1]), f"{result.history[0][0]:.2f}") if result.history else ("", "")
    used = (f"{result.seconds:.1f}", f"{megabytes:.0f}")
    values = (_number(reference), _number(result.objective), _percent(gap), *first, *used)
    print(_row(arguments, name, *values, _number(rival), _percent(rival_gap), fault or result.status), flush=True)
    return Measure(suite, not fault, gap, rival_gap, result.seconds, megabytes)


def _read(path: Path) -> Problem:
    suite = path.parent.name if path.suffix != ".json" else ""
    try:
        return read_problem(path.read_bytes(), format=TEXT_FORMAT_OF_SUITE.get(suite), blocking=suite == "blocking")
    except ProblemError as error:
        sys.exit(f"{path}: {error}")


def _solve(path: Path, arguments: argparse.Namespace, output: int) -> float:
    """Returns the peak resident memory in MB."""
    options = [
        f"--{key.replace('_', '-')}={getattr(arguments, key)}" for key in ("solver", "time_limit", "workers", "seed")
    ]
    command = [sys.executable, str(MANAGE), "solve", str(path), "--json", *options]
    with tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            errors.seek(0)
            print(errors.read(), end="", file=sys.stderr)
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _in_own_process(work: Callable[..., Any], *arguments: object) -> Any:
    """Otherwise its peak memory would count towards every later solve's."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def _rival(problem: Problem, seconds: float, workers: int) -> float | None:
    from benchmarks import rival

    return rival.solve(problem, seconds, workers)


def _fault(problem: Problem, result: Result) -> str | None:
    if not result.has_schedule:
        return "NO SCHEDULE"
    try:
        verify(problem, result)
    except VerificationError as error:
        return f"WRONG: {error}"
    return None


def _objection(referee: Path | None, problem: Path, result: Path) -> str | None:
    if referee is None:
        return None
    ruling = subprocess.run([sys.executable, referee, problem, result], capture_output=True, text=True, check=False)
    return f"REFUSED: {ruling.stderr.strip()}" if ruling.returncode else None


def _summarise(measures: Iterable[Measure], arguments: argparse.Namespace) -> None:
    suites: dict[str, list[Measure]] = defaultdict(list)
    for measure in measures:
        suites[measure.suite].append(measure)
    print("\nMean gap, longest time and most memory of each suite:")
    for suite, members in suites.items():
        seconds, megabytes = max(m.seconds for m in members), max(m.megabytes for m in members)
        gap, rival_gap = _mean(m.gap for m in members), _mean(m.rival_gap for m in members)
        solved = f"{sum(m.rival_gap is not None for m in members)} of {len(members)}"
        values = (_percent(gap), "", "", f"{seconds:.1f}", f"{megabytes:.0f}", solved, _percent(rival_gap))
        print(_row(arguments, suite, "", "", *values, f"{sum(m.is_valid for m in members)} of {len(members)} valid"))


def _row(arguments: argparse.Namespace, *cells: str) -> str:
    columns = OWN_COLUMNS + RIVAL_COLUMNS if arguments.pyjobshop else OWN_COLUMNS
    return f"{columns.format(*cells)}  {cells[-1]}"


def _gap(value: float | None, reference: float | None) -> float | None:
    if value is None or not reference:
        return 0.0 if value == reference == 0 else None
    return value / reference - 1


def _mean(gaps: Iterable[float | None]) -> float | None:
    known = [gap for gap in gaps if gap is not None]
    return fmean(known) if known else None


def _number(value: float | None) -> str:
    return "none" if value is None else f"{value:.10g}"


def _percent(share: float | None) -> str:
    return "" if share is None else f"{share:.2%}"


if __name__ == "__main__":
    sys.exit(main())
