"""Numbering a plant's runs, without the lock that its other writes take."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction
from django.db.models import Max

from scheduler.errors import Stale
from scheduler.models import Plant, Run


@contextmanager
def numbering(plant_id: int) -> Iterator[int]:
    """A transaction in which nobody else adds a run to this plant. Yields the next number."""
    with transaction.atomic():
        with connection.cursor() as cursor:
            # The weakest row lock keeps the plant from being deleted, and holds up no write to it.
            cursor.execute(f"SELECT id FROM {Plant._meta.db_table} WHERE id = %s FOR KEY SHARE", [plant_id])
            if cursor.fetchone() is None:
                raise Stale("The plant has been deleted.")
            cursor.execute("SELECT pg_advisory_xact_lock(hashtext('run numbers'), hashtext(%s))", [str(plant_id)])
        yield (Run.objects.filter(plant=plant_id).aggregate(latest=Max("number"))["latest"] or 0) + 1
