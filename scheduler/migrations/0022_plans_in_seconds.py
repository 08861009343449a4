"""The schedules that quotes and advice keep have their times in Unix seconds, and no longer as text."""

from datetime import datetime
from typing import Any

from django.db import migrations

TIMES = slice(6, 9)  # A row's start, end and leave.


def in_seconds(*schedules: list[list[Any]]) -> None:
    for schedule in schedules:
        for row in schedule:
            row[TIMES] = [int(datetime.fromisoformat(text).timestamp()) for text in row[TIMES]]


def convert_plans(apps: Any, schema_editor: Any) -> None:
    for quote in apps.get_model("scheduler", "Quote").objects.filter(plans__isnull=False).iterator(chunk_size=1):
        in_seconds(*quote.plans["schedules"])
        quote.save(update_fields=["plans"])
    for option in apps.get_model("scheduler", "AdviceOption").objects.iterator(chunk_size=1):
        in_seconds(option.plan["schedule"])
        option.save(update_fields=["plan"])


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0021_small_machine_rows")]

    operations = [migrations.RunPython(convert_plans)]
