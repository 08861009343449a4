"""What planning for a spread gains: each problem is solved without it and with it, and both plans meet the same luck.

    .venv/bin/python -m benchmarks.forecast PROBLEM.json... [--spread 0.3] [--time-limit 10] [--ticks-a-day 1440]

Tardiness and late orders are means over 500 plays that the solver has not seen. "In shop" is the days from an order's
first start to its finish, and "to due" those from its first start to its due date.
"""

import argparse
from decimal import Decimal
from pathlib import Path

import numpy as np

from solvers.formats.files import read_problem
from solvers.replay.forecast import play
from solvers.service import Options, solve

COLUMNS = "{:<14} {:<11} {:>10} {:>10} {:>7} {:>8} {:>7} {:>8}"
UNSEEN_SEED = 99


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", type=Path, nargs="+")
    parser.add_argument("--spread", type=Decimal, default=Decimal("0.3"))
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--ticks-a-day", type=int, default=1440)
    arguments = parser.parse_args()
    print(COLUMNS.format("problem", "planned", "as planned", "played", "late", "in shop", "to due", "seconds"))
    for path in arguments.problems:
        varying = read_problem(path.read_bytes()).replace(spread=arguments.spread, start_late=False)
        ways = {
            "plainly": varying.replace(spread=Decimal(0)),
            "for spread": varying,
            "start_late": varying.replace(start_late=True),
        }
        for way, problem in ways.items():
            result = solve(problem, Options(time_limit=arguments.time_limit, workers=arguments.workers))
            plays = play(varying, result.operations, result.releases, plays=500, seed=UNSEEN_SEED)
            to_due = (plays.dues - plays.begins.mean(axis=0))[np.isfinite(plays.dues)].mean()
            days = (f"{ticks / arguments.ticks_a_day:.1f}" for ticks in (plays.time_in_shop(), to_due))
            figures = f"{result.objective:.0f}", f"{plays.tardiness():.0f}", f"{plays.late_orders():.1f}"
            print(COLUMNS.format(path.stem, way, *figures, *days, f"{result.seconds:.1f}"), flush=True)


if __name__ == "__main__":
    main()
