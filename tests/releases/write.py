"""Writes this release's backup, which every later release must open: .venv/bin/python -m tests.releases.write

Run it just before a release. The files of a release that is out are never written again.
"""

import json
import os
import shutil
from pathlib import Path

import django

from scheduler import __version__
from scheduler.runtime.home import home_folder
from scheduler.runtime.postgres import EmbeddedPostgres


def write(folder):
    from scheduler.backups.writing import write_backup
    from scheduler.runtime.schema import migrate
    from tests.releases.sample import fill, finished_runs

    migrate()
    fill()
    folder.mkdir(exist_ok=True)
    write_backup(folder / "backup.zip")
    (folder / "runs.json").write_text(json.dumps(finished_runs()) + "\n")


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    with EmbeddedPostgres(home_folder(), throwaway=True).in_use():
        write(Path(__file__).parent / __version__.rpartition(".")[0])
    shutil.rmtree(home_folder())
