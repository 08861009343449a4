"""The routes under /api/v1/."""

from django.urls import URLPattern, path, re_path

from scheduler.api.renderers import CSVRenderer
from scheduler.api.routing import COLLECTION, EDITABLE, LIST, PLANT, REMOVABLE, RUN
from scheduler.api.views import (
    advice,
    dated_parts,
    files,
    floor,
    insights,
    performance,
    plants,
    quotes,
    records,
    reference,
    runs,
    schedules,
    webhooks,
)

WEBHOOK = "webhooks/<id:id>"


def _planned(folder: str, view: type[schedules.OfRun], name: str | None = None) -> list[URLPattern]:
    return [
        path(f"{folder}/", view.as_view(LIST), name=name),
        path(f"{folder}/csv/", view.as_view({"get": "as_csv"}, renderer_classes=[CSVRenderer])),
    ]


app_name = "api"
urlpatterns = [
    path("plants/", plants.Plants.as_view(COLLECTION), name="plants"),
    path(f"{PLANT}/", plants.Plants.as_view(EDITABLE), name="plant"),
    path(f"{PLANT}/copy/", plants.Plants.as_view({"post": "copy"})),
    path(f"{PLANT}/changes/", plants.Changes.as_view(LIST)),
    *records.ROUTES,
    path(f"{PLANT}/downtime/", plants.Stops.as_view(COLLECTION)),
    path(f"{PLANT}/downtime/<id:id>/", plants.Stops.as_view(REMOVABLE), name="stop"),
    path(f"{PLANT}/downtime/<id:id>/end/", plants.Stops.as_view({"post": "end"})),
    path(f"{PLANT}/overtime/", dated_parts.OvertimePeriods.as_view(COLLECTION)),
    path(f"{PLANT}/overtime/<id:id>/", dated_parts.OvertimePeriods.as_view(REMOVABLE), name="overtime"),
    path(f"{PLANT}/imports/", files.Imports.as_view({"post": "create"})),
    path(f"{PLANT}/exports/<slug:kind>/", files.Exports.as_view({"get": "master_data"})),
    path(f"{RUN}/export/", files.Exports.as_view({"get": "schedule"})),
    path(f"{PLANT}/runs/", runs.Runs.as_view(COLLECTION)),
    path(f"{PLANT}/runs/compare/", insights.Insights.as_view({"get": "compare"})),
    path(f"{RUN}/", runs.Runs.as_view({"get": "read", "patch": "change", "delete": "destroy"}), name="run"),
    path(f"{RUN}/cancel/", runs.Runs.as_view({"post": "cancel"})),
    path(f"{RUN}/publish/", runs.Runs.as_view({"post": "publish"})),
    path(f"{RUN}/again/", runs.Runs.as_view({"post": "solve_again"})),
    path(f"{RUN}/moves/", runs.Runs.as_view({"post": "move"})),
    path(f"{RUN}/changes/", insights.Insights.as_view({"get": "changes"})),
    path(f"{RUN}/problem/", runs.Runs.as_view({"get": "problem"})),
    path(f"{RUN}/result/", runs.Runs.as_view({"get": "result"})),
    *_planned(f"{RUN}/operations", schedules.RunOperations),
    *_planned(f"{RUN}/orders", schedules.RunOrders),
    *_planned(f"{RUN}/machines", schedules.RunMachines),
    path(f"{RUN}/delays/", insights.Insights.as_view({"get": "delays"})),
    path(f"{PLANT}/quotes/", quotes.Quotes.as_view({"post": "create"})),
    path(f"{PLANT}/quotes/<id:id>/", quotes.Quotes.as_view({"get": "read"}), name="quote"),
    path(f"{PLANT}/quotes/<id:id>/order/", quotes.Quotes.as_view({"post": "accept"})),
    *schedules.ROUTES,
    *insights.ROUTES,
    *advice.ROUTES,
    *performance.ROUTES,
    *floor.ROUTES,
    path("solvers/", runs.Solvers.as_view(LIST)),
    *_planned(f"{PLANT}/schedule", schedules.Schedule, name="schedule"),
    *_planned(f"{PLANT}/schedule/orders", schedules.ScheduleOrders),
    path(f"{PLANT}/publications/", schedules.Publications.as_view(LIST)),
    path(f"{PLANT}/promises/", insights.Promises.as_view({"get": "read"})),
    path("webhooks/", webhooks.Webhooks.as_view(COLLECTION)),
    path(f"{WEBHOOK}/", webhooks.Webhooks.as_view(EDITABLE), name="webhook"),
    path(f"{WEBHOOK}/messages/", webhooks.Deliveries.as_view(LIST)),
    path(f"{WEBHOOK}/messages/<uuid:message>/resend/", webhooks.Deliveries.as_view({"post": "resend"})),
    path("schema/", reference.OpenApi.as_view(), name="schema"),
    path("docs/", reference.Browser.as_view(), name="docs"),
    re_path("", reference.NoRoute.as_view()),
]
