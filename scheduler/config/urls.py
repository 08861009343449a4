from django.urls import include, path

from scheduler.config import errors
from scheduler.monitoring.health import health
from scheduler.monitoring.metrics import MetricsView

urlpatterns = [
    path("healthz", health, name="health"),
    path("metrics", MetricsView.as_view(), name="metrics"),
    path("api/v1/", include("scheduler.api.urls")),
    path("", include("dashboard.urls")),
]

handler400 = errors.bad_request
handler404 = errors.not_found
handler500 = errors.server_error
