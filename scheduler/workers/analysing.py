"""Analysing the net of a run, in a child process like a solve."""

from scheduler.models import RunAnalysis
from scheduler.services.runs.stored import stored_problem, stored_result
from scheduler.workers.child import ChildFailed, run_in_child
from solvers.analysis.scheduled_net import analysis_parameters
from solvers.nets.shop_net import why_no_net
from solvers.service import analyze

COUNTING_SECONDS = 15  # Runs wait behind it in the queue.
OVERTIME_SECONDS = 300  # Building a huge net is outside the time for counting.


def analyse_stored_run(run_id: int) -> None:
    pending = RunAnalysis.objects.filter(run=run_id, report__isnull=True, error="")
    if (analysis := pending.select_related("run").first()) is None:
        return
    problem = stored_problem(analysis.run)
    if reason := why_no_net(problem):
        pending.update(error=reason)
        return
    result = stored_result(analysis.run)
    parameters = analysis_parameters(problem, result.operations if result else ()) | {"time_limit": COUNTING_SECONDS}
    try:
        found = run_in_child(analyze, problem, parameters, seconds=COUNTING_SECONDS + OVERTIME_SECONDS)
    except ChildFailed as failure:
        pending.update(error=str(failure))
    else:
        pending.update(report=found.model_dump(mode="json"))
