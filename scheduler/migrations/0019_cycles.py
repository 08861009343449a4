"""An option may work in cycles. A step that nothing follows may no longer send pieces ahead, which never did anything."""

from typing import Any

from django.db import migrations, models

from scheduler.models.base import QuantityField


def stop_sending_to_nowhere(apps: Any, schema_editor: Any) -> None:
    steps = apps.get_model("scheduler", "Step").objects
    for step in steps.filter(send_ahead__isnull=False):
        later = steps.filter(route=step.route_id, number__gt=step.number).order_by("number")
        waits = list(later.values_list("after", flat=True))
        if waits[:1] != [None] and not any(step.number in (after or ()) for after in waits):
            steps.filter(pk=step.pk).update(send_ahead=None)


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0018_order_units")]

    operations = [
        migrations.AddField(
            model_name="stepoption",
            name="cycle_quantity",
            field=QuantityField(
                blank=True,
                decimal_places=6,
                help_text="The time per piece is for a cycle of so many.",
                max_digits=18,
                null=True,
            ),
        ),
        migrations.AddConstraint(
            model_name="stepoption",
            constraint=models.CheckConstraint(
                condition=models.Q(("cycle_quantity__gt", 0)), name="option_cycle_positive"
            ),
        ),
        migrations.RunPython(stop_sending_to_nowhere, migrations.RunPython.noop),
    ]
