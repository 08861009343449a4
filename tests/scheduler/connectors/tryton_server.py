"""A real Tryton server on SQLite. Running this file installs it under `.tryton/`, which the tests otherwise do first.

It has a virtual environment of its own, so that its packages and Petrishop's do not have to agree.
"""

import fcntl
import os
import shutil
import subprocess
import venv
from pathlib import Path

PINS = Path(__file__).with_name("tryton-server.txt")
FOLDER = Path(__file__).resolve().parents[3] / ".tryton"
PROGRAMS = FOLDER / "venv" / "bin"
DATABASE = "acme"
PASSWORD = "a password for Tryton"


def environment(folder):
    return {**os.environ, "TRYTOND_DATABASE__URI": "sqlite://", "TRYTOND_DATABASE__PATH": str(folder)}


def install():
    """Gives a database with `production_work` and no data. A copy of the pins records that all went through."""
    FOLDER.mkdir(exist_ok=True)
    database = FOLDER / f"{DATABASE}.sqlite"
    installed = FOLDER / PINS.name
    with (FOLDER / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if installed.exists() and installed.read_text() == PINS.read_text():
            return database
        venv.create(PROGRAMS.parent, clear=True, with_pip=True)
        subprocess.run(
            [PROGRAMS / "pip", "install", "--quiet", "--no-deps", "--require-hashes", "-r", PINS], check=True
        )
        database.write_bytes(b"")
        (FOLDER / "password").write_text(PASSWORD)
        arguments = ["-d", DATABASE, "-u", "production_work", "--activate-dependencies", "--email=admin@example.com"]
        settings = environment(FOLDER) | {"TRYTONPASSFILE": str(FOLDER / "password")}
        subprocess.run([PROGRAMS / "trytond-admin", *arguments], env=settings, check=True)
        shutil.copy(PINS, installed)
    return database


if __name__ == "__main__":
    install()
