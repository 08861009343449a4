import django.contrib.postgres.fields
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import scheduler.models.base
import scheduler.models.packed


class Migration(migrations.Migration):
    dependencies = [
        ("scheduler", "0013_owners_and_erp_links"),
    ]

    operations = [
        migrations.CreateModel(
            name="Advice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("succeeded", "Succeeded"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("error", models.TextField(blank=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
                (
                    "late_orders",
                    models.PositiveIntegerField(
                        blank=True, help_text="Without any change, at equal effort.", null=True
                    ),
                ),
                ("lateness_seconds", models.BigIntegerField(blank=True, null=True)),
                ("tried", models.PositiveIntegerField(default=0, help_text="How many changes were tried.")),
            ],
            options={
                "verbose_name_plural": "advice",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="AdviceOption",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("overtime", "Overtime"),
                            ("unit", "One more unit"),
                            ("skill", "A second skill"),
                            ("delivery", "An earlier delivery"),
                        ],
                        max_length=10,
                    ),
                ),
                ("summary", models.TextField()),
                (
                    "hours",
                    models.FloatField(
                        help_text="What it takes: hours worked or provided, or by which a delivery is sooner."
                    ),
                ),
                ("late_orders_saved", models.IntegerField()),
                ("lateness_saved_seconds", models.BigIntegerField()),
                ("change", models.JSONField(help_text="The ids and times that applying it needs.")),
                (
                    "plan",
                    scheduler.models.packed.PackedField(
                        help_text="The schedule that achieves the saving, as `services.runs.stored` packs it."
                    ),
                ),
                ("applied_at", models.DateTimeField(blank=True, null=True)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="FirstPromise",
            fields=[
                (
                    "order",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="first_promise",
                        serialize=False,
                        to="scheduler.order",
                    ),
                ),
                ("finish", models.DateTimeField()),
                ("likely_finish", models.DateTimeField(blank=True, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="RunMove",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("step_key", models.PositiveIntegerField()),
                ("order_reference", models.CharField(max_length=200)),
                ("lot", models.PositiveIntegerField()),
                ("route", models.PositiveIntegerField()),
                ("step_number", models.PositiveIntegerField()),
                ("machine_code", models.CharField(max_length=200)),
                ("start", models.DateTimeField(blank=True, help_text="Empty if only the machine is held.", null=True)),
                (
                    "held",
                    models.BooleanField(
                        default=True, help_text="False once it has been released, or this run has let it go."
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="RunProposal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(choices=[("make", "Make"), ("buy", "Buy")], max_length=4)),
                ("item_code", models.CharField(max_length=200)),
                ("quantity", scheduler.models.base.QuantityField(decimal_places=6, max_digits=18)),
                ("unit", models.CharField(blank=True, max_length=20)),
                ("needed_at", models.DateTimeField()),
                ("order_by", models.DateTimeField(help_text="The last moment to order it, or to begin making it.")),
                (
                    "orders",
                    scheduler.models.packed.SparseListField(
                        blank=True, default=list, help_text="References of the orders that it serves.", null=True
                    ),
                ),
                (
                    "order_ids",
                    scheduler.models.packed.SparseListField(
                        blank=True, default=list, help_text="Their ids. A proposed part has none.", null=True
                    ),
                ),
                ("reference", models.CharField(blank=True, help_text="Of the order that makes it.", max_length=200)),
            ],
            options={
                "ordering": ["order_by", "id"],
            },
        ),
        migrations.AlterModelOptions(
            name="rundata",
            options={"base_manager_name": "objects"},
        ),
        migrations.AlterModelOptions(
            name="runmachine",
            options={"ordering": ["position", "id"]},
        ),
        migrations.AlterModelOptions(
            name="runoperation",
            options={"ordering": ["start", "sequence"]},
        ),
        migrations.RemoveConstraint(
            model_name="runmachine",
            name="run_machine_unique",
        ),
        migrations.RemoveConstraint(
            model_name="runoperation",
            name="operation_sequence_unique",
        ),
        migrations.RemoveConstraint(
            model_name="runorder",
            name="run_order_unique",
        ),
        migrations.RemoveIndex(
            model_name="runoperation",
            name="operation_by_order",
        ),
        migrations.RemoveIndex(
            model_name="runoperation",
            name="operation_by_machine",
        ),
        migrations.AddField(
            model_name="quote",
            name="draft",
            field=models.ForeignKey(
                blank=True,
                help_text="Once accepted.",
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="scheduler.run",
            ),
        ),
        migrations.AddField(
            model_name="quote",
            name="job_type",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="scheduler.jobtype",
            ),
        ),
        migrations.AddField(
            model_name="quote",
            name="likely_finish",
            field=models.DateTimeField(blank=True, help_text="Four plays in five end by then.", null=True),
        ),
        migrations.AddField(
            model_name="quote",
            name="on_time_chance",
            field=models.FloatField(blank=True, help_text="That it is finished by `finish`.", null=True),
        ),
        migrations.AddField(
            model_name="quote",
            name="plans",
            field=scheduler.models.packed.PackedField(
                blank=True, help_text="The schedule behind each date, while it can be accepted.", null=True
            ),
        ),
        migrations.AddField(
            model_name="quote",
            name="rushed_chance",
            field=models.FloatField(blank=True, help_text="That it is finished by `rushed_finish`.", null=True),
        ),
        migrations.AddField(
            model_name="quote",
            name="rushed_likely_finish",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="quote",
            name="wanted_chance",
            field=models.FloatField(blank=True, help_text="That it is finished by `due`.", null=True),
        ),
        migrations.AddField(
            model_name="quote",
            name="wanted_finish",
            field=models.DateTimeField(blank=True, help_text="Aiming at `due`, with the least harm.", null=True),
        ),
        migrations.AddField(
            model_name="quote",
            name="wanted_likely_finish",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="run",
            name="base",
            field=models.ForeignKey(
                blank=True,
                help_text="Whose rows it shares.",
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="drafts",
                to="scheduler.run",
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="borrows_from",
            field=models.BigIntegerField(
                blank=True, help_text="The id of another plant, whose schedule its problem holds.", null=True
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="gain_on_offer",
            field=models.FloatField(blank=True, help_text="The share that planning afresh would save.", null=True),
        ),
        migrations.AddField(
            model_name="run",
            name="kind",
            field=models.CharField(
                choices=[("plan", "Plan"), ("move", "Move"), ("quote", "Quote"), ("advice", "Advice")],
                default="plan",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="last_change",
            field=models.BigIntegerField(default=0, help_text="The id of the plant's latest change that it knows."),
        ),
        migrations.AddField(
            model_name="run",
            name="orders_at_risk",
            field=models.PositiveIntegerField(blank=True, help_text="Planned on time, but not surely.", null=True),
        ),
        migrations.AddField(
            model_name="run",
            name="orders_with_due",
            field=models.PositiveIntegerField(blank=True, help_text="Those that could be late.", null=True),
        ),
        migrations.AddField(
            model_name="rundata",
            name="is_repeated",
            field=models.BooleanField(default=False, help_text="The schedule is one cycle of many."),
        ),
        migrations.AddField(
            model_name="rundata",
            name="replaced_machines",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.PositiveIntegerField(), blank=True, default=list, size=None
            ),
        ),
        migrations.AddField(
            model_name="rundata",
            name="replaced_operations",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.PositiveIntegerField(), blank=True, default=list, size=None
            ),
        ),
        migrations.AddField(
            model_name="rundata",
            name="replaced_orders",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.TextField(), blank=True, default=list, size=None
            ),
        ),
        migrations.AddField(
            model_name="rundata",
            name="replaced_proposals",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.TextField(), blank=True, default=list, size=None
            ),
        ),
        migrations.AddField(
            model_name="rundata",
            name="skill_weeks",
            field=models.JSONField(blank=True, default=dict, help_text="Load by skill and week."),
        ),
        migrations.AddField(
            model_name="rundata",
            name="statistics",
            field=models.JSONField(blank=True, default=dict, help_text="The solver's own counts."),
        ),
        migrations.AddField(
            model_name="runmachine",
            name="batch_size",
            field=scheduler.models.base.QuantityField(blank=True, decimal_places=6, max_digits=18, null=True),
        ),
        migrations.AddField(
            model_name="runmachine",
            name="machine",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="scheduler.machine",
            ),
        ),
        migrations.AddField(
            model_name="runmachine",
            name="person",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="scheduler.person",
            ),
        ),
        migrations.AddField(
            model_name="runmachine",
            name="position",
            field=models.PositiveIntegerField(default=0, help_text="Its place among the run's machines."),
        ),
        migrations.AddField(
            model_name="runmachine",
            name="skills",
            field=scheduler.models.packed.SparseListField(
                blank=True, default=list, help_text="Only a person has any.", null=True
            ),
        ),
        migrations.AddField(
            model_name="runmachine",
            name="stops",
            field=scheduler.models.packed.SparseListField(
                blank=True,
                default=list,
                help_text="[start, end] of the breakdowns and other stops that it knew, in Unix seconds.",
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="runmachine",
            name="weeks",
            field=scheduler.models.packed.SparseListField(
                blank=True, default=list, help_text="Its load by week. `services.runs.loads` reads it.", null=True
            ),
        ),
        migrations.AddField(
            model_name="runoperation",
            name="crews",
            field=scheduler.models.packed.SparseListField(
                blank=True,
                default=list,
                help_text="[code, share, until] of those that it does not hold whole and throughout.",
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="runoperation",
            name="machine",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="scheduler.machine",
            ),
        ),
        migrations.AddField(
            model_name="runoperation",
            name="order",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="scheduler.order",
            ),
        ),
        migrations.AddField(
            model_name="runoperation",
            name="people",
            field=scheduler.models.packed.SparseListField(
                blank=True, default=list, help_text="`stints`, with their times in Unix seconds.", null=True
            ),
        ),
        migrations.AddField(
            model_name="runoperation",
            name="step_key",
            field=models.PositiveIntegerField(default=0),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="runorder",
            name="family",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="runorder",
            name="likely_finish",
            field=models.DateTimeField(blank=True, help_text="Four plays in five end by then.", null=True),
        ),
        migrations.AddField(
            model_name="runorder",
            name="lot_count",
            field=models.PositiveIntegerField(default=1),
        ),
        migrations.AddField(
            model_name="runorder",
            name="on_time_chance",
            field=models.FloatField(blank=True, help_text="From 0 to 1, if it has a due date.", null=True),
        ),
        migrations.AddField(
            model_name="runorder",
            name="order",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="scheduler.order",
            ),
        ),
        migrations.AddField(
            model_name="runorder",
            name="proposed",
            field=models.BooleanField(
                default=False, help_text="A part that the run added. Publishing makes its order."
            ),
        ),
        migrations.AddField(
            model_name="runorder",
            name="reasons",
            field=scheduler.models.packed.SparseListField(
                blank=True,
                default=list,
                help_text="If it is late or at risk: what binds it, and so on to the root.",
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="runorder",
            name="release_at",
            field=models.DateTimeField(blank=True, help_text="It should not be begun sooner.", null=True),
        ),
        migrations.AddField(
            model_name="slip",
            name="option",
            field=models.CharField(
                choices=[
                    ("wanted", "By the date that was asked for"),
                    ("harmless", "Without delaying others"),
                    ("rushed", "If rushed"),
                ],
                default="rushed",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="runmachine",
            name="run",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="own_machines", to="scheduler.run"
            ),
        ),
        migrations.AlterField(
            model_name="runoperation",
            name="needs",
            field=scheduler.models.packed.SparseListField(
                blank=True, default=list, help_text="Codes of the further machines that it holds.", null=True
            ),
        ),
        migrations.AlterField(
            model_name="runoperation",
            name="pinned",
            field=models.BooleanField(default=False, help_text="Held by a pin, a move or the frozen window."),
        ),
        migrations.AlterField(
            model_name="runoperation",
            name="run",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="own_operations",
                to="scheduler.run",
            ),
        ),
        migrations.AlterField(
            model_name="runoperation",
            name="sequence",
            field=models.PositiveIntegerField(
                help_text="Its place in the firing order. It breaks ties between starts."
            ),
        ),
        migrations.AlterField(
            model_name="runoperation",
            name="setup_times",
            field=scheduler.models.packed.SparseListField(
                blank=True, default=list, help_text="`setup_spans` in Unix seconds, if it has breaks.", null=True
            ),
        ),
        migrations.AlterField(
            model_name="runoperation",
            name="work_times",
            field=scheduler.models.packed.SparseListField(
                blank=True, default=list, help_text="`working_spans` in Unix seconds, if it has breaks.", null=True
            ),
        ),
        migrations.AlterField(
            model_name="runorder",
            name="run",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="own_orders",
                to="scheduler.run",
            ),
        ),
        migrations.AlterField(
            model_name="slip",
            name="quote",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="all_slips", to="scheduler.quote"
            ),
        ),
        migrations.AddIndex(
            model_name="runoperation",
            index=models.Index(fields=["run", "order"], name="operation_of_order"),
        ),
        migrations.AddIndex(
            model_name="runoperation",
            index=models.Index(fields=["run", "machine"], name="operation_of_machine"),
        ),
        migrations.AddIndex(
            model_name="runorder",
            index=models.Index(fields=["run", "order"], name="run_order_of_order"),
        ),
        migrations.AddField(
            model_name="advice",
            name="author",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="advice",
            name="plant",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="advice", to="scheduler.plant"
            ),
        ),
        migrations.AddField(
            model_name="advice",
            name="run",
            field=models.ForeignKey(
                help_text="The schedule published then.",
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="scheduler.run",
            ),
        ),
        migrations.AddField(
            model_name="adviceoption",
            name="advice",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="options", to="scheduler.advice"
            ),
        ),
        migrations.AddField(
            model_name="adviceoption",
            name="applied_run",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="scheduler.run",
            ),
        ),
        migrations.AddField(
            model_name="runmove",
            name="author",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="runmove",
            name="machine",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="scheduler.machine",
            ),
        ),
        migrations.AddField(
            model_name="runmove",
            name="order",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="scheduler.order",
            ),
        ),
        migrations.AddField(
            model_name="runmove",
            name="run",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="moves", to="scheduler.run"
            ),
        ),
        migrations.AddField(
            model_name="runproposal",
            name="item",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="scheduler.item",
            ),
        ),
        migrations.AddField(
            model_name="runproposal",
            name="run",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="own_proposals", to="scheduler.run"
            ),
        ),
        migrations.AddConstraint(
            model_name="advice",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["queued", "running", "succeeded", "failed", "cancelled"])),
                name="advice_state_known",
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="unpacked_at",
            field=models.DateTimeField(blank=True, help_text="Since when its operations have rows.", null=True),
        ),
        migrations.AddField(
            model_name="rundata",
            name="operations",
            field=models.BinaryField(blank=True, help_text="Their rows, as compressed CSV.", null=True),
        ),
        migrations.AddField(
            model_name="rundata",
            name="awaits_replay",
            field=models.BooleanField(default=False, help_text="A large move, whose forecast is still to come."),
        ),
        migrations.RenameField(model_name="rundata", old_name="problem", new_name="released_problem"),
        migrations.RenameField(model_name="rundata", old_name="result", new_name="released_result"),
        migrations.AddField(model_name="rundata", name="problem", field=scheduler.models.packed.PackedField(null=True)),
        migrations.AddField(
            model_name="rundata", name="result", field=scheduler.models.packed.PackedField(blank=True, null=True)
        ),
    ]
