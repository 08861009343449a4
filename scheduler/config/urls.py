from django.urls import include, path

from scheduler.monitoring.health import health, server_error
from scheduler.monitoring.metrics import MetricsView

urlpatterns = [
    path("healthz", health, name="health"),
    path("metrics", MetricsView.as_view(), name="metrics"),
    path("api/v1/", include("scheduler.api.urls")),
    path("", include("dashboard.urls")),
]

handler500 = server_error
