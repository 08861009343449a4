import django.db.models.deletion
from django.db import migrations, models

import scheduler.models.base


class Migration(migrations.Migration):
    dependencies = [
        ("scheduler", "0016_run_documents"),
    ]

    operations = [
        migrations.CreateModel(
            name="StockMove",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("lot", models.PositiveIntegerField()),
                ("step_key", models.PositiveIntegerField(blank=True, null=True)),
                ("at", models.DateTimeField()),
                (
                    "quantity",
                    scheduler.models.base.ExactField(
                        decimal_places=24, help_text="Negative for a take.", max_digits=40
                    ),
                ),
                ("per_piece", scheduler.models.base.ExactField(decimal_places=24, default=0, max_digits=40)),
                ("per_lot", scheduler.models.base.ExactField(decimal_places=24, default=0, max_digits=40)),
            ],
            options={
                "ordering": ["at", "id"],
            },
        ),
        migrations.RemoveConstraint(
            model_name="pin",
            name="pin_operation_unique",
        ),
        migrations.RemoveConstraint(
            model_name="progress",
            name="progress_operation_unique",
        ),
        migrations.AddField(
            model_name="pin",
            name="step_key",
            field=models.PositiveIntegerField(default=0),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="progress",
            name="allowance",
            field=scheduler.models.base.QuantityField(
                decimal_places=6,
                default=0,
                help_text="How many of its pieces were added for planned scrap.",
                max_digits=18,
            ),
        ),
        migrations.AddField(
            model_name="progress",
            name="is_timed",
            field=models.BooleanField(default=True, help_text="False once it has changed its machine or been divided."),
        ),
        migrations.AddField(
            model_name="progress",
            name="overrun",
            field=scheduler.models.base.QuantityField(
                decimal_places=6,
                default=0,
                help_text="The pieces that a count found beyond those with which it began.",
                max_digits=18,
            ),
        ),
        migrations.AddField(
            model_name="progress",
            name="step_key",
            field=models.PositiveIntegerField(default=0),
            preserve_default=False,
        ),
        migrations.AlterField(
            model_name="pin",
            name="step_number",
            field=models.PositiveIntegerField(help_text="A label. It follows the step when that is renumbered."),
        ),
        migrations.AlterField(
            model_name="progress",
            name="booked_within",
            field=scheduler.models.base.QuantityField(
                decimal_places=6,
                default=0,
                help_text="Booked pieces that were left out of the lot when it began.",
                max_digits=18,
            ),
        ),
        migrations.AlterField(
            model_name="progress",
            name="step_number",
            field=models.PositiveIntegerField(help_text="A label. It follows the step when that is renumbered."),
        ),
        # Each stored step has its number as its key.
        migrations.RunSQL(
            [
                "UPDATE scheduler_pin SET step_key = step_number",
                "UPDATE scheduler_progress SET step_key = step_number",
                "SET CONSTRAINTS ALL IMMEDIATE",
            ],
            migrations.RunSQL.noop,
        ),
        migrations.AddConstraint(
            model_name="pin",
            constraint=models.UniqueConstraint(fields=("order", "lot", "step_key"), name="pin_operation_unique"),
        ),
        migrations.AddConstraint(
            model_name="progress",
            constraint=models.UniqueConstraint(fields=("order", "lot", "step_key"), name="progress_operation_unique"),
        ),
        migrations.AddField(
            model_name="stockmove",
            name="item",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="moves", to="scheduler.item"
            ),
        ),
        migrations.AddField(
            model_name="stockmove",
            name="order",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="stock_moves",
                to="scheduler.order",
            ),
        ),
        migrations.AddIndex(
            model_name="stockmove",
            index=models.Index(fields=["item", "at"], name="stock_move_by_item"),
        ),
    ]
