"""Handing a run to the workers. A job names its task, which `scheduler/tasks.py` declares.

The names are stored in the queue, so they must not change. A job is stored in the caller's transaction.
"""

from procrastinate.contrib.django import app

from scheduler.models import Run

SOLVE_TASK = "solve_run"
MOVE_TASK = "solve_move"
QUOTE_TASK = "answer_quote"
ANALYSE_TASK = "analyse_run"


def queue_job(task: str, **ids: int) -> None:
    app.configure_task(task, allow_unknown=False).defer(**ids)


def queue_solve(run: Run) -> None:
    queue_job(MOVE_TASK if run.moved_key else SOLVE_TASK, run_id=run.pk)
