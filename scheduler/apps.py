from django.apps import AppConfig
from django.db.backends.signals import connection_created

from scheduler.runtime.timestamps import use_compiled_loader


class SchedulerConfig(AppConfig):
    name = "scheduler"

    def ready(self) -> None:
        connection_created.connect(use_compiled_loader)
