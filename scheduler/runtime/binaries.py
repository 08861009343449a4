"""Chooses the PostgreSQL programs for the embedded database.

The system's own come first, because its updates keep them patched. PATH is not searched: a data folder needs the same
major version for its whole life, and PATH differs from one shell to the next.
"""

import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from scheduler.runtime.account import as_server_account
from scheduler.runtime.bundled import bundled_folder
from scheduler.runtime.errors import StartupError

OLDEST_VERSION = 15
SETTING = "PETRISHOP_POSTGRES_BIN"
SYSTEM_FOLDERS = ("lib/postgresql/*/bin", "pgsql-*/bin")  # Under /usr: Debian's packages, and postgresql.org's RPMs.


class Programs(NamedTuple):
    version: int
    folder: Path

    @property
    def locale_options(self) -> list[str]:
        """Text sorts by code point, which no update of the system can change, and letter case follows Unicode."""
        if self.version >= 17:
            return ["--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"]
        return ["--locale=C", "--lc-ctype=C.UTF-8"]


def preferred() -> Programs:
    for programs in _available():
        return programs
    raise StartupError(f"No PostgreSQL was found that runs here. Install one and set {SETTING}, or set DATABASE_URL.")


def for_data(data: Path) -> Programs:
    """Those of the major version that wrote this data folder. No other can open it."""
    try:
        written_by = (data / "PG_VERSION").read_text(errors="replace").strip()
    except OSError as error:
        raise StartupError(
            f"{data} cannot be read as a PostgreSQL data folder ({error.strerror}), and was left as it is. "
            "Run as its owner, move it away, or set PETRISHOP_HOME to another folder."
        ) from error
    others = set()
    for programs in _available():
        if str(programs.version) == written_by:
            return programs
        others.add(str(programs.version))
    raise StartupError(
        f"The data in {data} was written by PostgreSQL {written_by}, which is not at hand (found: "
        f"{', '.join(sorted(others)) or 'none'}). Nothing was changed. Install PostgreSQL {written_by} and name its "
        f"bin folder in {SETTING}. To change versions, then `backup`, and `restore` into a new PETRISHOP_HOME."
    )


def _available() -> Iterator[Programs]:
    """In order of preference."""
    chosen = os.environ.get(SETTING, "").strip()
    if chosen and chosen != "bundled":
        yield _named(Path(chosen).expanduser().resolve())
        return
    if not chosen:
        folders = [folder for pattern in SYSTEM_FOLDERS for folder in Path("/usr").glob(pattern)]
        yield from sorted(filter(None, map(_programs_in, folders)), reverse=True)
    if (folder := bundled_folder()) and (programs := _programs_in(folder)):
        yield programs


def _named(folder: Path) -> Programs:
    if programs := _programs_in(folder):
        return programs
    raise StartupError(
        f"{SETTING} is {folder}, which has no `postgres` of version {OLDEST_VERSION} or later that the database's "
        "account can run. Name the bin folder of one, or say `bundled`."
    )


def _programs_in(folder: Path) -> Programs | None:
    try:
        answer = subprocess.check_output([folder / "postgres", "--version"], cwd="/", text=True, **as_server_account())
    except (OSError, subprocess.CalledProcessError):
        return None
    found = re.search(r"\(PostgreSQL\) (\d+)", answer)
    return Programs(int(found[1]), folder) if found and int(found[1]) >= OLDEST_VERSION else None
