"""The tasks that solve: runs, moves, quotes, advice and the analysis of a run. One more keeps runs small."""

from procrastinate.contrib.django import app

from scheduler.services.runs import deleting, jobs
from scheduler.workers.analysing import analyse_stored_run
from scheduler.workers.answering import answer_stored_quote, find_stored_advice
from scheduler.workers.queues import BOARD, QUOTES, solver_task
from scheduler.workers.solving import compile_stored_run, solve_stored_run


@solver_task(name=jobs.SOLVE_TASK)
def solve_run(*, run_id: int) -> None:
    solve_stored_run(run_id)


@solver_task(name=jobs.MOVE_TASK, queue=BOARD)
def solve_move(*, run_id: int) -> None:
    solve_stored_run(run_id)


@solver_task(name=jobs.PREPARE_TASK, queue=BOARD)
def prepare_board(*, run_id: int) -> None:
    compile_stored_run(run_id)


@solver_task(name=jobs.QUOTE_TASK, queue=QUOTES)
def answer_quote(*, quote_id: int) -> None:
    answer_stored_quote(quote_id)


@solver_task(name=jobs.QUOTED_TASK, queue=QUOTES)
def solve_accepted(*, run_id: int) -> None:
    solve_stored_run(run_id)


@solver_task(name=jobs.ADVICE_TASK)
def find_advice(*, advice_id: int) -> None:
    find_stored_advice(advice_id)


@solver_task(name=jobs.ANALYSE_TASK)
def analyse_run(*, run_id: int) -> None:
    analyse_stored_run(run_id)


@app.periodic(cron="*/10 * * * *")
@app.task(name="put_away_rows", queueing_lock="put_away_rows")
def put_away_rows(timestamp: int) -> None:
    deleting.put_away_unread_rows()
