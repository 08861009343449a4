"""The tasks that solve: runs, moves, quotes and the analysis of a run."""

from scheduler.services.runs.jobs import ANALYSE_TASK, MOVE_TASK, QUOTE_TASK, SOLVE_TASK
from scheduler.workers.analysing import analyse_stored_run
from scheduler.workers.queues import BOARD, solver_task
from scheduler.workers.quoting import answer_stored_quote
from scheduler.workers.solving import solve_stored_run


@solver_task(name=SOLVE_TASK)
def solve_run(*, run_id: int) -> None:
    solve_stored_run(run_id)


@solver_task(name=MOVE_TASK, queue=BOARD)
def solve_move(*, run_id: int) -> None:
    solve_stored_run(run_id)


@solver_task(name=QUOTE_TASK, queue=BOARD)
def answer_quote(*, quote_id: int) -> None:
    answer_stored_quote(quote_id)


@solver_task(name=ANALYSE_TASK)
def analyse_run(*, run_id: int) -> None:
    analyse_stored_run(run_id)
