"""Step keys, families, stock, people, rotas and promises. The next migration fills in the families."""

from decimal import Decimal

import django.contrib.postgres.fields
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import scheduler.models.base


class Migration(migrations.Migration):
    dependencies = [
        ("scheduler", "0009_quote_unit"),
    ]

    operations = [
        migrations.CreateModel(
            name="Absence",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField(blank=True, help_text="Empty while nobody knows.", null=True)),
                ("reason", models.CharField(blank=True, max_length=200)),
                (
                    "came_in_list",
                    models.BooleanField(default=False, help_text="With its owner's row, and not entered by itself."),
                ),
            ],
            options={
                "ordering": ["start", "end", "id"],
            },
        ),
        migrations.CreateModel(
            name="ChangeoverTable",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "families",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(),
                        help_text="The ids of the families that it names.",
                        size=None,
                    ),
                ),
                (
                    "durations",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=scheduler.models.base.ExactField(decimal_places=24, max_digits=40),
                        help_text="Each distinct time, in seconds.",
                        size=None,
                    ),
                ),
                ("packed", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Component",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("per_piece", scheduler.models.base.ExactField(decimal_places=24, default=0, max_digits=40)),
                ("per_lot", scheduler.models.base.ExactField(decimal_places=24, default=0, max_digits=40)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Family",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("name", models.CharField(max_length=200)),
            ],
            options={
                "verbose_name_plural": "families",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Item",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("erp_id", models.CharField(blank=True, max_length=200)),
                ("code", models.CharField(max_length=200)),
                ("name", models.CharField(blank=True, max_length=200)),
                ("unit", models.CharField(blank=True, help_text="Of its quantities; pieces if empty.", max_length=20)),
                (
                    "stock",
                    scheduler.models.base.QuantityField(
                        decimal_places=6,
                        default=0,
                        help_text="Now: the last count, with what came and went since.",
                        max_digits=18,
                    ),
                ),
                (
                    "stock_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, help_text="The last count, or the last movement after it."
                    ),
                ),
                ("counted_stock", scheduler.models.base.QuantityField(decimal_places=6, default=0, max_digits=18)),
                ("counted_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "lead_time_days",
                    models.PositiveIntegerField(blank=True, help_text="Empty if it cannot be bought.", null=True),
                ),
                (
                    "order_multiple",
                    scheduler.models.base.QuantityField(
                        blank=True,
                        decimal_places=6,
                        help_text="It is made or bought in multiples of this.",
                        max_digits=18,
                        null=True,
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="ItemDelivery",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("erp_id", models.CharField(blank=True, max_length=200)),
                ("reference", models.CharField(max_length=200)),
                ("quantity", scheduler.models.base.QuantityField(decimal_places=6, max_digits=18)),
                ("at", models.DateTimeField()),
                ("received", models.BooleanField(default=False)),
                ("received_at", models.DateTimeField(blank=True, help_text="When it went into stock.", null=True)),
            ],
            options={
                "verbose_name": "delivery",
                "verbose_name_plural": "deliveries",
                "ordering": ["at", "id"],
            },
        ),
        migrations.CreateModel(
            name="PartOf",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Person",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("code", models.CharField(max_length=200)),
                ("name", models.CharField(blank=True, max_length=200)),
            ],
            options={
                "verbose_name_plural": "people",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="PersonSkill",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Skill",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.RenameField("jobtype", "family", "family_text"),
        migrations.RenameField("order", "family", "family_text"),
        migrations.RenameField("machine", "last_family", "family_text"),
        migrations.AlterModelOptions(
            name="shift",
            options={"ordering": ["weekday", "start", "end", "id"]},
        ),
        migrations.RemoveConstraint(
            model_name="overtime",
            name="overtime_has_one_owner",
        ),
        migrations.RemoveConstraint(
            model_name="stepneed",
            name="need_during_known",
        ),
        migrations.RenameField("material", "step_number", "step_key"),
        migrations.AddField(
            model_name="calendar",
            name="rota_start",
            field=models.DateField(blank=True, help_text="A day in the rota's first week.", null=True),
        ),
        migrations.AddField(
            model_name="calendar",
            name="rota_weeks",
            field=models.PositiveSmallIntegerField(default=1, help_text="The shifts repeat after so many weeks."),
        ),
        migrations.AddField(
            model_name="downtime",
            name="came_in_list",
            field=models.BooleanField(default=False, help_text="With its owner's row, and not entered by itself."),
        ),
        migrations.AddField(
            model_name="jobtype",
            name="erp_id",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="jobtype",
            name="has_own_family",
            field=models.BooleanField(default=True, help_text="None was entered, so its family has its code."),
        ),
        migrations.AddField(
            model_name="machine",
            name="default_changeover_seconds",
            field=scheduler.models.base.ExactField(
                decimal_places=24,
                default=0,
                help_text="Between two families that its table does not list.",
                max_digits=40,
            ),
        ),
        migrations.AddField(
            model_name="machine",
            name="erp_id",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="order",
            name="customer",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="order",
            name="erp_id",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="order",
            name="finished_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="order",
            name="is_proposed",
            field=models.BooleanField(default=False, help_text="A run added it. It follows its parents until begun."),
        ),
        migrations.AddField(
            model_name="order",
            name="notes",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="order",
            name="promised",
            field=models.DateTimeField(blank=True, help_text="The date of an accepted quote.", null=True),
        ),
        migrations.AddField(
            model_name="order",
            name="sales_order",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="order",
            name="to_stock",
            field=models.BooleanField(default=False, help_text="Its good pieces go into its item's stock."),
        ),
        migrations.AddField(
            model_name="plant",
            name="margin_seconds",
            field=models.PositiveBigIntegerField(default=0, help_text="Aim to finish so long before the due date."),
        ),
        migrations.AddField(
            model_name="plant",
            name="spread",
            field=scheduler.models.base.ExactField(
                decimal_places=24,
                default=Decimal("0.3"),
                help_text="The standard deviation of working times, over their mean.",
                max_digits=40,
            ),
        ),
        migrations.AddField(
            model_name="plant",
            name="start_late",
            field=models.BooleanField(default=False, help_text="Orders start no sooner than is safe."),
        ),
        migrations.AddField(
            model_name="shift",
            name="valid_from",
            field=models.DateField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="shift",
            name="valid_until",
            field=models.DateField(blank=True, help_text="The last day on which it starts.", null=True),
        ),
        migrations.AddField(
            model_name="shift",
            name="week",
            field=models.PositiveSmallIntegerField(
                blank=True, help_text="Of the rota, from 0. Empty: every week.", null=True
            ),
        ),
        migrations.AddField(
            model_name="step",
            name="key",
            field=models.PositiveIntegerField(default=0),
            preserve_default=False,
        ),
        migrations.RunSQL(["SET CONSTRAINTS ALL IMMEDIATE", "UPDATE scheduler_step SET key = number"]),
        migrations.AddField(
            model_name="step",
            name="planned_scrap",
            field=scheduler.models.base.ExactField(
                decimal_places=24,
                default=0,
                help_text="The share that it loses: at 0.1, 100 go in for 90 good ones.",
                max_digits=40,
            ),
        ),
        migrations.AddField(
            model_name="step",
            name="send_ahead",
            field=scheduler.models.base.QuantityField(
                blank=True,
                decimal_places=6,
                help_text="The next step may start once this much is through.",
                max_digits=18,
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="step",
            name="spread",
            field=scheduler.models.base.ExactField(
                blank=True,
                decimal_places=24,
                help_text="How much its working time varies. Empty: the plant's.",
                max_digits=40,
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="step",
            name="untimed",
            field=models.BooleanField(default=False, help_text="Its times are not known yet, so it cannot be planned."),
        ),
        migrations.AlterField(
            model_name="stepneed",
            name="during",
            field=models.CharField(
                choices=[
                    ("step", "the whole step"),
                    ("setup", "the setup only"),
                    ("changeover", "the changeover only"),
                ],
                default="step",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="stepneed",
            name="machine",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="needed_by",
                to="scheduler.machine",
            ),
        ),
        migrations.AddConstraint(
            model_name="calendar",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("rota_weeks", 1),
                        models.Q(("rota_start__isnull", False), ("rota_weeks__gt", 1)),
                        _connector="OR",
                    )
                ),
                name="calendar_rota_starts",
            ),
        ),
        migrations.AddConstraint(
            model_name="plant",
            constraint=models.CheckConstraint(condition=models.Q(("spread__gte", 0)), name="plant_spread_not_negative"),
        ),
        migrations.AddConstraint(
            model_name="shift",
            constraint=models.CheckConstraint(
                condition=models.Q(("valid_until__gte", models.F("valid_from"))), name="shift_season_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="step",
            constraint=models.UniqueConstraint(fields=("route", "key"), name="step_key_unique"),
        ),
        migrations.AddConstraint(
            model_name="step",
            constraint=models.CheckConstraint(
                condition=models.Q(("send_ahead__gt", 0)), name="step_send_ahead_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="step",
            constraint=models.CheckConstraint(
                condition=models.Q(("planned_scrap__gte", 0), ("planned_scrap__lt", 1)), name="step_scrap_is_a_share"
            ),
        ),
        migrations.AddConstraint(
            model_name="step",
            constraint=models.CheckConstraint(condition=models.Q(("spread__gte", 0)), name="step_spread_not_negative"),
        ),
        migrations.AddField(
            model_name="changeovertable",
            name="machine",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="changeover_table", to="scheduler.machine"
            ),
        ),
        migrations.AddField(
            model_name="component",
            name="step",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="components",
                to="scheduler.step",
            ),
        ),
        migrations.AddField(
            model_name="family",
            name="plant",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="families",
                to="scheduler.plant",
            ),
        ),
        migrations.AddField(
            model_name="family",
            name="updated_by",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="jobtype",
            name="family",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.RESTRICT, related_name="job_types", to="scheduler.family"
            ),
        ),
        migrations.AddField(
            model_name="machine",
            name="last_family",
            field=models.ForeignKey(
                blank=True,
                help_text="What it is set up for now.",
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="+",
                to="scheduler.family",
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="family",
            field=models.ForeignKey(
                blank=True,
                help_text="The job type's if empty.",
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="orders",
                to="scheduler.family",
            ),
        ),
        migrations.AddConstraint(
            model_name="jobtype",
            constraint=models.UniqueConstraint(
                condition=models.Q(("erp_id", ""), _negated=True),
                fields=("plant", "erp_id"),
                name="job_type_erp_id_unique",
            ),
        ),
        migrations.AddConstraint(
            model_name="machine",
            constraint=models.UniqueConstraint(
                condition=models.Q(("erp_id", ""), _negated=True),
                fields=("plant", "erp_id"),
                name="machine_erp_id_unique",
            ),
        ),
        migrations.AddConstraint(
            model_name="machine",
            constraint=models.CheckConstraint(
                condition=models.Q(("default_changeover_seconds__gte", 0)), name="machine_changeover_not_negative"
            ),
        ),
        migrations.AddField(
            model_name="item",
            name="job_type",
            field=models.OneToOneField(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="item",
                to="scheduler.jobtype",
            ),
        ),
        migrations.AddField(
            model_name="item",
            name="plant",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="items", to="scheduler.plant"
            ),
        ),
        migrations.AddField(
            model_name="item",
            name="updated_by",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="component",
            name="item",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="used_in", to="scheduler.item"
            ),
        ),
        migrations.AddField(
            model_name="itemdelivery",
            name="item",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="deliveries", to="scheduler.item"
            ),
        ),
        migrations.AddField(
            model_name="itemdelivery",
            name="plant",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="deliveries",
                to="scheduler.plant",
            ),
        ),
        migrations.AddField(
            model_name="itemdelivery",
            name="updated_by",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="partof",
            name="parent",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="scheduler.order"
            ),
        ),
        migrations.AddField(
            model_name="partof",
            name="part",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="parent_links",
                to="scheduler.order",
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="parents",
            field=models.ManyToManyField(
                related_name="parts",
                through="scheduler.PartOf",
                through_fields=("part", "parent"),
                to="scheduler.order",
            ),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.UniqueConstraint(
                condition=models.Q(("erp_id", ""), _negated=True),
                fields=("plant", "erp_id"),
                name="order_erp_id_unique",
            ),
        ),
        migrations.AddField(
            model_name="person",
            name="calendar",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="people",
                to="scheduler.calendar",
            ),
        ),
        migrations.AddField(
            model_name="person",
            name="plant",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="people", to="scheduler.plant"
            ),
        ),
        migrations.AddField(
            model_name="person",
            name="updated_by",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="absence",
            name="person",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="absences", to="scheduler.person"
            ),
        ),
        migrations.AddField(
            model_name="overtime",
            name="person",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="overtime",
                to="scheduler.person",
            ),
        ),
        migrations.AddConstraint(
            model_name="overtime",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        models.Q(("calendar__isnull", True), ("machine__isnull", False), ("person__isnull", True)),
                        models.Q(("calendar__isnull", False), ("machine__isnull", True), ("person__isnull", True)),
                        models.Q(("calendar__isnull", True), ("machine__isnull", True), ("person__isnull", False)),
                        _connector="OR",
                    )
                ),
                name="overtime_has_one_owner",
            ),
        ),
        migrations.AddField(
            model_name="personskill",
            name="person",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="skill_links",
                to="scheduler.person",
            ),
        ),
        migrations.AddField(
            model_name="skill",
            name="plant",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="skills", to="scheduler.plant"
            ),
        ),
        migrations.AddField(
            model_name="personskill",
            name="skill",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="scheduler.skill"
            ),
        ),
        migrations.AddField(
            model_name="person",
            name="skills",
            field=models.ManyToManyField(related_name="people", through="scheduler.PersonSkill", to="scheduler.skill"),
        ),
        migrations.AddField(
            model_name="stepneed",
            name="skill",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="needed_by",
                to="scheduler.skill",
            ),
        ),
        migrations.AddConstraint(
            model_name="stepneed",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("machine__isnull", True), ("skill__isnull", True), _connector="XOR")),
                name="need_machine_or_skill",
            ),
        ),
        migrations.AddConstraint(
            model_name="stepneed",
            constraint=models.CheckConstraint(
                condition=models.Q(("during__in", ["step", "setup", "changeover"])), name="need_during_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="family",
            constraint=models.UniqueConstraint(fields=("plant", "name"), name="family_name_unique"),
        ),
        migrations.AddConstraint(
            model_name="family",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("name", ""), _negated=True)), name="family_name_given"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.UniqueConstraint(fields=("plant", "code"), name="item_code_unique"),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.UniqueConstraint(
                condition=models.Q(("erp_id", ""), _negated=True), fields=("plant", "erp_id"), name="item_erp_id_unique"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("code", ""), _negated=True)), name="item_code_given"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("order_multiple__gt", 0)), name="item_multiple_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="component",
            constraint=models.UniqueConstraint(fields=("step", "item"), name="component_item_unique"),
        ),
        migrations.AddConstraint(
            model_name="component",
            constraint=models.CheckConstraint(
                condition=models.Q(("per_lot__gte", 0), ("per_piece__gte", 0)), name="component_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="itemdelivery",
            constraint=models.UniqueConstraint(fields=("plant", "reference"), name="item_delivery_reference_unique"),
        ),
        migrations.AddConstraint(
            model_name="itemdelivery",
            constraint=models.UniqueConstraint(
                condition=models.Q(("erp_id", ""), _negated=True),
                fields=("plant", "erp_id"),
                name="item_delivery_erp_id_unique",
            ),
        ),
        migrations.AddConstraint(
            model_name="itemdelivery",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("reference", ""), _negated=True)), name="item_delivery_reference_given"
            ),
        ),
        migrations.AddConstraint(
            model_name="itemdelivery",
            constraint=models.CheckConstraint(
                condition=models.Q(("quantity__gt", 0)), name="item_delivery_quantity_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="partof",
            constraint=models.UniqueConstraint(fields=("part", "parent"), name="part_of_unique"),
        ),
        migrations.AddConstraint(
            model_name="partof",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("part", models.F("parent")), _negated=True)), name="part_not_of_itself"
            ),
        ),
        migrations.AddConstraint(
            model_name="absence",
            constraint=models.CheckConstraint(
                condition=models.Q(("end__gt", models.F("start"))), name="absence_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="skill",
            constraint=models.UniqueConstraint(fields=("plant", "name"), name="skill_name_unique"),
        ),
        migrations.AddConstraint(
            model_name="skill",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("name", ""), _negated=True)), name="skill_name_given"
            ),
        ),
        migrations.AddConstraint(
            model_name="personskill",
            constraint=models.UniqueConstraint(fields=("person", "skill"), name="person_skill_unique"),
        ),
        migrations.AddConstraint(
            model_name="person",
            constraint=models.UniqueConstraint(fields=("plant", "code"), name="person_code_unique"),
        ),
        migrations.AddConstraint(
            model_name="person",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("code", ""), _negated=True)), name="person_code_given"
            ),
        ),
    ]
