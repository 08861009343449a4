"""A run's machines keep their closed times, stops and weeks packed. What follows from their rows is no longer stored."""

from typing import Any

from django.db import migrations, models

from scheduler.models.packed import PackedField, PackedSpansField

FIELDS = {
    "closed_times": PackedSpansField(default=list, help_text="As far ahead as the run knew its calendar."),
    "stops": PackedSpansField(default=list, help_text="The breakdowns and other stops that the run knew."),
    "weeks": PackedField(default=list, help_text="Its load by week. `services.runs.loads` reads it."),
}


def pack_rows(apps: Any, schema_editor: Any) -> None:
    rows = apps.get_model("scheduler", "RunMachine").objects
    for pk, *values in rows.values_list("pk", *(f"old_{name}" for name in FIELDS)).iterator():
        rows.filter(pk=pk).update(**dict(zip(FIELDS, values, strict=True)))
    schema_editor.execute("SET CONSTRAINTS ALL IMMEDIATE")  # A table with checks pending cannot be altered.


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0020_pins_and_bookings_kept")]

    operations = [
        *(migrations.RenameField("runmachine", name, f"old_{name}") for name in FIELDS),
        *(migrations.AddField("runmachine", name, field) for name, field in FIELDS.items()),
        migrations.RunPython(pack_rows),
        *(migrations.RemoveField("runmachine", f"old_{name}") for name in FIELDS),
        migrations.RemoveField("rundata", "skill_weeks"),
        migrations.RemoveField("rundata", "awaits_replay"),
        migrations.AddField(
            "runoperation",
            "turn_lag_seconds",
            models.PositiveBigIntegerField(blank=True, help_text="Its `turn_lag`, for a replan.", null=True),
        ),
        migrations.AlterField(
            "run",
            "unpacked_at",
            models.DateTimeField(blank=True, help_text="When its operations' rows were last needed.", null=True),
        ),
    ]
