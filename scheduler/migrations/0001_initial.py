import django.contrib.auth.models
import django.contrib.auth.validators
import django.core.serializers.json
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import scheduler.models.base


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
    ]

    operations = [
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(blank=True, max_length=200)),
                ("notes", models.TextField(blank=True)),
                ("request_id", models.CharField(blank=True, max_length=200)),
                ("start", models.DateTimeField(help_text="The instant of tick 0.")),
                ("tick_seconds", models.PositiveIntegerField(default=60)),
                ("time_zone", models.CharField(default="UTC", max_length=64)),
                (
                    "inputs_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, help_text="When its problem was read from the plant."
                    ),
                ),
                ("frozen_minutes", models.PositiveIntegerField(default=0)),
                ("solver", models.CharField(default="auto", max_length=50)),
                (
                    "objective",
                    models.CharField(
                        choices=[
                            ("weighted_tardiness", "Meet due dates"),
                            ("makespan", "Finish everything soonest"),
                            ("cycle_time", "Shortest repeating cycle"),
                        ],
                        default="weighted_tardiness",
                        max_length=20,
                    ),
                ),
                ("time_limit", models.FloatField(default=10, help_text="Seconds.")),
                ("seed", models.BigIntegerField(default=0)),
                ("parameters", models.JSONField(blank=True, default=dict)),
                (
                    "version",
                    models.CharField(blank=True, help_text="The release of Petrishop that solved it.", max_length=50),
                ),
                ("order_count", models.PositiveIntegerField(default=0)),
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
                ("progress", models.JSONField(blank=True, default=dict, help_text="The solver's latest report.")),
                ("cancel_requested", models.BooleanField(default=False)),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("error", models.TextField(blank=True, help_text="Why it failed, or why it found no schedule.")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("started_at", models.DateTimeField(blank=True, null=True)),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
                ("status", models.CharField(blank=True, help_text="The result's status.", max_length=10)),
                ("objective_value", models.FloatField(blank=True, help_text="In ticks.", null=True)),
                ("lower_bound", models.FloatField(blank=True, help_text="In ticks.", null=True)),
                ("solve_seconds", models.FloatField(blank=True, null=True)),
                ("end", models.DateTimeField(blank=True, help_text="When its last operation ends.", null=True)),
                ("operation_count", models.PositiveIntegerField(default=0)),
                ("late_orders", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "tardiness_seconds",
                    models.BigIntegerField(blank=True, help_text="Summed over orders, unweighted.", null=True),
                ),
                ("setup_seconds", models.BigIntegerField(blank=True, null=True)),
                ("blocked_seconds", models.BigIntegerField(blank=True, null=True)),
                (
                    "utilisation",
                    models.FloatField(blank=True, help_text="Share of open machine time spent working.", null=True),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="User",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "is_superuser",
                    models.BooleanField(
                        default=False,
                        help_text="Designates that this user has all permissions without explicitly assigning them.",
                        verbose_name="superuser status",
                    ),
                ),
                (
                    "username",
                    models.CharField(
                        error_messages={"unique": "A user with that username already exists."},
                        help_text="Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.",
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="username",
                    ),
                ),
                ("first_name", models.CharField(blank=True, max_length=150, verbose_name="first name")),
                ("last_name", models.CharField(blank=True, max_length=150, verbose_name="last name")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="email address")),
                (
                    "is_staff",
                    models.BooleanField(
                        default=False,
                        help_text="Designates whether the user can log into this admin site.",
                        verbose_name="staff status",
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=True,
                        help_text="Designates whether this user should be treated as active. Unselect this instead of deleting accounts.",
                        verbose_name="active",
                    ),
                ),
                ("date_joined", models.DateTimeField(default=django.utils.timezone.now, verbose_name="date joined")),
                (
                    "role",
                    models.CharField(
                        choices=[("viewer", "Viewer"), ("planner", "Planner"), ("admin", "Admin")],
                        default="viewer",
                        max_length=10,
                    ),
                ),
                (
                    "groups",
                    models.ManyToManyField(
                        blank=True,
                        help_text="The groups this user belongs to. A user will get all permissions granted to each of their groups.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.group",
                        verbose_name="groups",
                    ),
                ),
                (
                    "user_permissions",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Specific permissions for this user.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.permission",
                        verbose_name="user permissions",
                    ),
                ),
            ],
            options={
                "ordering": ["username"],
            },
            managers=[
                ("objects", django.contrib.auth.models.UserManager()),
            ],
        ),
        migrations.CreateModel(
            name="Calendar",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("code", models.CharField(max_length=200)),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "updated_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Holiday",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "calendar",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="holidays", to="scheduler.calendar"
                    ),
                ),
            ],
            options={
                "ordering": ["first_day", "last_day", "id"],
            },
        ),
        migrations.CreateModel(
            name="JobType",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("code", models.CharField(max_length=200)),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "family",
                    models.CharField(blank=True, help_text="For changeovers; its code if empty.", max_length=200),
                ),
                (
                    "lot_size",
                    models.PositiveIntegerField(blank=True, help_text="For orders that give none.", null=True),
                ),
                (
                    "updated_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Machine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("code", models.CharField(max_length=200)),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "capacity",
                    models.PositiveIntegerField(default=1, help_text="Identical units, each holding one lot."),
                ),
                (
                    "blocking",
                    models.BooleanField(default=False, help_text="A finished lot stays until its next step starts."),
                ),
                ("last_family", models.CharField(blank=True, help_text="What it is set up for now.", max_length=200)),
                (
                    "calendar",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="machines",
                        to="scheduler.calendar",
                    ),
                ),
                (
                    "updated_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Downtime",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                ("reason", models.CharField(blank=True, max_length=200)),
                (
                    "calendar",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="downtime",
                        to="scheduler.calendar",
                    ),
                ),
                (
                    "machine",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="downtime",
                        to="scheduler.machine",
                    ),
                ),
            ],
            options={
                "ordering": ["start", "end", "id"],
            },
        ),
        migrations.CreateModel(
            name="Changeover",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("from_family", models.CharField(max_length=200)),
                ("to_family", models.CharField(max_length=200)),
                ("duration_seconds", scheduler.models.base.ExactField(decimal_places=24, max_digits=40)),
                (
                    "machine",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="changeovers", to="scheduler.machine"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Order",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("reference", models.CharField(max_length=200)),
                ("quantity", models.PositiveIntegerField()),
                ("completed_quantity", models.PositiveIntegerField(default=0)),
                ("lot_size", models.PositiveIntegerField(blank=True, help_text="The job type's if empty.", null=True)),
                ("release", models.DateTimeField(blank=True, null=True)),
                ("due", models.DateTimeField(blank=True, null=True)),
                ("weight", scheduler.models.base.ExactField(decimal_places=24, default=1, max_digits=40)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("on_hold", "On hold"),
                            ("done", "Done"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="open",
                        max_length=10,
                    ),
                ),
                (
                    "job_type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT, related_name="orders", to="scheduler.jobtype"
                    ),
                ),
                (
                    "updated_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Pin",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("lot", models.PositiveIntegerField()),
                ("step_number", models.PositiveIntegerField()),
                ("route", models.PositiveIntegerField(blank=True, null=True)),
                ("unit", models.PositiveIntegerField(blank=True, null=True)),
                ("start", models.DateTimeField(blank=True, null=True)),
                (
                    "machine",
                    models.ForeignKey(
                        blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, to="scheduler.machine"
                    ),
                ),
                ("order", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="scheduler.order")),
                (
                    "updated_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "default_related_name": "pins",
            },
        ),
        migrations.CreateModel(
            name="Plant",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("code", models.SlugField(unique=True)),
                ("name", models.CharField(max_length=200)),
                ("time_zone", models.CharField(default="UTC", max_length=64)),
                ("tick_seconds", models.PositiveIntegerField(default=60)),
                (
                    "objective",
                    models.CharField(
                        choices=[
                            ("weighted_tardiness", "Meet due dates"),
                            ("makespan", "Finish everything soonest"),
                            ("cycle_time", "Shortest repeating cycle"),
                        ],
                        default="weighted_tardiness",
                        max_length=20,
                    ),
                ),
                (
                    "permutation",
                    models.BooleanField(default=False, help_text="Every machine sees the lots in one sequence."),
                ),
                (
                    "repeat_cycles",
                    models.PositiveIntegerField(blank=True, help_text="Make the orders this many times.", null=True),
                ),
                ("repeat_setup_seconds", models.PositiveBigIntegerField(default=0)),
                (
                    "frozen_minutes",
                    models.PositiveIntegerField(
                        default=0, help_text="A replan keeps published work that starts within this time in place."
                    ),
                ),
                (
                    "updated_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.AddField(
            model_name="order",
            name="plant",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="orders", to="scheduler.plant"
            ),
        ),
        migrations.AddField(
            model_name="machine",
            name="plant",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="machines", to="scheduler.plant"
            ),
        ),
        migrations.AddField(
            model_name="jobtype",
            name="plant",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="job_types", to="scheduler.plant"
            ),
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        help_text="plant, calendar, machine, job type, order, pin or progress.", max_length=20
                    ),
                ),
                ("record_id", models.BigIntegerField()),
                ("label", models.TextField(help_text="The record's code or reference at the time.")),
                (
                    "action",
                    models.CharField(
                        choices=[("created", "Created"), ("updated", "Updated"), ("deleted", "Deleted")], max_length=10
                    ),
                ),
                (
                    "fields",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                        help_text="{field: [old, new]}",
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("username", models.CharField(blank=True, max_length=200)),
                ("request_id", models.CharField(blank=True, max_length=200)),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "plant",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="changes",
                        to="scheduler.plant",
                    ),
                ),
            ],
            options={
                "ordering": ["-at", "-id"],
            },
        ),
        migrations.AddField(
            model_name="calendar",
            name="plant",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="calendars", to="scheduler.plant"
            ),
        ),
        migrations.CreateModel(
            name="Precedence",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "earlier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="scheduler.order"
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="precedences", to="scheduler.order"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="order",
            name="after",
            field=models.ManyToManyField(
                related_name="before",
                through="scheduler.Precedence",
                through_fields=("order", "earlier"),
                to="scheduler.order",
            ),
        ),
        migrations.CreateModel(
            name="Progress",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("lot", models.PositiveIntegerField()),
                ("step_number", models.PositiveIntegerField()),
                (
                    "state",
                    models.CharField(
                        choices=[("waiting", "Waiting"), ("started", "Started"), ("done", "Done")], max_length=10
                    ),
                ),
                ("route", models.PositiveIntegerField(default=0)),
                (
                    "lot_size",
                    models.PositiveIntegerField(help_text="How the order was cut into lots when work on it began."),
                ),
                ("quantity", models.PositiveIntegerField(help_text="Pieces in this lot.")),
                ("unit", models.PositiveIntegerField(default=0)),
                ("ready_at", models.DateTimeField(blank=True, null=True)),
                ("started_at", models.DateTimeField(blank=True, null=True)),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
                (
                    "remaining_seconds",
                    scheduler.models.base.ExactField(
                        blank=True,
                        decimal_places=24,
                        help_text="Working time left at `remaining_at`.",
                        max_digits=40,
                        null=True,
                    ),
                ),
                ("remaining_at", models.DateTimeField(blank=True, null=True)),
                (
                    "machine",
                    models.ForeignKey(
                        blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, to="scheduler.machine"
                    ),
                ),
                ("order", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="scheduler.order")),
                (
                    "updated_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "progress",
                "ordering": ["id"],
                "default_related_name": "progress",
            },
        ),
        migrations.CreateModel(
            name="Route",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "any_order",
                    models.BooleanField(default=False, help_text="Its steps run one at a time in any order."),
                ),
                (
                    "job_type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="routes", to="scheduler.jobtype"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
            },
        ),
        migrations.CreateModel(
            name="RunData",
            fields=[
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="data",
                        serialize=False,
                        to="scheduler.run",
                    ),
                ),
                ("problem", models.JSONField()),
                ("result", models.JSONField(blank=True, null=True)),
                (
                    "initial",
                    models.JSONField(
                        blank=True, default=list, help_text="Published operations, as a hint to the solver."
                    ),
                ),
                (
                    "legend",
                    models.JSONField(blank=True, default=dict, help_text="What the problem leaves out of the plant."),
                ),
                (
                    "notices",
                    models.JSONField(blank=True, default=list, help_text="Sentences on what was left out or let go."),
                ),
                (
                    "curve",
                    models.JSONField(
                        blank=True, default=list, help_text="[seconds, objective, lower bound] as it improved."
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="run",
            name="author",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="runs",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="plant",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="runs", to="scheduler.plant"
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="source",
            field=models.ForeignKey(
                blank=True,
                help_text="Whose problem it solves again.",
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="scheduler.run",
            ),
        ),
        migrations.CreateModel(
            name="Publication",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("published_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "plant",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="publications",
                        to="scheduler.plant",
                    ),
                ),
                (
                    "published_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT, related_name="publications", to="scheduler.run"
                    ),
                ),
            ],
            options={
                "ordering": ["-published_at", "-id"],
            },
        ),
        migrations.CreateModel(
            name="RunMachine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=200)),
                ("name", models.CharField(blank=True, max_length=200)),
                ("capacity", models.PositiveIntegerField(default=1)),
                ("blocking", models.BooleanField(default=False)),
                ("open_seconds", models.PositiveBigIntegerField(default=0)),
                ("work_seconds", models.PositiveBigIntegerField(default=0)),
                ("setup_seconds", models.PositiveBigIntegerField(default=0)),
                (
                    "blocked_seconds",
                    models.PositiveBigIntegerField(default=0, help_text="Open time spent holding finished lots."),
                ),
                (
                    "closed_times",
                    models.JSONField(blank=True, default=list, help_text="`closed_spans` in Unix seconds."),
                ),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="machines",
                        to="scheduler.run",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="RunOperation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sequence", models.PositiveIntegerField(help_text="Its place in the result's firing order.")),
                ("order_reference", models.CharField(max_length=200)),
                ("job_type_code", models.CharField(max_length=200)),
                ("lot", models.PositiveIntegerField()),
                ("route", models.PositiveIntegerField()),
                ("step", models.PositiveIntegerField()),
                ("step_number", models.PositiveIntegerField()),
                ("step_name", models.CharField(blank=True, max_length=200)),
                ("machine_code", models.CharField(max_length=200)),
                ("unit", models.PositiveIntegerField()),
                (
                    "needs",
                    models.JSONField(
                        blank=True, default=list, help_text="Codes of the further machines that it holds."
                    ),
                ),
                ("quantity", models.PositiveIntegerField()),
                ("setup_start", models.DateTimeField(help_text="Equal to `start` when there is no changeover.")),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                (
                    "leave",
                    models.DateTimeField(help_text="When the lot frees the unit; after `end` it is blocking it."),
                ),
                (
                    "work_times",
                    models.JSONField(blank=True, default=list, help_text="`working_spans` in Unix seconds."),
                ),
                ("setup_times", models.JSONField(blank=True, default=list, help_text="`setup_spans` in Unix seconds.")),
                ("pinned", models.BooleanField(default=False, help_text="Held by a pin or by the frozen window.")),
                ("running", models.BooleanField(default=False, help_text="Already under way at the run's start.")),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="operations",
                        to="scheduler.run",
                    ),
                ),
            ],
            options={
                "ordering": ["sequence"],
            },
        ),
        migrations.CreateModel(
            name="RunOrder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reference", models.CharField(max_length=200)),
                ("job_type_code", models.CharField(max_length=200)),
                ("quantity", models.PositiveIntegerField()),
                ("weight", models.FloatField(default=1)),
                ("release", models.DateTimeField(blank=True, null=True)),
                ("due", models.DateTimeField(blank=True, null=True)),
                ("start", models.DateTimeField()),
                ("finish", models.DateTimeField()),
                ("late_seconds", models.PositiveBigIntegerField(default=0)),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="orders",
                        to="scheduler.run",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Shift",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "weekday",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (0, "Monday"),
                            (1, "Tuesday"),
                            (2, "Wednesday"),
                            (3, "Thursday"),
                            (4, "Friday"),
                            (5, "Saturday"),
                            (6, "Sunday"),
                        ]
                    ),
                ),
                ("start", models.TimeField()),
                ("end", models.TimeField()),
                (
                    "calendar",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="shifts", to="scheduler.calendar"
                    ),
                ),
            ],
            options={
                "ordering": ["weekday", "start", "end"],
            },
        ),
        migrations.CreateModel(
            name="Step",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField()),
                ("name", models.CharField(blank=True, max_length=200)),
                ("pausable", models.BooleanField(default=True, help_text="It may stand still through closed time.")),
                (
                    "wait_seconds",
                    scheduler.models.base.ExactField(
                        decimal_places=24,
                        default=0,
                        help_text="Cooling or transport before the next step.",
                        max_digits=40,
                    ),
                ),
                (
                    "route",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="steps", to="scheduler.route"
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="StepNeed",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "machine",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT, related_name="needed_by", to="scheduler.machine"
                    ),
                ),
                (
                    "step",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="needs", to="scheduler.step"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="StepOption",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("duration_seconds", scheduler.models.base.ExactField(decimal_places=24, default=0, max_digits=40)),
                ("per_piece_seconds", scheduler.models.base.ExactField(decimal_places=24, default=0, max_digits=40)),
                (
                    "machine",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT, related_name="options", to="scheduler.machine"
                    ),
                ),
                (
                    "step",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="options", to="scheduler.step"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.CheckConstraint(
                condition=models.Q(("role__in", ["viewer", "planner", "admin"])), name="user_role_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="holiday",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))), name="holiday_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="downtime",
            constraint=models.CheckConstraint(
                condition=models.Q(("end__gt", models.F("start"))), name="downtime_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="downtime",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("machine__isnull", True), ("calendar__isnull", True), _connector="XOR")),
                name="downtime_has_one_owner",
            ),
        ),
        migrations.AddConstraint(
            model_name="changeover",
            constraint=models.UniqueConstraint(
                fields=("machine", "from_family", "to_family"), name="changeover_pair_unique"
            ),
        ),
        migrations.AddConstraint(
            model_name="changeover",
            constraint=models.CheckConstraint(
                condition=models.Q(("duration_seconds__gte", 0)), name="changeover_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="pin",
            constraint=models.UniqueConstraint(fields=("order", "lot", "step_number"), name="pin_operation_unique"),
        ),
        migrations.AddConstraint(
            model_name="plant",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("code", ""), _negated=True)), name="plant_code_given"
            ),
        ),
        migrations.AddConstraint(
            model_name="plant",
            constraint=models.CheckConstraint(condition=models.Q(("tick_seconds__gte", 1)), name="plant_tick_positive"),
        ),
        migrations.AddConstraint(
            model_name="plant",
            constraint=models.CheckConstraint(
                condition=models.Q(("objective__in", ["weighted_tardiness", "makespan", "cycle_time"])),
                name="plant_objective_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="plant",
            constraint=models.CheckConstraint(
                condition=models.Q(("repeat_cycles__gte", 1)), name="plant_cycles_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="machine",
            constraint=models.UniqueConstraint(fields=("plant", "code"), name="machine_code_unique"),
        ),
        migrations.AddConstraint(
            model_name="machine",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("code", ""), _negated=True)), name="machine_code_given"
            ),
        ),
        migrations.AddConstraint(
            model_name="machine",
            constraint=models.CheckConstraint(
                condition=models.Q(("capacity__gte", 1)), name="machine_capacity_positive"
            ),
        ),
        migrations.AddConstraint(
            model_name="jobtype",
            constraint=models.UniqueConstraint(fields=("plant", "code"), name="job_type_code_unique"),
        ),
        migrations.AddConstraint(
            model_name="jobtype",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("code", ""), _negated=True)), name="job_type_code_given"
            ),
        ),
        migrations.AddConstraint(
            model_name="jobtype",
            constraint=models.CheckConstraint(
                condition=models.Q(("lot_size__gte", 1)), name="job_type_lot_size_positive"
            ),
        ),
        migrations.AddIndex(
            model_name="change",
            index=models.Index(fields=["plant", "-at", "-id"], name="change_by_date"),
        ),
        migrations.AddIndex(
            model_name="change",
            index=models.Index(fields=["record_id", "kind"], name="change_by_record"),
        ),
        migrations.AddConstraint(
            model_name="calendar",
            constraint=models.UniqueConstraint(fields=("plant", "code"), name="calendar_code_unique"),
        ),
        migrations.AddConstraint(
            model_name="calendar",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("code", ""), _negated=True)), name="calendar_code_given"
            ),
        ),
        migrations.AddConstraint(
            model_name="precedence",
            constraint=models.UniqueConstraint(fields=("order", "earlier"), name="precedence_unique"),
        ),
        migrations.AddConstraint(
            model_name="precedence",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("order", models.F("earlier")), _negated=True)),
                name="precedence_not_itself",
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(fields=["plant", "due", "id"], name="order_by_due"),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(fields=["plant", "status", "due"], name="order_by_status"),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(fields=["plant", "updated_at", "id"], name="order_by_update"),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.UniqueConstraint(fields=("plant", "reference"), name="order_reference_unique"),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.CheckConstraint(
                condition=models.Q(models.Q(("reference", ""), _negated=True)), name="order_reference_given"
            ),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.CheckConstraint(condition=models.Q(("quantity__gte", 1)), name="order_quantity_positive"),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.CheckConstraint(condition=models.Q(("lot_size__gte", 1)), name="order_lot_size_positive"),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.CheckConstraint(condition=models.Q(("weight__gte", 0)), name="order_weight_not_negative"),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ["open", "on_hold", "done", "cancelled"])), name="order_status_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="progress",
            constraint=models.UniqueConstraint(
                fields=("order", "lot", "step_number"), name="progress_operation_unique"
            ),
        ),
        migrations.AddConstraint(
            model_name="progress",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["waiting", "started", "done"])), name="progress_state_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="progress",
            constraint=models.CheckConstraint(
                condition=models.Q(("lot_size__gte", 1), ("quantity__gte", 1)), name="progress_lot_not_empty"
            ),
        ),
        migrations.AddConstraint(
            model_name="progress",
            constraint=models.CheckConstraint(
                condition=models.Q(("finished_at__gte", models.F("started_at"))), name="progress_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="progress",
            constraint=models.CheckConstraint(
                condition=models.Q(("remaining_seconds__gte", 0)), name="progress_remaining_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="progress",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state", "started")), fields=("order", "lot"), name="progress_one_step_at_a_time"
            ),
        ),
        migrations.AddConstraint(
            model_name="route",
            constraint=models.UniqueConstraint(fields=("job_type", "position"), name="route_position_unique"),
        ),
        migrations.AddIndex(
            model_name="run",
            index=models.Index(fields=["plant", "-id"], name="run_by_plant"),
        ),
        migrations.AddIndex(
            model_name="run",
            index=models.Index(
                condition=models.Q(("state__in", ["queued", "running"])), fields=["state"], name="run_active"
            ),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["queued", "running", "succeeded", "failed", "cancelled"])),
                name="run_state_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ["", "optimal", "feasible", "infeasible", "unknown"])),
                name="run_status_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.CheckConstraint(condition=models.Q(("tick_seconds__gte", 1)), name="run_tick_positive"),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.CheckConstraint(
                condition=models.Q(("time_limit__gte", 0)), name="run_time_limit_not_negative"
            ),
        ),
        migrations.AddIndex(
            model_name="publication",
            index=models.Index(fields=["plant", "-published_at"], name="publication_by_date"),
        ),
        migrations.AddConstraint(
            model_name="runmachine",
            constraint=models.UniqueConstraint(fields=("run", "code"), name="run_machine_unique"),
        ),
        migrations.AddIndex(
            model_name="runoperation",
            index=models.Index(fields=["run", "order_reference"], name="operation_by_order"),
        ),
        migrations.AddConstraint(
            model_name="runoperation",
            constraint=models.UniqueConstraint(fields=("run", "sequence"), name="operation_sequence_unique"),
        ),
        migrations.AddConstraint(
            model_name="runoperation",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("end__gte", models.F("start")),
                    ("leave__gte", models.F("end")),
                    ("start__gte", models.F("setup_start")),
                ),
                name="operation_in_order",
            ),
        ),
        migrations.AddConstraint(
            model_name="runorder",
            constraint=models.UniqueConstraint(fields=("run", "reference"), name="run_order_unique"),
        ),
        migrations.AddConstraint(
            model_name="runorder",
            constraint=models.CheckConstraint(
                condition=models.Q(("finish__gte", models.F("start"))), name="run_order_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="shift",
            constraint=models.CheckConstraint(
                condition=models.Q(("weekday__in", [0, 1, 2, 3, 4, 5, 6])), name="shift_weekday_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="step",
            constraint=models.UniqueConstraint(fields=("route", "number"), name="step_number_unique"),
        ),
        migrations.AddConstraint(
            model_name="step",
            constraint=models.CheckConstraint(
                condition=models.Q(("wait_seconds__gte", 0)), name="step_wait_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="stepneed",
            constraint=models.UniqueConstraint(fields=("step", "machine"), name="need_machine_unique"),
        ),
        migrations.AddConstraint(
            model_name="stepoption",
            constraint=models.UniqueConstraint(fields=("step", "machine"), name="option_machine_unique"),
        ),
        migrations.AddConstraint(
            model_name="stepoption",
            constraint=models.CheckConstraint(
                condition=models.Q(("duration_seconds__gte", 0), ("per_piece_seconds__gte", 0)),
                name="option_not_negative",
            ),
        ),
    ]
