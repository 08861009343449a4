"""Starting, watching, stopping and publishing runs, and the solvers that they can use."""

import hashlib
from functools import cached_property, partial
from typing import Any

from django.db.models import F, Func, OuterRef, QuerySet, Subquery
from django.urls import reverse
from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.access import token_of
from scheduler.api.contract import Contract
from scheduler.api.numbering import in_api_numbering
from scheduler.api.resources import runs as shapes
from scheduler.api.views.base import Endpoint, Listed, columns
from scheduler.errors import Conflict, Refusal
from scheduler.models import Change, Run
from scheduler.services.access.tokens import queue_for_token
from scheduler.services.fields import Row, row_of
from scheduler.services.runs import finishing, moves, queueing
from scheduler.services.runs.deleting import delete_run
from scheduler.services.runs.publishing import publication_at, publish_run
from scheduler.services.runs.staleness import publish_warnings
from scheduler.services.runs.stored import may_see_all_of, problem_file, result_file
from solvers.problem import Problem
from solvers.search.declaration import Solver
from solvers.service import catalog


def _with_details(runs: QuerySet[Run]) -> QuerySet[Run]:
    newer = Change.objects.filter(plant=OuterRef("plant"), pk__gt=OuterRef("last_change")).order_by()
    count = Subquery(newer.values(count=Func("pk", function="count")))
    return runs.annotate(notices=F("data__notices"), by=F("author__username"), changes_since=count)


class Runs(Listed):
    noun = "run"
    tag = "Runs"
    resource = shapes.RunResource
    filters = shapes.RunFilters
    orderings = columns("id", "name", "created_at", "finished_at", "objective_value", "late_orders")
    default_ordering = "-id"

    new_run: queueing.NewRun | Refusal

    @cached_property
    def published_id(self) -> int | None:
        publication = publication_at(plant=self.plant)
        return publication.run_id if publication else None

    def records(self) -> QuerySet[Run]:
        return _with_details(self.plant.runs.all())

    def present(self, record: Any) -> Row:
        is_open = may_see_all_of(record, self.user)
        return row_of(
            record,
            self.resource,
            disturbed_operations=record.disturbed_operations if is_open or record.is_draft else None,
            status=record.status or None,
            published=record.pk == self.published_id,
            notices=in_api_numbering(record.notices or []),
            source=record.source_id,
            baseline=record.baseline_id,
            moved_key=record.moved_key or None,
            author=record.by,
        )

    def etag(self, record: Run) -> str:
        """Of the name and notes, which are all that can be edited."""
        return f'"{hashlib.sha256(repr((record.pk, record.name, record.notes)).encode()).hexdigest()[:16]}"'

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        """The plant is read before the request's transaction begins, in a snapshot that holds up nobody.

        A refusal waits until then, since a repeated request must get its first answer.
        """
        super().initial(request, *args, **kwargs)
        if self.action == "create":
            try:
                self.new_run = queueing.prepare_run(plant=self.plant, user=self.user, **self.arguments())
            except Refusal as refusal:
                self.new_run = refusal

    @Contract("Start a run", takes=queueing.RunRequest, status=202)
    def create(self, request: Request, **path: Any) -> Response:
        """Stores the plant's problem as it now is and queues it. Read the run until its `state` is final.

        Once a schedule is published this is a replan, which leaves out finished work, keeps running and pinned work,
        and disturbs the rest only for a gain that is worth it.
        """
        if isinstance(self.new_run, Refusal):
            raise self.new_run
        return self._queue(partial(queueing.enqueue, self.new_run, self.user))

    @Contract("Solve a run's stored problem again", takes=queueing.AgainRequest, status=202)
    def solve_again(self, request: Request, **path: Any) -> Response:
        """A setting that is left out is the earlier run's."""
        return self._queue(partial(queueing.solve_again, run=self.record(), user=self.user, **self.arguments()))

    @Contract("Move an operation", takes=moves.Move, status=202)
    def move(self, request: Request, **path: Any) -> Response:
        """Queues a new run, in which the operation is held there and the rest of this run's schedule makes way.

        A move that cannot hold is a 409 with the reason.
        """
        return self._queue(partial(moves.move_operation, run=self.record(), user=self.user, **self.arguments()))

    @Contract("Read one run", tagged=True)
    def read(self, request: Request, **path: Any) -> Response:
        return self.answer(self.record())

    @Contract("Name a run", takes=queueing.RunLabel, tagged=True)
    def change(self, request: Request, **path: Any) -> Response:
        run = Run.objects.select_for_update(no_key=True).get(pk=self.record().pk)
        self.is_conditional(run)
        queueing.describe_run(run=run, **self.arguments())
        return self.answer(self.record())

    @Contract("Stop a run")
    def cancel(self, request: Request, **path: Any) -> Response:
        """A running one stops within seconds and keeps its best schedule. A finished one stays as it is."""
        finishing.cancel_run(run=self.record())
        return self.answer(self.record())

    @Contract("Make a run the plant's schedule", takes=shapes.Publishing, gives=shapes.PublishedRun)
    def publish(self, request: Request, **path: Any) -> Response:
        """The parts that it proposes become orders. It is a 409 if that would drop moves that it has never heard of."""
        publish_run(run=self.record(), user=self.user, **self.arguments())
        run = self.record()
        warnings = publish_warnings(run=run)
        return Response(self.present(run) | {"stale": bool(warnings), "warnings": warnings})

    @Contract("Delete a run that was never published", gives=None, status=204)
    def destroy(self, request: Request, **path: Any) -> Response:
        """The drafts that were made by moving work in it go too."""
        delete_run(run=self.record(), user=self.user)
        return Response(status=204)

    @Contract("Read a run's problem file", gives=Problem)
    def problem(self, request: Request, **path: Any) -> Response:
        return Response(problem_file(self.record(), self.user))

    @Contract("Read a run's result file", gives=shapes.ResultResource)
    def result(self, request: Request, **path: Any) -> Response:
        run = self.record()
        if (result := result_file(run)) is None:
            raise Conflict(f"{run} has no result: its state is {run.state}.")
        return Response(result)

    def _queue(self, queue: partial[Run]) -> Response:
        run = queue_for_token(token=token_of(self.request), queue=queue)
        return self.answer(self.records().get(pk=run.pk), reverse("api:run", args=[self.plant.code, run.pk]))


class Solvers(Endpoint):
    noun = "solver"
    tag = "Runs"
    resource = shapes.SolverResource

    def present(self, record: Solver) -> Row:
        parameters = [row_of(parameter, shapes.ParameterResource) for parameter in record.parameters]
        features = sorted(record.features)
        requires = sorted(record.requires)
        return row_of(record, self.resource, features=features, requires=requires, parameters=parameters)

    @Contract("List solvers and their parameters", gives=shapes.Catalog)
    def index(self, request: Request, **path: Any) -> Response:
        return Response({"next": None, "previous": None, "results": [self.present(solver) for solver in catalog()]})
