"""How a worker talks to the queue."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, LiteralString

import psycopg
from procrastinate import PsycopgConnector
from procrastinate.connector import BaseConnector, Notify
from procrastinate.contrib.django.django_connector import DjangoConnector
from procrastinate.contrib.django.utils import connector_params
from procrastinate.exceptions import ConnectorException

from scheduler.runtime.database import is_outage


class WorkerConnector(PsycopgConnector):
    """Rides out a restart of the database, and calls `on_lost` when an outage has cost it a write."""

    def __init__(self, on_lost: Callable[[], None]) -> None:
        super().__init__(kwargs=connector_params(), min_size=1, max_size=3)
        self._on_lost = on_lost

    def get_sync_connector(self) -> BaseConnector:
        """What a task queues must commit or roll back with the rows that it writes through Django."""
        return DjangoConnector()

    async def listen_notify(self, on_notification: Notify, channels: Iterable[str]) -> None:
        while True:
            with suppress(ConnectorException, psycopg.OperationalError):
                await super().listen_notify(on_notification, channels)
            await asyncio.sleep(1)

    async def execute_query_async(self, query: LiteralString, **arguments: Any) -> None:
        """These writes end jobs. If one is lost, its job stays taken for as long as this worker's heart beats."""
        try:
            await super().execute_query_async(query, **arguments)
        except ConnectorException as error:
            if is_outage(error):
                self._on_lost()
            raise
