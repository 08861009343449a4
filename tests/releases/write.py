"""Writes this release's backup, which every later release must open: .venv/bin/python -m tests.releases.write

Run it just before a release. The files of a release that is out are never written again.
"""

import json
import os
import shutil
from datetime import timedelta
from pathlib import Path

import django
import time_machine

from scheduler.runtime.home import home_folder
from scheduler.runtime.postgres import EmbeddedPostgres

MIGRATIONS = Path(__file__).parents[2] / "scheduler" / "migrations"


def write(folder):
    from scheduler.backups.writing import write_backup
    from scheduler.runtime.schema import migrate
    from tests.factories import MONDAY
    from tests.releases.sample import fill
    from tests.releases.seen import everything_seen

    migrate()
    with time_machine.travel(MONDAY + timedelta(days=1)):  # The sample's reports lie behind it.
        fill()
        folder.mkdir()
        write_backup(folder / "backup.zip")
        (folder / "seen.json").write_text(json.dumps(everything_seen()) + "\n")


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    with EmbeddedPostgres(home_folder(), throwaway=True).in_use():
        write(Path(__file__).parent / max(MIGRATIONS.glob("0*.py")).name[:4])
    shutil.rmtree(home_folder())
