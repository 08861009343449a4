import django.db.models.deletion
from django.db import migrations, models

import scheduler.models.base


class Migration(migrations.Migration):
    dependencies = [
        ("scheduler", "0019_cycles"),
    ]

    operations = [
        migrations.AddField(
            model_name="order",
            name="booked_by_hand",
            field=scheduler.models.base.QuantityField(
                decimal_places=6,
                default=0,
                help_text="Of that, what came with no count and so moves the stock.",
                max_digits=18,
            ),
        ),
        migrations.AddField(
            model_name="progress",
            name="pin",
            field=models.JSONField(
                blank=True, help_text="The route, unit and start of the pin that it ended.", null=True
            ),
        ),
        migrations.AddField(
            model_name="progress",
            name="pinned_machine",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="scheduler.machine",
            ),
        ),
        migrations.AlterField(
            model_name="stockmove",
            name="lot",
            field=models.PositiveIntegerField(
                blank=True, help_text="Empty for pieces that a planner has booked.", null=True
            ),
        ),
    ]
