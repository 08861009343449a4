"""What the `solve` and `analyze` commands share: a problem file, parameters, and exit code 2 for bad input."""

import os
from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, DjangoHelpFormatter

from solvers.errors import InputError, ProblemError
from solvers.formats.files import TEXT_FORMATS, read_problem
from solvers.problem import MAX_OPERATIONS, Problem

BAD_INPUT = 2


class _Formatter(DjangoHelpFormatter, RawDescriptionHelpFormatter):
    pass


class ProblemCommand(BaseCommand):
    """A command that reads one problem and needs no database."""

    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath"),
        *("--traceback", "--no-color", "--force-color"),
    }

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> Any:
        return super().create_parser(prog_name, subcommand, formatter_class=_Formatter, **kwargs)

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="a problem in JSON or a public text format")
        parser.add_argument("--format", choices=TEXT_FORMATS, help="the text format, where the content leaves it open")
        parser.add_argument("--blocking", action="store_true", help="take the buffers off all machines")
        parser.add_argument(
            "--param", metavar="KEY=VALUE", type=_pair, action="append", default=[], help="may be repeated"
        )
        parser.add_argument("--json", action="store_true", help="print the result as JSON, and nothing else")

    def handle(self, *args: Any, **options: Any) -> None:
        with faults_in(options["file"]):
            self.work(_read(options), dict(options["param"]), options)

    def work(self, problem: Problem, parameters: dict[str, str], options: dict[str, Any]) -> None:
        raise NotImplementedError


@contextmanager
def faults_in(path: Path) -> Iterator[None]:
    """End the command on bad input, and name this file where the fault is in it."""
    try:
        yield
    except ProblemError as error:
        lines = (f"{path}: {line}" for line in str(error).splitlines())
        raise CommandError("\n".join(lines), returncode=BAD_INPUT) from None
    except InputError as error:
        raise CommandError(str(error), returncode=BAD_INPUT) from None


def contents(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}", returncode=BAD_INPUT) from None


def output_path(text: str) -> Path:
    """An argument type that refuses, before any work is done, a file that cannot be written."""
    path = Path(text)
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise ArgumentTypeError(f"cannot write to {text}")
    return path


def _pair(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not key or not equals:
        raise ArgumentTypeError(f"expected KEY=VALUE, not {text!r}")
    return key.strip(), value


def _read(options: dict[str, Any]) -> Problem:
    path = Path(options["file"])
    data = contents(path)
    limit = _max_operations()
    return read_problem(
        data, name=path.name, format=options["format"], blocking=options["blocking"], max_operations=limit
    )


def _max_operations() -> int:
    text = os.environ.get("PETRISHOP_MAX_OPERATIONS", "").strip() or str(MAX_OPERATIONS)
    if not text.isdecimal() or int(text) < 1:
        message = f"PETRISHOP_MAX_OPERATIONS must be a whole number of at least 1, not {text!r}."
        raise CommandError(message, returncode=BAD_INPUT)
    return int(text)
