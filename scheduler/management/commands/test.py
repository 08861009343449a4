import os
import sys
from pathlib import Path

from django.core.management.base import BaseCommand

import scheduler
from scheduler.runtime.errors import StartupError


class Command(BaseCommand):
    help = "Run the test suite on its own PostgreSQL. Arguments go to pytest."

    def run_from_argv(self, argv: list[str]) -> None:
        checkout = Path(scheduler.__file__).parent.parent
        if not (checkout / "tests" / "conftest.py").exists():
            raise StartupError("The tests are not part of the package. Use `./run test` in a clone of the repository.")
        if not Path.cwd().is_relative_to(checkout):
            os.chdir(checkout)
        arguments = argv[2:] or ["--numprocesses=auto", "--maxprocesses=4"]
        os.execv(sys.executable, [sys.executable, "-m", "pytest", *arguments])
