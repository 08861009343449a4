"""A kernel holds copies of the helpers that it calls, so a change in any of their files must compile it again."""

import os
import shutil
import subprocess
import sys

import pytest

from solvers.shop.fingerprint import ROOT, fingerprint

SOURCES = {
    "shifts/hours.py": "HOURS = 8\n",
    "days/length.py": """
from solvers.shifts.hours import HOURS
from solvers.shop.kernel import inlined

@inlined
def minutes(days):
    return days * HOURS * 60
""",
    "weeks/length.py": """
from solvers.days import length
from solvers.shop.kernel import kernel

@kernel
def working_week():
    return length.minutes(5)
""",
}
CALL = "from solvers.weeks.length import working_week as f; print(f(), 'cached' if f.stats.cache_hits else 'compiled')"


def test_a_kernel_is_compiled_again_after_a_change_two_folders_away_but_not_after_a_move(tmp_path):
    package = tmp_path / "solvers"
    shutil.copytree(ROOT / "solvers/shop", package / "shop", ignore=shutil.ignore_patterns("__pycache__"))
    for name, source in SOURCES.items():
        (package / name).parent.mkdir()
        (package / name).write_text(source)
    (package / "__init__.py").touch()

    def call(root=tmp_path):
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(root)}
        command = [sys.executable, "-B", "-c", CALL]
        return subprocess.check_output(command, cwd=root, env=environment, text=True).strip()

    assert call() == "2400 compiled"
    (package / "weeks/unused.py").write_text("DAYS = 6\n")
    shutil.copytree(package, tmp_path / "installed/solvers", copy_function=shutil.copy)
    assert call(tmp_path / "installed") == "2400 cached"
    (package / "shifts/hours.py").write_text("HOURS = 7\n")
    assert call() == "2100 compiled"


@pytest.mark.parametrize(
    "statement",
    [
        "import shop.rules",
        "import shop.rules as rules",
        "from shop import other, rules",
        "from shop import (\n    other,\n    rules,\n)",
        "from shop.rules import wait",
    ],
)
def test_each_form_of_import_counts(tmp_path, statement):
    def with_rules(folder, rules):
        (folder / "shop").mkdir(parents=True)
        (folder / "shop/rules.py").write_text(rules)
        (folder / "engine.py").write_text(f"{statement}\n")
        return fingerprint(folder / "engine.py", folder)

    first = with_rules(tmp_path / "first", "wait = 1")
    assert with_rules(tmp_path / "same", "wait = 1") == first
    assert with_rules(tmp_path / "changed", "wait = 2") != first
