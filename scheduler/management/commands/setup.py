import os
import secrets
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandParser

from scheduler.demo import load_demo
from scheduler.models import Role, User
from scheduler.runtime.errors import StartupError
from scheduler.runtime.schema import migrate
from scheduler.services.access.users import first_admin

ADMIN = "admin"


class Command(BaseCommand):
    help = "Create or upgrade the database's tables, and create the admin if there are no users. Safe to repeat."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="also load the demo plants")

    def handle(self, *, demo: bool, **options: Any) -> None:
        migrate()
        admin = first_admin()
        if admin:
            self.stdout.write(f"Login:    {admin.username} (`changepassword {admin.username}` sets a new password)")
        elif not User.objects.exists():
            admin = self._create_admin()
        if demo:
            self.stdout.write("Loading the demo if it is missing. The first time, allow a minute to compile solvers.")
            self.stdout.flush()
            load_demo(user=admin)

    def _create_admin(self) -> User:
        chosen = os.environ.get("PETRISHOP_ADMIN_PASSWORD")
        password = chosen or secrets.token_hex(8)
        try:
            if chosen:
                validate_password(chosen, User(username=ADMIN))
        except ValidationError as error:
            raise StartupError(f"PETRISHOP_ADMIN_PASSWORD: {' '.join(error.messages)}") from error
        admin = User.objects.create_user(ADMIN, password=password, role=Role.ADMIN)
        self.stdout.write(f"Login:    {ADMIN}")
        self.stdout.write(f"Password: {'as in PETRISHOP_ADMIN_PASSWORD' if chosen else password}")
        self.stdout.flush()  # It is shown only once, so it must not wait in a buffer that a kill would lose.
        return admin
