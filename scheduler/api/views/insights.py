"""How runs differ, why an order finishes when it does, and how its promised date has moved."""

from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.urls import path
from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.contract import Contract
from scheduler.api.resources import insights as shapes
from scheduler.api.routing import RUN
from scheduler.api.views.base import Endpoint
from scheduler.errors import Conflict, Invalid
from scheduler.models import Run, RunData, RunOrder
from scheduler.services.fields import Row, row_of
from scheduler.services.runs.comparison import comparable_runs, compare_runs
from scheduler.services.runs.delays import account_of
from scheduler.services.runs.effects import baseline_in_reach, order_changes
from scheduler.services.runs.publishing import Promise, promise_history
from scheduler.services.runs.supply import pegging_of


class Insights(Endpoint):
    noun = "run"
    tag = "Runs"

    def records(self) -> QuerySet[Run]:
        return self.plant.runs.all()

    @Contract("Compare runs", query=shapes.Compared, gives=shapes.ComparisonResource)
    def compare(self, request: Request, **path: Any) -> Response:
        """They may also be runs of the plant's what-if copies, or of its original."""
        found = comparable_runs(plant=self.plant, user=self.user).in_bulk(self.query.runs)
        if missing := [pk for pk in self.query.runs if pk not in found]:
            raise Invalid(f"This plant has no run {missing[0]}.", field="runs")
        comparison = compare_runs(runs=[found[pk] for pk in self.query.runs], user=self.user)
        return Response(
            {
                "runs": self.query.runs,
                "figures": [asdict(figure) for figure in comparison.figures],
                "moved_orders": [row_of(order, shapes.MovedOrderResource) for order in comparison.moved_orders],
                "input_differences": [asdict(difference) for difference in comparison.input_differences],
            }
        )

    @Contract("Read what a replan or a move changed", gives=shapes.RunChanges)
    def changes(self, request: Request, **path: Any) -> Response:
        run = self.record()
        if not (run.has_schedule and baseline_in_reach(run=run, user=self.user)):
            lack = "revises no schedule that is open to you" if run.has_schedule else "has no schedule"
            raise Conflict(f"{run} {lack}.")
        disturbed = RunData.objects.values_list("disturbed", flat=True).get(run=run)
        orders = [row_of(change, shapes.ChangedOrderResource) for change in order_changes(run=run)]
        return Response({"baseline": run.baseline_id, "disturbed": disturbed, "orders": orders})

    @Contract("Read what an order waits for", query=shapes.OneOrder, gives=shapes.OrderDelays)
    def delays(self, request: Request, **path: Any) -> Response:
        run, order = self._order_asked_for()
        account = account_of(run, order)
        delays = [delay._asdict() | {"subject": delay.subject or None} for delay in account.delays]
        reasons = [reason._asdict() | {"subject": reason.subject or None} for reason in account.reasons]
        return Response({"order": self.query.order, "delays": delays, "reasons": reasons})

    @Contract("Read what feeds an order", query=shapes.OneOrder, gives=shapes.Pegging)
    def pegging(self, request: Request, **path: Any) -> Response:
        """Each item goes first in, first out to the steps that take it."""
        run, order = self._order_asked_for()
        feeds = pegging_of(run=run, order=order.reference)
        return Response({"order": self.query.order, "finish": order.finish, "feeds": list(map(_feed, feeds))})

    def _order_asked_for(self) -> tuple[Run, RunOrder]:
        """By its reference on the run's day, or else by today's."""
        run = self.record()
        if not run.has_schedule:
            raise Conflict(f"{run} has no schedule: its state is {run.state}.")
        name = self.query.order
        if order := run.orders.filter(reference=name).first() or run.orders.filter(order__reference=name).first():
            return run, order
        raise Http404(f"{run} has no order “{name}”.")


def _feed(feed: dict[str, Any]) -> Row:
    return {name: feed[name] for name in shapes.Feed.model_fields} | {"feeds": list(map(_feed, feed["feeds"]))}


class Promises(Endpoint):
    noun = "promise"
    tag = "Schedule"

    def present(self, record: Promise) -> Row:
        return {
            "run": record.publication.run_id,
            "published_at": record.publication.published_at,
            "due": record.planned.due,
            "planned_start": record.planned.start,
            "planned_finish": record.planned.finish,
            "moved_seconds": record.moved_seconds,
        }

    @Contract("Read how an order's planned finish has moved", query=shapes.OneOrder, gives=shapes.OrderPromises)
    def read(self, request: Request, **path: Any) -> Response:
        history = promise_history(plant=self.plant, reference=self.query.order)
        return Response({"order": self.query.order, "promises": list(map(self.present, history))})


ROUTES = [path(f"{RUN}/pegging/", Insights.as_view({"get": "pegging"}))]
