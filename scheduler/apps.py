from django.apps import AppConfig
from django.db.backends.signals import connection_created

from scheduler.runtime.timestamps import use_compiled_loader


class SchedulerConfig(AppConfig):
    name = "scheduler"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        connection_created.connect(use_compiled_loader)
