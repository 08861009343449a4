from django.urls import path

from dashboard.views.plants import home
from dashboard.views.runs import (
    advice,
    chart,
    compare,
    moves,
    net,
    operation_lists,
    performance,
    quotes,
    run,
    run_history,
    scheduling,
    status,
)

RUNS = "plants/<slug:code>/runs"
RUN = f"{RUNS}/<int:pk>"

urlpatterns = [
    path("plants/<slug:code>/", home.home, name="home"),
    path("plants/<slug:code>/quotes/", quotes.quotes, name="quotes"),
    path("plants/<slug:code>/quotes/<int:pk>/", quotes.quote, name="quote"),
    path("plants/<slug:code>/quotes/<int:pk>/again/", quotes.again, name="quote-again"),
    path("plants/<slug:code>/orders/<int:pk>/parts/", status.parts, name="order-parts"),
    path("plants/<slug:code>/advice/", advice.advice, name="advice"),
    path("plants/<slug:code>/advice/options/<int:pk>/apply/", advice.apply, name="advice-apply"),
    path("plants/<slug:code>/performance/", performance.performance, name="performance"),
    path(f"{RUNS}/delete/", scheduling.delete, name="runs-delete"),
    path(f"{RUNS}/", run_history.runs, name="runs"),
    path(f"{RUNS}/published/", run_history.published, name="published"),
    path(f"{RUNS}/promises/", run_history.promises, name="promises"),
    path(f"{RUNS}/compare/", compare.compare, name="compare"),
    path(f"{RUNS}/new/", scheduling.schedule, name="schedule"),
    path(f"{RUN}/", chart.chart, name="run"),
    path(f"{RUN}/gantt/", chart.gantt, name="run-gantt"),
    path(f"{RUN}/order/", chart.order_panel, name="run-order"),
    path(f"{RUN}/move/", moves.move, name="run-move"),
    path(f"{RUN}/state/", moves.state, name="run-state"),
    path(f"{RUN}/orders/", run.orders, name="run-orders"),
    path(f"{RUN}/proposals/", run.proposals, name="run-proposals"),
    path(f"{RUN}/late/", run.late, name="run-late"),
    path(f"{RUN}/late/<int:row>/", run.time_account, name="run-account"),
    path(f"{RUN}/operations/", operation_lists.operations, name="run-operations"),
    path(f"{RUN}/machines/", run.machines, name="run-machines"),
    path(f"{RUN}/dispatch/", operation_lists.dispatch_lists, name="run-dispatch"),
    path(f"{RUN}/details/", run.details, name="run-details"),
    path(f"{RUN}/net/", net.net, name="run-net"),
    path(f"{RUN}/net/analysis/", net.analysis, name="run-analysis"),
    path(f"{RUN}/progress/", scheduling.progress, name="run-progress"),
    path(f"{RUN}/stop/", scheduling.stop, name="run-stop"),
    path(f"{RUN}/publish/", scheduling.publish, name="run-publish"),
    path(f"{RUN}/gain/", scheduling.take_gain, name="run-gain"),
    path(f"{RUN}/again/", scheduling.again, name="run-again"),
]
