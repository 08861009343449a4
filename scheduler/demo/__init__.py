"""Two made-up plants to explore, each with a quick schedule and an optimised one. The better is published."""

from contextlib import nullcontext
from typing import Any

from django.db import transaction
from django.utils import timezone

from scheduler.demo import machine_shop, robot_cell
from scheduler.demo.compiling import annealing_compiled_meanwhile
from scheduler.models import Plant, Run, User
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.queueing import queue_run
from scheduler.services.runs.solving import solve_now

SEARCH_SECONDS = 2.0


def load_demo(*, user: User | None, search_seconds: float = SEARCH_SECONDS) -> None:
    """Add each demo plant that is not there. One that is there stays as its users have left it."""
    for demo in (machine_shop, robot_cell):
        if not Plant.objects.filter(code=demo.CODE).exists():
            with transaction.atomic():
                with annealing_compiled_meanwhile() if demo is machine_shop else nullcontext():
                    plant = demo.build(user, timezone.now())
                    quick = _solved(plant, user, solver="dispatch", name="Quick plan")
                optimised = _solved(plant, user, solver="auto", time_limit=search_seconds, name="Optimised plan")
                # On a busy computer, so short a search may not get as far as the quick plan.
                publish_run(run=min(optimised, quick, key=lambda run: run.objective_value or 0), user=user)


def _solved(plant: Plant, user: User | None, **request: Any) -> Run:
    """Solved here, so that the demo is complete even with no worker. The queued job finds nothing left to do."""
    return solve_now(queue_run(plant=plant, user=user, **request).pk)
