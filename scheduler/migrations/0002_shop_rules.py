import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models

import scheduler.models.base


class Migration(migrations.Migration):
    dependencies = [
        ("scheduler", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Material",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("step_number", models.PositiveIntegerField()),
                (
                    "route",
                    models.PositiveIntegerField(
                        blank=True, help_text="Every route with that step, if empty.", null=True
                    ),
                ),
                ("at", models.DateTimeField()),
                ("name", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Overtime",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField()),
                ("start", models.TimeField()),
                ("end", models.TimeField()),
                (
                    "replaces_shifts",
                    models.BooleanField(default=False, help_text="The usual shifts of that day are not worked."),
                ),
                ("reason", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "verbose_name_plural": "overtime",
                "ordering": ["day", "start", "end", "id"],
            },
        ),
        migrations.RemoveConstraint(
            model_name="jobtype",
            name="job_type_lot_size_positive",
        ),
        migrations.RemoveConstraint(
            model_name="order",
            name="order_quantity_positive",
        ),
        migrations.RemoveConstraint(
            model_name="order",
            name="order_lot_size_positive",
        ),
        migrations.RemoveConstraint(
            model_name="progress",
            name="progress_lot_not_empty",
        ),
        migrations.RemoveConstraint(
            model_name="progress",
            name="progress_one_step_at_a_time",
        ),
        migrations.AddField(
            model_name="jobtype",
            name="unit",
            field=models.CharField(blank=True, help_text="Of its quantities; pieces if empty.", max_length=20),
        ),
        migrations.AddField(
            model_name="machine",
            name="batch_size",
            field=scheduler.models.base.QuantityField(
                blank=True,
                decimal_places=6,
                help_text="It treats lots of one family together, up to this.",
                max_digits=18,
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="machine",
            name="subcontractor",
            field=models.BooleanField(default=False, help_text="It takes any number of lots at once."),
        ),
        migrations.AddField(
            model_name="order",
            name="early_weight",
            field=scheduler.models.base.ExactField(
                decimal_places=24,
                default=0,
                help_text="What finishing before the due date costs, beside `weight`.",
                max_digits=40,
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="family",
            field=models.CharField(blank=True, help_text="The job type's if empty.", max_length=200),
        ),
        migrations.AddField(
            model_name="order",
            name="unit",
            field=models.CharField(blank=True, help_text="The job type's if empty.", max_length=20),
        ),
        migrations.AddField(
            model_name="plant",
            name="setup_weight",
            field=scheduler.models.base.ExactField(
                decimal_places=24,
                default=1,
                help_text="Where lateness ties, what changeover time counts against the end.",
                max_digits=40,
            ),
        ),
        migrations.AddField(
            model_name="progress",
            name="start_by",
            field=models.DateTimeField(blank=True, help_text="What is left of a longest wait.", null=True),
        ),
        migrations.AddField(
            model_name="route",
            name="lot",
            field=models.PositiveIntegerField(
                blank=True, help_text="This lot of the order takes it, and no other.", null=True
            ),
        ),
        migrations.AddField(
            model_name="route",
            name="order",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="routes",
                to="scheduler.order",
            ),
        ),
        migrations.AddField(
            model_name="runmachine",
            name="subcontractor",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="runoperation",
            name="quantity_unit",
            field=models.CharField(blank=True, help_text="Empty for pieces.", max_length=20),
        ),
        migrations.AddField(
            model_name="runorder",
            name="quantity_unit",
            field=models.CharField(blank=True, help_text="Empty for pieces.", max_length=20),
        ),
        migrations.AddField(
            model_name="step",
            name="after",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.PositiveIntegerField(),
                blank=True,
                help_text="The numbers of the earlier steps that it waits for. Null: the step before.",
                null=True,
                size=None,
            ),
        ),
        migrations.AddField(
            model_name="step",
            name="max_wait_seconds",
            field=scheduler.models.base.ExactField(
                blank=True,
                decimal_places=24,
                help_text="The next step starts within this time.",
                max_digits=40,
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="step",
            name="quantity",
            field=scheduler.models.base.QuantityField(
                blank=True,
                decimal_places=6,
                help_text="It treats only this much of a lot, as rework does.",
                max_digits=18,
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="stepneed",
            name="during",
            field=models.CharField(
                choices=[("step", "the whole step"), ("setup", "the setup only")], default="step", max_length=5
            ),
        ),
        migrations.AddField(
            model_name="stepneed",
            name="share",
            field=scheduler.models.base.ExactField(
                decimal_places=24,
                default=1,
                help_text="Units held: 2 for two fitters, 0.25 for one who tends four machines.",
                max_digits=40,
            ),
        ),
        migrations.AddField(
            model_name="stepoption",
            name="working_days",
            field=scheduler.models.base.ExactField(
                decimal_places=24,
                default=0,
                help_text="Of the machine's calendar, as a subcontractor quotes them.",
                max_digits=40,
            ),
        ),
        migrations.AlterField(
            model_name="jobtype",
            name="lot_size",
            field=scheduler.models.base.QuantityField(
                blank=True, decimal_places=6, help_text="For orders that give none.", max_digits=18, null=True
            ),
        ),
        migrations.AlterField(
            model_name="order",
            name="completed_quantity",
            field=scheduler.models.base.QuantityField(decimal_places=6, default=0, max_digits=18),
        ),
        migrations.AlterField(
            model_name="order",
            name="job_type",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="orders",
                to="scheduler.jobtype",
            ),
        ),
        migrations.AlterField(
            model_name="order",
            name="lot_size",
            field=scheduler.models.base.QuantityField(
                blank=True, decimal_places=6, help_text="The job type's if empty.", max_digits=18, null=True
            ),
        ),
        migrations.AlterField(
            model_name="order",
            name="quantity",
            field=scheduler.models.base.QuantityField(decimal_places=6, max_digits=18),
        ),
        migrations.AlterField(
            model_name="progress",
            name="lot_size",
            field=scheduler.models.base.QuantityField(
                decimal_places=6, help_text="How the order was cut into lots when work on it began.", max_digits=18
            ),
        ),
        migrations.AlterField(
            model_name="progress",
            name="quantity",
            field=scheduler.models.base.QuantityField(decimal_places=6, help_text="Pieces in this lot.", max_digits=18),
        ),
        migrations.AlterField(
            model_name="route",
            name="job_type",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="routes",
                to="scheduler.jobtype",
            ),
        ),
        migrations.AlterField(
            model_name="runoperation",
            name="quantity",
            field=scheduler.models.base.QuantityField(decimal_places=6, max_digits=18),
        ),
        migrations.AlterField(
            model_name="runorder",
            name="quantity",
            field=scheduler.models.base.QuantityField(decimal_places=6, max_digits=18),
        ),
        migrations.AddConstraint(
            model_name="jobtype",
            constraint=models.CheckConstraint(
                condition=models.Q(("lot_size__gt", 0)), name="job_type_lot_size_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="machine",
            constraint=models.CheckConstraint(
                condition=models.Q(("batch_size__gt", 0)), name="machine_batch_size_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="machine",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("batch_size__isnull", True), ("blocking", False), _connector="OR")),
                name="machine_batches_or_blocks",
            ),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.CheckConstraint(condition=models.Q(("quantity__gt", 0)), name="order_quantity_positive"),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.CheckConstraint(
                condition=models.Q(("completed_quantity__gte", 0)), name="order_completed_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.CheckConstraint(condition=models.Q(("lot_size__gt", 0)), name="order_lot_size_positive"),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.CheckConstraint(
                condition=models.Q(("early_weight__gte", 0)), name="order_early_weight_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="plant",
            constraint=models.CheckConstraint(
                condition=models.Q(("setup_weight__gte", 0)), name="plant_setup_weight_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="progress",
            constraint=models.CheckConstraint(
                condition=models.Q(("lot_size__gt", 0), ("quantity__gt", 0)), name="progress_lot_not_empty"
            ),
        ),
        migrations.AddConstraint(
            model_name="route",
            constraint=models.UniqueConstraint(fields=("order", "position"), name="own_route_position_unique"),
        ),
        migrations.AddConstraint(
            model_name="route",
            constraint=models.UniqueConstraint(fields=("order", "lot"), name="own_route_lot_unique"),
        ),
        migrations.AddConstraint(
            model_name="route",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("job_type__isnull", True), ("order__isnull", True), _connector="XOR")),
                name="route_has_one_owner",
            ),
        ),
        migrations.AddConstraint(
            model_name="route",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("lot__isnull", True), ("order__isnull", False), _connector="OR")),
                name="route_lot_of_an_order",
            ),
        ),
        migrations.AddConstraint(
            model_name="step",
            constraint=models.CheckConstraint(
                condition=models.Q(("max_wait_seconds__gte", models.F("wait_seconds"))), name="step_waits_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="step",
            constraint=models.CheckConstraint(condition=models.Q(("quantity__gt", 0)), name="step_quantity_positive"),
        ),
        migrations.AddConstraint(
            model_name="stepneed",
            constraint=models.CheckConstraint(condition=models.Q(("share__gt", 0)), name="need_share_positive"),
        ),
        migrations.AddConstraint(
            model_name="stepneed",
            constraint=models.CheckConstraint(
                condition=models.Q(("during__in", ["step", "setup"])), name="need_during_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="stepoption",
            constraint=models.CheckConstraint(
                condition=models.Q(("working_days__gte", 0)), name="option_days_not_negative"
            ),
        ),
        migrations.AddField(
            model_name="material",
            name="order",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="materials", to="scheduler.order"
            ),
        ),
        migrations.AddField(
            model_name="overtime",
            name="calendar",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="overtime",
                to="scheduler.calendar",
            ),
        ),
        migrations.AddField(
            model_name="overtime",
            name="machine",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="overtime",
                to="scheduler.machine",
            ),
        ),
        migrations.AddConstraint(
            model_name="overtime",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("machine__isnull", True), ("calendar__isnull", True), _connector="XOR")),
                name="overtime_has_one_owner",
            ),
        ),
    ]
