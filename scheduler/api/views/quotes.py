"""Quoting a date for an order that is not yet placed."""

from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.contract import Contract
from scheduler.api.resources import quotes as shapes
from scheduler.api.views.base import Endpoint
from scheduler.models import Quote
from scheduler.services.fields import Row, row_of
from scheduler.services.runs import quotes


class Quotes(Endpoint):
    noun = "quote"
    tag = "Runs"
    resource = shapes.QuoteResource

    def records(self) -> QuerySet[Quote]:
        return quotes.quotes_in_reach(plant=self.plant, user=self.user).select_related("order")

    def present(self, record: Quote) -> Row:
        reason = quotes.why_stale(quote=record)
        return row_of(
            record,
            self.resource,
            stale=bool(reason),
            stale_reason=reason,
            job_type=record.job_type_code,
            run=record.run_id,
            wanted=_wanted(record) if record.wanted_finish else None,
            slips=[row_of(slip, shapes.SlipResource) for slip in record.slips],
            order=record.order.reference if record.order else None,
            draft=record.draft_id,
        )

    @Contract("Ask when an order could be finished", takes=quotes.QuoteRequest, status=202)
    def create(self, request: Request, **path: Any) -> Response:
        """No order is stored. Read the quote until its `state` is final."""
        quote = quotes.request_quote(plant=self.plant, user=self.user, **self.arguments())
        return self.answer(quote, reverse("api:quote", args=[self.plant.code, quote.pk]))

    @Contract("Read one quote")
    def read(self, request: Request, **path: Any) -> Response:
        return self.answer(self.record())

    @Contract("Turn a quote into an order", takes=quotes.Acceptance, gives=shapes.AcceptedQuote)
    def accept(self, request: Request, **path: Any) -> Response:
        """The order is due when asked, or else at the option's likely finish. Replans defend the date that is promised.

        It is a 409 once another schedule has been published or another quote accepted, or after a day.
        """
        quotes.accept_quote(quote=self.record(), user=self.user, **self.arguments())
        quote = self.record()
        return Response(self.present(quote) | {"run": quote.draft_id})


def _wanted(quote: Quote) -> Row:
    slips = list(quote.wanted_slips)
    return {
        "met": quote.meets_due,
        "finish": quote.wanted_finish,
        "on_time_chance": quote.wanted_chance,
        "likely_finish": quote.wanted_likely_finish,
        "slips": [row_of(slip, shapes.SlipResource) for slip in slips],
        "become_late": [slip.order for slip in slips if slip.becomes_late],
    }
