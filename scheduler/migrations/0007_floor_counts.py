from django.db import migrations, models

import scheduler.models.base


class Migration(migrations.Migration):
    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("scheduler", "0006_import_answers"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="progress",
            name="progress_state_known",
        ),
        migrations.RemoveConstraint(
            model_name="token",
            name="token_role_known",
        ),
        migrations.RemoveConstraint(
            model_name="user",
            name="user_role_known",
        ),
        migrations.AddField(
            model_name="order",
            name="booked_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="order",
            name="booked_quantity",
            field=scheduler.models.base.QuantityField(
                decimal_places=6,
                default=0,
                help_text="The completed quantity as an ERP or planner last gave it.",
                max_digits=18,
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="opening_quantity",
            field=scheduler.models.base.QuantityField(
                decimal_places=6,
                default=0,
                help_text="Complete when the order was entered, and so in no lot.",
                max_digits=18,
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="shortfall",
            field=models.CharField(
                choices=[("make_up", "Make them again"), ("close_short", "Close the order short")],
                default="make_up",
                max_length=12,
            ),
        ),
        migrations.AddField(
            model_name="progress",
            name="booked_before",
            field=scheduler.models.base.QuantityField(
                decimal_places=6,
                default=0,
                help_text="Booked when the lot began, and known not to be its pieces.",
                max_digits=18,
            ),
        ),
        migrations.AddField(
            model_name="progress",
            name="booked_within",
            field=scheduler.models.base.QuantityField(
                decimal_places=6,
                default=0,
                help_text="Of those, how many made it begin smaller than it was cut.",
                max_digits=18,
            ),
        ),
        migrations.AddField(
            model_name="progress",
            name="counted_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="progress",
            name="end_inferred",
            field=models.BooleanField(default=False, help_text="Only a report on a later step says that it is done."),
        ),
        migrations.AddField(
            model_name="progress",
            name="good_counted",
            field=models.BooleanField(default=False, help_text="If not, all but the scrap is good once it is done."),
        ),
        migrations.AddField(
            model_name="progress",
            name="good_quantity",
            field=scheduler.models.base.QuantityField(
                decimal_places=6,
                default=0,
                help_text="So far. Once it is done, the pieces that went on.",
                max_digits=18,
            ),
        ),
        migrations.AddField(
            model_name="progress",
            name="history",
            field=models.JSONField(
                blank=True, default=list, help_text="What each undo goes back to, the next one last."
            ),
        ),
        migrations.AddField(
            model_name="progress",
            name="missing_quantity",
            field=scheduler.models.base.QuantityField(
                decimal_places=6,
                default=0,
                help_text="Counted neither as good nor as scrap when it was done.",
                max_digits=18,
            ),
        ),
        migrations.AddField(
            model_name="progress",
            name="pauses",
            field=models.JSONField(
                blank=True, default=list, help_text="From and to in Unix seconds; to is null if open."
            ),
        ),
        migrations.AddField(
            model_name="progress",
            name="scrap_quantity",
            field=scheduler.models.base.QuantityField(decimal_places=6, default=0, max_digits=18),
        ),
        migrations.AlterField(
            model_name="order",
            name="completed_quantity",
            field=scheduler.models.base.QuantityField(
                decimal_places=6, default=0, help_text="Booked or reported, and no piece counted twice.", max_digits=18
            ),
        ),
        migrations.AlterField(
            model_name="progress",
            name="quantity",
            field=scheduler.models.base.QuantityField(
                decimal_places=6, help_text="The pieces with which this lot began.", max_digits=18
            ),
        ),
        migrations.AlterField(
            model_name="progress",
            name="state",
            field=models.CharField(
                choices=[("waiting", "Waiting"), ("started", "Started"), ("paused", "Paused"), ("done", "Done")],
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="token",
            name="role",
            field=models.CharField(
                choices=[("viewer", "Viewer"), ("operator", "Operator"), ("planner", "Planner"), ("admin", "Admin")],
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="user",
            name="role",
            field=models.CharField(
                choices=[("viewer", "Viewer"), ("operator", "Operator"), ("planner", "Planner"), ("admin", "Admin")],
                default="viewer",
                max_length=10,
            ),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.CheckConstraint(
                condition=models.Q(("shortfall__in", ["make_up", "close_short"])), name="order_shortfall_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="progress",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["waiting", "started", "paused", "done"])), name="progress_state_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="progress",
            constraint=models.CheckConstraint(
                condition=models.Q(("good_quantity__gte", 0), ("missing_quantity__gte", 0), ("scrap_quantity__gte", 0)),
                name="progress_counts_not_negative",
            ),
        ),
        migrations.AddConstraint(
            model_name="token",
            constraint=models.CheckConstraint(
                condition=models.Q(("role__in", ["viewer", "operator", "planner", "admin"])), name="token_role_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.CheckConstraint(
                condition=models.Q(("role__in", ["viewer", "operator", "planner", "admin"])), name="user_role_known"
            ),
        ),
    ]
