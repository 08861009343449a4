"""The analysis of a run's Petri net. It counts states, so a worker does it, once for each run."""

from django.db import transaction

from scheduler.errors import Conflict
from scheduler.models import Run, RunAnalysis
from scheduler.services.runs.jobs import ANALYSE_TASK, queue_job


@transaction.atomic
def request_analysis(*, run: Run) -> None:
    """Queue the analysis, unless it is done or under way. One that failed is tried again."""
    if not run.is_finished:
        raise Conflict("A run's net can be analysed once the run has ended.")
    RunAnalysis.objects.filter(run=run).exclude(error="").delete()
    _, created = RunAnalysis.objects.get_or_create(run=run)
    if created:
        queue_job(ANALYSE_TASK, run_id=run.pk)
