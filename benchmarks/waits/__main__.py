"""How long a user waits for each feature, through the pages, the REST API, the commands and Python.

    .venv/bin/python -m benchmarks.waits [--sizes 100 1000 10000] [--features move quote] [--checkout FOLDER]

It starts `up` with its defaults and a throw-away database, loads a made-up plant of each size, publishes a schedule,
and calls the server over loopback. A time is the median of `--repeats`, in seconds, until the whole answer is there;
for queued work, until that has succeeded. A page counts with all that it fetches. `--checkout` measures another
release with the same client, and a dash stands for what that release does not have.
"""

import argparse
import time
from collections import defaultdict
from pathlib import Path

from benchmarks.served import served
from benchmarks.waits import files, planning, reading
from benchmarks.waits.trial import MEGABYTE, Figures, Trial

# Those that change the plant come last.
FEATURES = [
    *(reading.chart, reading.paint, reading.pages, reading.lists),
    *(planning.move, planning.quote, planning.replan, reading.compare, planning.advice),
    *(files.files, files.commands, files.python, reading.readers, files.floor, files.records),
]
NAMES = [feature.__name__ for feature in FEATURES]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sizes", nargs="+", type=int, default=[100, 1_000, 10_000], metavar="ORDERS")
    parser.add_argument("--features", nargs="+", choices=NAMES, default=NAMES)
    parser.add_argument("--checkout", type=Path, default=Path(__file__).parents[2], help="the release to measure")
    parser.add_argument("--time-limit", type=float, default=3, help="of each run, in seconds")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--spread", type=float, default=0, help="of working times; above 0, runs have forecasts")
    parser.add_argument("--rest", type=float, default=0, help="seconds to wait before memory is read once more")
    arguments = parser.parse_args()
    table: dict[str, dict[int, float | None]] = defaultdict(dict)

    def note(orders: int, figures: Figures) -> None:
        for name, value in figures:
            table[name][orders] = value
            print(f"{orders:>7,} orders  {_cell(value):>8}  {name}", flush=True)

    with served(arguments.checkout.resolve()) as site:
        site.wait_until_idle()
        at_start = site.memory_bytes()
        for orders in arguments.sizes:
            trial = Trial(site, orders, arguments.time_limit, arguments.repeats, arguments.spread)
            note(orders, trial.set_up())
            for feature in FEATURES:
                if feature.__name__ in arguments.features:
                    note(orders, feature(trial))
            site.wait_until_idle()
            memory = {"at its start": at_start, "after all this": site.memory_bytes()}
            if arguments.rest:
                time.sleep(arguments.rest)
                memory[f"{arguments.rest:g} s later"] = site.memory_bytes()
            note(orders, ((f"memory of an idle `up` {when}, MB", size / MEGABYTE) for when, size in memory.items()))

    print(f"\n| Seconds, or MB | {' | '.join(f'{orders:,} orders' for orders in arguments.sizes)} |")
    print("|---" * (len(arguments.sizes) + 1) + "|")
    for name, values in table.items():
        print(f"| {name} | {' | '.join(_cell(values.get(orders)) for orders in arguments.sizes)} |")


def _cell(value: float | None) -> str:
    return "–" if value is None else f"{value:,.0f}" if abs(value) >= 100 else f"{value:.2f}"


if __name__ == "__main__":
    main()
