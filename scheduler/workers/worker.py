"""A worker process: a lane each for runs, moves, quotes and errands such as webhooks, and the recovery of jobs."""

import asyncio
import logging
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from django.conf import settings
from django.db import close_old_connections
from procrastinate.contrib.django import app

from scheduler.runtime.database import is_outage
from scheduler.workers import child, kept
from scheduler.workers.connector import WorkerConnector
from scheduler.workers.queues import JOBS_AT_ONCE
from scheduler.workers.recovery import recover_stalled_jobs

logger = logging.getLogger("petrishop.worker")

BEATS_PER_TIMEOUT = 6
RECONNECT_SECONDS = 2
LEAVE_WITHIN_SECONDS = 20


class Worker:
    """Works in shifts. A statement whose outcome is unknown ends a shift, and the next one starts from nothing."""

    def __init__(self) -> None:
        self._leaving = asyncio.Event()
        self._shift_over = asyncio.Event()
        self._beat_seconds = settings.PETRISHOP_WORKER_TIMEOUT_SECONDS / BEATS_PER_TIMEOUT

    async def run(self) -> None:
        # Each thread keeps a connection to the database. With the connector's three, that makes the manual's ten.
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(sum(JOBS_AT_ONCE.values())))
        for number in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(number, self._leave)
        try:
            await self._work()
        finally:
            kept.release_all()
        logger.info("Worker stopped")

    async def _work(self) -> None:
        while not self._leaving.is_set():
            try:
                await self._work_a_shift()
            except Exception as error:
                if not is_outage(error):
                    raise
                logger.warning("The database is away. Trying again.")
            with suppress(TimeoutError):
                await asyncio.wait_for(self._leaving.wait(), RECONNECT_SECONDS)

    def _leave(self) -> None:
        self._leaving.set()
        self._shift_over.set()
        child.stopping.set()
        # With the database away nothing can be handed back. Recovery will find it.
        deadline = threading.Timer(LEAVE_WITHIN_SECONDS, os._exit, [1])
        deadline.daemon = True
        deadline.start()

    async def _work_a_shift(self) -> None:
        self._shift_over.clear()
        child.stopping.clear()
        with app.replace_connector(WorkerConnector(on_lost=self._shift_over.set)):
            async with app.open_async():
                duties = [*map(self._lane, JOBS_AT_ONCE), self._keep_recovering(), self._shift_over.wait()]
                tasks = [asyncio.ensure_future(duty) for duty in duties]
                logger.info("Worker started", extra={"fields": {"pid": os.getpid()}})
                await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
                child.stopping.set()
                for task in tasks:
                    task.cancel()  # A lane then takes no more jobs, and waits for those that it has.
                for outcome in await asyncio.gather(*tasks, return_exceptions=True):
                    if isinstance(outcome, Exception):
                        raise outcome

    async def _lane(self, queue: str) -> None:
        await app.run_worker_async(
            name=queue,
            queues=[queue],
            concurrency=JOBS_AT_ONCE[queue],
            delete_jobs="always",
            install_signal_handlers=False,
            fetch_job_polling_interval=min(2, self._beat_seconds),
            update_heartbeat_interval=self._beat_seconds,
            # Another worker's row is pruned long after it counts as dead, so that a slow one can come back.
            stalled_worker_timeout=24 * 3600,
        )

    async def _keep_recovering(self) -> None:
        while True:
            await asyncio.to_thread(_recover)
            await asyncio.sleep(self._beat_seconds)


def _recover() -> None:
    try:
        close_old_connections()
        recover_stalled_jobs()
    except Exception as error:
        if not is_outage(error):
            logger.exception("Recovery failed, and will be tried again")
