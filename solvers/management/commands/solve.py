import json
import signal
import sys
import threading
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from textwrap import fill
from typing import Any

from solvers import service
from solvers.charts.page import gantt_page
from solvers.formats.documents import dump_result
from solvers.formats.files import with_previous
from solvers.management.arguments import ProblemCommand, contents, faults_in, output_path
from solvers.management.terminal import ProgressLine, summary
from solvers.problem import Problem

NO_SCHEDULE = 1


class Command(ProblemCommand):
    help = "Schedule a problem file. Ctrl-C stops the search and keeps the best schedule."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        defaults = service.Options()
        parser.add_argument("--solver", metavar="NAME", default=defaults.solver, help="default: %(default)s")
        parser.add_argument(
            "--time-limit", metavar="SECONDS", type=float, default=defaults.time_limit, help="default: %(default)g"
        )
        parser.add_argument("--workers", metavar="N", type=int, help="threads; default: one for each core")
        parser.add_argument("--seed", metavar="N", type=int, default=defaults.seed, help="default: %(default)s")
        parser.add_argument("--gantt", metavar="OUT.html", type=output_path, help="write a Gantt chart")
        parser.add_argument("--previous", metavar="FILE", type=Path, help="a result to start from and stay near")
        parser.epilog = "\n".join(_catalog_help())

    def work(self, problem: Problem, parameters: dict[str, str], options: dict[str, Any]) -> None:
        if path := options["previous"]:
            with faults_in(path):
                problem = with_previous(problem, contents(path))
        chosen = {name: options[name] for name in ("solver", "time_limit", "workers", "seed")}
        progress = ProgressLine(sys.stderr)
        with _interruption() as interrupted:
            result = service.solve(
                problem, service.Options(parameters=parameters, **chosen), progress, interrupted.is_set
            )
        progress.clear()
        self.stdout.write(json.dumps(dump_result(result)) if options["json"] else summary(problem, result))
        if not result.has_schedule:
            sys.exit(NO_SCHEDULE)
        if options["gantt"]:
            options["gantt"].write_text(gantt_page(problem, result), encoding="utf-8")


def _catalog_help() -> Iterator[str]:
    yield "solvers, and their parameters:"
    for solver in service.catalog():
        yield fill(solver.summary, 100, initial_indent=f"  {solver.name:12}", subsequent_indent=" " * 14)
        for parameter in solver.parameters:
            default = "" if parameter.default in (None, ()) else f" Default: {parameter.default}."
            text = (
                f"{parameter.name}={'|'.join(parameter.choices) or parameter.kind.upper()}: {parameter.help}{default}"
            )
            yield fill(text, 100, initial_indent=" " * 16, subsequent_indent=" " * 18)


@contextmanager
def _interruption() -> Iterator[threading.Event]:
    """The first Ctrl-C or SIGTERM sets the event, and a second ends the process."""
    interrupted = threading.Event()

    def interrupt(number: int, _: object) -> None:
        interrupted.set()
        signal.signal(number, signal.SIG_DFL)

    handlers = {number: signal.signal(number, interrupt) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield interrupted
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
