from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from scheduler.backups.restoring import restore_backup
from scheduler.runtime.schema import require_connection


class Command(BaseCommand):
    help = "Load a file that `backup` wrote. Stop Petrishop first."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--replace", action="store_true", help="delete the data that the database holds now")

    def handle(self, *, file: Path, replace: bool, **options: Any) -> None:
        require_connection()
        manifest = restore_backup(file, replace=replace)
        self.stdout.write(f"Restored the data of {manifest.created_at:%Y-%m-%d %H:%M} UTC ({manifest.contents}).")
