"""Handing work to the workers. A job names its task, which `scheduler/tasks.py` declares.

The names are stored in the queue, so they must not change. A job is stored in the caller's transaction.
"""

from procrastinate.contrib.django import app

from scheduler.models import Run
from scheduler.models.runs import RunKind

SOLVE_TASK = "solve_run"
MOVE_TASK = "solve_move"
PREPARE_TASK = "prepare_board"
QUOTE_TASK = "answer_quote"
QUOTED_TASK = "solve_accepted"
ADVICE_TASK = "find_advice"
ANALYSE_TASK = "analyse_run"

TASK_OF_RUN: dict[str, str] = {
    RunKind.PLAN: SOLVE_TASK,
    RunKind.MOVE: MOVE_TASK,
    RunKind.QUOTE: QUOTED_TASK,
    RunKind.ADVICE: QUOTED_TASK,
}


def queue_job(task: str, *, lock: str | None = None, **ids: int) -> None:
    """Jobs with the same `lock` are done one after the other."""
    app.configure_task(task, allow_unknown=False, lock=lock).defer(**ids)


def queue_solve(run: Run) -> None:
    queue_job(TASK_OF_RUN[run.kind], lock=_board_of(run) if run.base_id else None, run_id=run.pk)


def prepare_board(*, run: Run) -> None:
    """Have a worker compile this run's schedule now, so that the first move in it does not wait for that."""
    queue_job(PREPARE_TASK, lock=_board_of(run), run_id=run.base_id or run.pk)


def _board_of(run: Run) -> str:
    """One plant takes at most one of a worker's places for moves, which leaves the other to the rest."""
    return f"board of plant {run.plant_id}"
