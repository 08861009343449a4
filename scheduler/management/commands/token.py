from datetime import timedelta
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from scheduler.errors import Invalid
from scheduler.management.arguments import whole_number
from scheduler.models import Role
from scheduler.runtime.schema import require_migrated
from scheduler.services.access.tokens import create_token
from scheduler.services.access.users import first_admin

MAX_DAYS = 36_500


class Command(BaseCommand):
    help = "Print a new API token, and nothing else. It belongs to the first admin."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", help="what the token is for, as the list of tokens will show it")
        parser.add_argument("--role", choices=Role.values, default=Role.PLANNER.value, help="default: planner")
        parser.add_argument("--days", type=whole_number(1, MAX_DAYS), help="until it expires (default: never)")
        parser.add_argument(
            "--plant", dest="plants", action="append", metavar="CODE", help="reach only this plant; may be repeated"
        )

    def handle(self, *, name: str, role: str, days: int | None, plants: list[str] | None, **_: Any) -> None:
        require_migrated()
        admin = first_admin()
        if admin is None:
            raise CommandError("There is no admin yet. The first start with `up` creates one.")
        expires_at = timezone.now() + timedelta(days=days) if days else None
        try:
            self.stdout.write(create_token(user=admin, name=name, role=role, expires_at=expires_at, plants=plants)[1])
        except Invalid as error:
            raise CommandError(error.faults[0].message) from None
