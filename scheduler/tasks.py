"""The tasks that solve and analyse a run. Their names are stored in the queue, so they must not change."""

from scheduler.workers.queues import solver_task


@solver_task(name="solve_run")
def solve_run(*, run_id: int) -> None:
    from scheduler.workers.solving import solve_stored_run  # The services that it calls import this module.

    solve_stored_run(run_id)


@solver_task(name="analyse_run")
def analyse_run(*, run_id: int) -> None:
    from scheduler.workers.analysing import analyse_stored_run

    analyse_stored_run(run_id)
