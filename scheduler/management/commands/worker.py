import asyncio
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand
from django.db import connection

from scheduler.runtime.collector import collect_seldom
from scheduler.runtime.schema import require_migrated


class Command(BaseCommand):
    help = "Solve queued runs and deliver webhooks. Start as many as you like, on any host that reaches the database."
    requires_system_checks = []

    def handle(self, **options: Any) -> None:
        from scheduler.workers.spawning import warm_up_in_background
        from scheduler.workers.worker import Worker

        require_migrated()
        connection.close()
        if settings.PETRISHOP_WARM_UP:
            warm_up_in_background()
        collect_seldom()
        asyncio.run(Worker().run())
