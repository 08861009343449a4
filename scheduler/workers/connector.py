"""How a worker talks to the queue."""

import asyncio
import json
import logging
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, LiteralString, TypeVar

import psycopg
from procrastinate import PsycopgConnector, sql
from procrastinate.connector import BaseConnector, Notify
from procrastinate.contrib.django.django_connector import DjangoConnector
from procrastinate.contrib.django.utils import connector_params
from procrastinate.exceptions import ConnectorException
from procrastinate.manager import get_channel_for_queues
from psycopg_pool import PoolTimeout

from scheduler.runtime.database import is_outage
from scheduler.workers.queues import BOARD, JOBS_AT_ONCE

logger = logging.getLogger("petrishop.worker")

T = TypeVar("T")
RETRY_SECONDS = 2  # Left to itself, the pool doubles its pauses until it sleeps through the database's return.


class WorkerConnector(PsycopgConnector):
    """Waits out an outage of any length. It calls `on_lost` when it cannot tell whether a statement took effect."""

    def __init__(self, on_lost: Callable[[], None]) -> None:
        super().__init__(
            kwargs=connector_params(), min_size=1, max_size=2, timeout=RETRY_SECONDS, reconnect_timeout=RETRY_SECONDS
        )
        self._on_lost = on_lost
        self._waiting = False
        self._lanes: dict[str, Notify] = {}  # By channel.
        self._listening = asyncio.Lock()

    def get_sync_connector(self) -> BaseConnector:
        """What a task queues must commit or roll back with the rows that it writes through Django."""
        return DjangoConnector()

    async def listen_notify(self, on_notification: Notify, channels: Iterable[str]) -> None:
        """Each lane calls this, and whichever comes first listens for all, on one connection."""
        self._lanes |= dict.fromkeys(channels, on_notification)
        async with self._listening:
            while True:
                with suppress(ConnectorException, psycopg.OperationalError):
                    await super().listen_notify(self._tell_lane, get_channel_for_queues(JOBS_AT_ONCE))
                await asyncio.sleep(1)

    async def _tell_lane(self, *, channel: str, payload: str) -> None:
        if lane := self._lanes.get(channel):
            await lane(channel=channel, payload=payload)

    async def execute_query_async(self, query: LiteralString, **arguments: Any) -> None:
        await self._patiently(partial(super().execute_query_async, query, **arguments))
        if query == sql.queries["finish_job"]:
            # Nothing announces a move that waited for this job's lock. It would lie there until the next poll.
            news = json.dumps({"type": "job_inserted", "job_id": arguments["job_id"]})
            for channel in get_channel_for_queues([BOARD]):
                await self._tell_lane(channel=channel, payload=news)

    async def execute_query_one_async(self, query: LiteralString, **arguments: Any) -> dict[str, Any]:
        return await self._patiently(partial(super().execute_query_one_async, query, **arguments))

    async def execute_query_all_async(self, query: LiteralString, **arguments: Any) -> list[dict[str, Any]]:
        return await self._patiently(partial(super().execute_query_all_async, query, **arguments))

    async def _patiently(self, statement: Callable[[], Awaitable[T]]) -> T:
        while True:
            try:
                answer = await statement()
            except ConnectorException as error:
                if not is_outage(error):
                    raise
                if not _had_no_effect(error.__cause__):
                    self._on_lost()  # A job that was taken or ended unawares stays ours while our heart beats.
                    raise
                self._note(waiting=True)
            else:
                self._note(waiting=False)
                return answer

    def _note(self, *, waiting: bool) -> None:
        if waiting != self._waiting:
            logger.warning("The database is away. Waiting for it." if waiting else "The database is back.")
        self._waiting = waiting


def _had_no_effect(error: BaseException | None) -> bool:
    """Whether the statement was never sent, or the server itself refused it."""
    return isinstance(error, PoolTimeout) or (isinstance(error, psycopg.Error) and error.sqlstate is not None)
