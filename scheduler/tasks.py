"""The task that solves a run. Its name is stored in the queue, so it must not change."""

from scheduler.workers.queues import solver_task


@solver_task(name="solve_run")
def solve_run(*, run_id: int) -> None:
    from scheduler.workers.solving import solve_stored_run  # The services that it calls import this module.

    solve_stored_run(run_id)
