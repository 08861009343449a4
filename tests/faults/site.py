"""What the fault tests work with: a shop that keeps a solver busy, its runs, and a client of a real web server."""

import json
import random
from contextlib import suppress

import psutil
import requests
from django.db import connection
from django.db.models import Q

from scheduler.models import Run
from scheduler.services.runs.queueing import queue_run
from solvers.formats.files import read_problem
from tests.factories import MONDAY
from tests.processes import PATIENCE, wait_until

SIZE = 10
OPERATIONS = SIZE * SIZE
JSON_LOGS = {"PETRISHOP_LOG_FORMAT": "json"}


def job_shop():
    """No simple bound proves a square job shop optimal, so `tabu` searches it for as long as it may."""
    generator = random.Random(1)
    jobs = [generator.sample(range(SIZE), SIZE) for _ in range(SIZE)]
    lines = [" ".join(f"{machine} {generator.randint(1, 99)}" for machine in job) for job in jobs]
    return read_problem("\n".join([f"{SIZE} {SIZE}", *lines]).encode(), format="jobshop")


def quick_run(plant):
    return queue_run(plant=plant, user=None, solver="dispatch", start=MONDAY)


def long_run(plant):
    return queue_run(plant=plant, user=None, solver="tabu", time_limit=600, start=MONDAY)


def shorten(run):
    """Make the next attempt at a long run a brief one."""
    Run.objects.filter(pk=run.pk).update(time_limit=0.2)


def when(run, *tests, **conditions):
    return wait_until(lambda: Run.objects.filter(*tests, pk=run.pk, **conditions).first())


def solving(run):
    """Wait until it has a schedule. A run that ends first would otherwise keep the test waiting."""
    has_news = Q(progress__objective__gt=0) | Q(finished_at__isnull=False)
    run = when(run, has_news)
    assert run.state == "running", run.error
    return run


def finished(run):
    return when(run, finished_at__isnull=False)


def skip_the_silence():
    """Save the wait until the workers so far count as dead. One that lives would put this right with its next beat."""
    with connection.cursor() as cursor:
        cursor.execute("UPDATE procrastinate_workers SET last_heartbeat = last_heartbeat - interval '1 hour'")


def events(process, message):
    """The lines with this message in the log of a process that was started with JSON_LOGS."""
    lines = [json.loads(line) for line in process.output.splitlines() if line.startswith("{") and line.endswith("}")]
    return [line for line in lines if line["message"] == message]


def solver_of(worker, run):
    lines = wait_until(lambda: [line for line in events(worker, "Solver started") if line["run_id"] == run.pk])
    return psutil.Process(lines[-1]["pid"])


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


class Site:
    def __init__(self, port, token=""):
        self.port = port
        self.token = token
        self.server = None

    def start(self, processes, *more, **environment):
        arguments = [f"--bind=127.0.0.1:{self.port}", "--processes=1", "--allow-http", *more]
        self.server = processes.start("web", *arguments, **environment)
        wait_until(self.is_healthy)

    def call(self, method, path, **arguments):
        with requests.Session() as session:
            session.trust_env = False
            session.headers["Authorization"] = f"Bearer {self.token}"
            return session.request(method, f"http://127.0.0.1:{self.port}{path}", timeout=PATIENCE, **arguments)

    def is_healthy(self):
        with suppress(requests.ConnectionError):
            return self.call("GET", "/healthz").status_code == 200
        return False
