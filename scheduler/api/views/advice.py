"""Asking what would help, and applying an answer."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path, reverse
from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.contract import Contract
from scheduler.api.resources import advice as shapes
from scheduler.api.routing import PLANT
from scheduler.api.views.base import Endpoint
from scheduler.errors import Conflict, Invalid
from scheduler.models import Advice
from scheduler.services.fields import Row, row_of
from scheduler.services.runs.advice import advice_in_reach, apply_advice, request_advice, why_outdated


class Advising(Endpoint):
    noun = "advice"
    tag = "Runs"
    resource = shapes.AdviceResource

    def records(self) -> QuerySet[Advice]:
        return advice_in_reach(plant=self.plant, user=self.user)

    def present(self, record: Advice) -> Row:
        options = [
            row_of(option, shapes.AdviceOptionResource, run=option.applied_run_id)
            for option in record.options.defer("plan")
        ]
        return row_of(
            record, self.resource, run=record.run_id, options=options, stale_reason=why_outdated(advice=record)
        )

    @Contract("Ask what would help", status=202)
    def create(self, request: Request, **path: Any) -> Response:
        """Tries overtime, one more unit, a second skill and earlier deliveries. Read it until its `state` is final."""
        advice = request_advice(plant=self.plant, user=self.user)
        return self.answer(advice, reverse("api:advice", args=[self.plant.code, advice.pk]))

    @Contract("Read advice")
    def read(self, request: Request, **path: Any) -> Response:
        return self.answer(self.record())

    @Contract("Apply an option", takes=shapes.AdviceChoice)
    def apply(self, request: Request, **path: Any) -> Response:
        """Changes the plant, and queues the option's `run`: the draft that achieves the saving."""
        advice = self.record()
        options = advice.options.defer("plan")
        if chosen := self.arguments().get("option"):
            if (option := options.filter(pk=chosen).first()) is None:
                raise Invalid(f"{advice} has no option {chosen}.", field="option")
        elif (option := options.first()) is None:
            raise Conflict(f"{advice} has no option to apply.")
        apply_advice(option=option, user=self.user)
        return self.answer(advice)


ROUTES = [
    path(f"{PLANT}/advice/", Advising.as_view({"post": "create"})),
    path(f"{PLANT}/advice/<id:id>/", Advising.as_view({"get": "read"}), name="advice"),
    path(f"{PLANT}/advice/<id:id>/apply/", Advising.as_view({"post": "apply"})),
]
