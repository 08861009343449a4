"""Every page of the dashboard, one module for each area."""

from django.urls import include, path

app_name = "dashboard"

urlpatterns = [
    path("", include("dashboard.urls.accounts")),
    path("", include("dashboard.urls.plants")),
    path("", include("dashboard.urls.orders")),
    path("", include("dashboard.urls.master_data")),
    path("", include("dashboard.urls.files")),
    path("", include("dashboard.urls.runs")),
    path("", include("dashboard.urls.floor")),
    path("", include("dashboard.urls.integration")),
]
