from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from scheduler.backups.writing import write_backup
from scheduler.runtime.schema import require_connection


class Command(BaseCommand):
    help = "Write all data to one file. Petrishop may be running meanwhile."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the zip file to write")

    def handle(self, *, file: Path, **options: Any) -> None:
        require_connection()
        self.stdout.write(f"Wrote {file} ({write_backup(file).contents}).")
