from django.apps import AppConfig


class DashboardConfig(AppConfig):
    """The planner's pages."""

    name = "dashboard"
