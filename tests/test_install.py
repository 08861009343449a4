"""Installing takes the pinned releases, whatever has been published since."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

ROOT = Path(__file__).parents[1]


def wheel(folder, name, version, *metadata):
    """Writes one, and gives the line that pins it."""
    path = folder / f"{name}-{version}-py3-none-any.whl"
    info = f"{name}-{version}.dist-info"
    with ZipFile(path, "w") as archive:
        archive.writestr(f"{name}.py", f"VERSION = {version!r}")
        lines = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}", *metadata]
        archive.writestr(f"{info}/METADATA", "\n".join(lines))
        archive.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any")
        archive.writestr(f"{info}/RECORD", "")
    return f"{name}=={version} --hash=sha256:{hashlib.sha256(path.read_bytes()).hexdigest()}\n"


def test_run_installs_the_pin_while_a_newer_release_is_on_offer(tmp_path):
    # The pip of Python 3.11 takes `driver[pool]` for another package than the pinned `driver`, and wants its newest.
    pins = wheel(tmp_path, "queueing", "1.0", "Requires-Dist: driver[pool]")
    pins += wheel(tmp_path, "driver", "1.0", "Provides-Extra: pool")
    wheel(tmp_path, "driver", "2.0", "Provides-Extra: pool")
    (tmp_path / "requirements.txt").write_text(pins)
    (tmp_path / "manage.py").write_text("import driver; print(driver.VERSION)")
    shutil.copy(ROOT / "run", tmp_path)
    offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(tmp_path), "PIP_CONFIG_FILE": os.devnull}

    ran = subprocess.run(
        [tmp_path / "run"], env={**os.environ, **offline, "PYTHON": sys.executable}, capture_output=True, text=True
    )

    assert ran.stdout == "1.0\n", ran.stderr


@pytest.mark.parametrize(
    "file", ["deploy/Dockerfile", "docs/operation.md", "tests/scheduler/connectors/tryton_server.py"]
)
def test_the_other_recipes_install_as_run_does(file):
    commands = re.findall(r".*--require-hashes.*", (ROOT / file).read_text())

    assert commands
    assert all("--no-deps" in command for command in commands)
