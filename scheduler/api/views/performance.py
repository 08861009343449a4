"""How the plant has kept its dates."""

from typing import Any

from django.urls import path
from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.contract import Contract
from scheduler.api.resources import performance as shapes
from scheduler.api.routing import PLANT
from scheduler.api.views.base import Endpoint
from scheduler.services.runs.performance import weekly_performance


class Performance(Endpoint):
    noun = "week"
    tag = "Schedule"
    resource = shapes.WeekResource

    @Contract("Read how dates were kept, by week", query=shapes.Weeks, gives=shapes.Performance)
    def read(self, request: Request, **path: Any) -> Response:
        weeks = weekly_performance(plant=self.plant, weeks=self.query.weeks)
        return Response({"next": None, "previous": None, "results": list(map(self.present, weeks))})


ROUTES = [path(f"{PLANT}/performance/", Performance.as_view({"get": "read"}))]
