"""Small plants for tests, made through the same services as real ones. Durations are in minutes."""

from datetime import UTC, datetime
from itertools import count

from scheduler.models import Plant, Role, User

MONDAY = datetime(2027, 3, 1, tzinfo=UTC)
PASSWORD = "a password for tests"

_numbers = count(1)


def make_user(role=Role.PLANNER, username=None):
    return User.objects.create_user(username or f"{role}-{next(_numbers)}", password=PASSWORD, role=role)


def make_plant(code=None, **fields):
    code = code or f"plant-{next(_numbers)}"
    return Plant.objects.create(code=code, **{"name": code.title(), **fields})
