"""Handing a run to the workers. A job names its task, which `scheduler/tasks.py` declares.

The names are stored in the queue, so they must not change. A job is stored in the caller's transaction.
"""

from procrastinate.contrib.django import app

SOLVE_TASK = "solve_run"
ANALYSE_TASK = "analyse_run"


def queue_job(task: str, *, run_id: int) -> None:
    app.configure_task(task, allow_unknown=False).defer(run_id=run_id)
