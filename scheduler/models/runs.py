from datetime import datetime, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import connection, models, transaction
from django.db.models import F, Func, Q
from django.utils import timezone

from scheduler.instants import TickGrid
from scheduler.models.base import NAME_LENGTH, check, unique
from scheduler.models.packed import PackedField, copy_packed_rows
from scheduler.models.plants import Objective, Plant
from scheduler.models.schedules import (
    Row,
    Rows,
    RunMachine,
    RunOperation,
    RunOrder,
    RunProposal,
    ids_of_parts,
    link_parts,
)


class RunState(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


class RunKind(models.TextChoices):
    """How a run came about. All but a plan are drafts."""

    PLAN = "plan"
    MOVE = "move"
    QUOTE = "quote"
    ADVICE = "advice"


ACTIVE_STATES = [RunState.QUEUED, RunState.RUNNING]
GRACE = timedelta(minutes=15)  # Nobody plans or reports to the minute.
ROWS_KEPT_FOR = timedelta(minutes=30)  # After they were last read. Each read has at least half of that left.


class Run(models.Model):
    """One attempt to schedule a plant. The row is small, for lists; the documents are in `data`.

    Once it has finished only its name and notes change. A run that was stopped early is `cancelled` and keeps
    the best schedule that it had found.

    A draft with a `base` stores only the rows that differ from that run's. Read any run's schedule through
    `operations`, `orders`, `machines` and `proposals`, which put the two together.
    """

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="runs", db_index=False)
    number = models.PositiveBigIntegerField(help_text="Within its plant.")
    kind = models.CharField(max_length=10, choices=RunKind, default=RunKind.PLAN)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    notes = models.TextField(blank=True)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="runs")
    request_id = models.CharField(max_length=NAME_LENGTH, blank=True)
    source = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="+", help_text="Whose problem it solves again."
    )
    baseline = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="+", help_text="The schedule that it revises."
    )
    base = models.ForeignKey(
        "self", models.RESTRICT, null=True, blank=True, related_name="drafts", help_text="Whose rows it shares."
    )
    borrows_from = models.BigIntegerField(
        null=True, blank=True, help_text="The id of another plant, whose schedule its problem holds."
    )
    afresh = models.BooleanField(default=False, help_text="It does not try to stay near its baseline.")
    moved_key = models.TextField(blank=True, help_text="The operation that a planner moved in its baseline.")

    start = models.DateTimeField(help_text="The instant of tick 0.")
    tick_seconds = models.PositiveIntegerField(default=60)
    time_zone = models.CharField(max_length=64, default="UTC")
    inputs_at = models.DateTimeField(default=timezone.now, help_text="When its problem was read from the plant.")
    last_change = models.BigIntegerField(default=0, help_text="The id of the plant's latest change that it knows.")
    frozen_minutes = models.PositiveIntegerField(default=0)
    solver = models.CharField(max_length=50, default="auto")
    objective = models.CharField(max_length=20, choices=Objective, default=Objective.WEIGHTED_TARDINESS)
    time_limit = models.FloatField(default=10, help_text="Seconds.")
    seed = models.BigIntegerField(default=0)
    parameters = models.JSONField(default=dict, blank=True)
    version = models.CharField(max_length=50, blank=True, help_text="The release of Petrishop that solved it.")
    order_count = models.PositiveIntegerField(default=0)

    state = models.CharField(max_length=10, choices=RunState, default=RunState.QUEUED)
    progress = models.JSONField(default=dict, blank=True, help_text="The solver's latest report.")
    cancel_requested = models.BooleanField(default=False)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True, help_text="Why it failed, or why it found no schedule.")
    created_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)

    unpacked_at = models.DateTimeField(null=True, blank=True, help_text="When its operations' rows were last needed.")

    status = models.CharField(max_length=10, blank=True, help_text="The result's status.")
    objective_value = models.FloatField(null=True, blank=True, help_text="In ticks.")
    lower_bound = models.FloatField(null=True, blank=True, help_text="In ticks.")
    solve_seconds = models.FloatField(null=True, blank=True)
    end = models.DateTimeField(null=True, blank=True, help_text="When its last operation ends.")
    operation_count = models.PositiveIntegerField(default=0)
    disturbed_operations = models.PositiveIntegerField(null=True, blank=True, help_text="Of its baseline's.")
    orders_with_due = models.PositiveIntegerField(null=True, blank=True, help_text="Those that could be late.")
    orders_at_risk = models.PositiveIntegerField(null=True, blank=True, help_text="Planned on time, but not surely.")
    late_orders = models.PositiveIntegerField(null=True, blank=True)
    tardiness_seconds = models.BigIntegerField(null=True, blank=True, help_text="Summed over orders, unweighted.")
    setup_seconds = models.BigIntegerField(null=True, blank=True)
    blocked_seconds = models.BigIntegerField(null=True, blank=True)
    gain_on_offer = models.FloatField(null=True, blank=True, help_text="The share that planning afresh would save.")
    utilisation = models.FloatField(null=True, blank=True, help_text="Share of open machine time spent working.")

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(name="run_by_plant", fields=["plant", "-id"]),
            models.Index(name="run_active", fields=["state"], condition=models.Q(state__in=ACTIVE_STATES)),
        ]
        constraints = [
            unique("run_number_unique", "plant", "number"),
            check("run_state_known", state__in=RunState.values),
            check("run_status_known", status__in=["", "optimal", "feasible", "infeasible", "unknown"]),
            check("run_tick_positive", tick_seconds__gte=1),
            check("run_time_limit_not_negative", time_limit__gte=0),
        ]

    def __str__(self) -> str:
        return self.name or f"Run {self.number}"

    @property
    def operations(self) -> Rows[RunOperation]:
        if not ((self.base or self).unpacked_at and connection.in_atomic_block):  # A snapshot cannot note the read.
            self.unpack()
        return self._rows(RunOperation)

    @property
    def orders(self) -> Rows[RunOrder]:
        return self._rows(RunOrder)

    @property
    def machines(self) -> Rows[RunMachine]:
        """People too."""
        return self._rows(RunMachine)

    @property
    def proposals(self) -> Rows[RunProposal]:
        return self._rows(RunProposal)

    def _rows(self, model: type[Row]) -> Rows[Row]:
        """Its own, and for a draft those of its base that it has not replaced."""
        rows: Rows[Row] = Rows(model)
        if self.base_id is None:
            return rows.filter(run=self.pk)
        replaced = RunData.objects.filter(run=self.pk).values_list(Func(F(model.REPLACED), function="unnest"))
        kept = Q(run=self.pk) | ~Q(**{f"{model.NAMED_BY}__in": replaced})
        return rows.filter(kept, run__in=[self.pk, self.base_id])

    def unpack(self) -> None:
        """Make sure that its operations have rows, or for a draft its base's, and keep them for a while."""
        owner = self.base or self
        now = timezone.now()
        if owner.unpacked_at and now - owner.unpacked_at < ROWS_KEPT_FOR / 2:
            return
        with transaction.atomic():
            stored = Run.objects.filter(pk=owner.pk, operation_count__gt=0)
            has_rows = stored.exclude(unpacked_at=None).update(unpacked_at=now)
            if not has_rows and stored.filter(unpacked_at=None).update(unpacked_at=now):
                table = RunData.objects.values_list("operations", flat=True).get(run=owner)
                copy_packed_rows(RunOperation, bytes(table or b""))
                link_parts([owner.pk], ids_of_parts(owner.pk))
        if owner.is_finished:
            owner.unpacked_at = now

    @property
    def is_draft(self) -> bool:
        return self.kind != RunKind.PLAN

    @cached_property
    def follows_plant(self) -> bool:
        """Whether pages show it with today's labels. All but the published run and open drafts are history."""
        latest = Publication.objects.filter(plant=self.plant_id).values_list("run", "published_at").first()
        if latest and latest[0] == self.pk:
            return True
        return self.is_draft and (latest is None or self.created_at > latest[1])

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def grid(self) -> TickGrid:
        return TickGrid(self.start, self.tick_seconds)

    @property
    def is_finished(self) -> bool:
        return self.state not in ACTIVE_STATES

    @property
    def has_schedule(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def makespan_seconds(self) -> int | None:
        return None if self.end is None else int(self.end.timestamp() - self.start.timestamp())

    @property
    def gap(self) -> float | None:
        """The largest share of the objective that a better schedule could save, from 0 to 1."""
        if self.objective_value is None or self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.objective_value if self.objective_value else 0.0

    def present(self) -> datetime:
        """Now. A run that was asked to start in the past replays that time, and stands at its start."""
        return self.start if self.start < self.inputs_at - GRACE else max(self.start, timezone.now())

    def instant(self, tick: float) -> datetime:
        return self.start + timedelta(seconds=tick * self.tick_seconds)


class _WithoutDocuments(models.Manager["RunData"]):
    def get_queryset(self) -> models.QuerySet["RunData"]:
        return super().get_queryset().defer("problem", "result", "operations")


class RunData(models.Model):
    """What no list of runs needs. Read `problem` and `result` through `services.runs.stored`.

    For a draft with a base, `problem` holds only its edits, and `result` the differences from the base's.
    """

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="data")
    problem = PackedField()
    result = PackedField(null=True, blank=True)
    operations = models.BinaryField(null=True, blank=True, help_text="Their rows, as compressed CSV.")
    notices = models.JSONField(default=list, blank=True, help_text="Sentences on what was left out or let go.")
    disturbed = models.JSONField(default=list, blank=True, help_text="Keys of the operations that it disturbed.")
    curve = models.JSONField(default=list, blank=True, help_text="[seconds, objective, lower bound] as it improved.")
    statistics = models.JSONField(default=dict, blank=True, help_text="The solver's own counts.")
    is_repeated = models.BooleanField(default=False, help_text="The schedule is one cycle of many.")

    # The base's rows that a draft has changed or dropped, by the column that each model names.
    replaced_operations = ArrayField(models.PositiveIntegerField(), default=list, blank=True)
    replaced_orders = ArrayField(models.TextField(), default=list, blank=True)
    replaced_machines = ArrayField(models.PositiveIntegerField(), default=list, blank=True)
    replaced_proposals = ArrayField(models.TextField(), default=list, blank=True)

    objects = _WithoutDocuments()

    class Meta:
        base_manager_name = "objects"

    def __str__(self) -> str:
        return f"Documents of run {self.run_id}"


class RunAnalysis(models.Model):
    """What a worker found out about the Petri net of a run. With neither report nor error, it is still to be done."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="analysis")
    report = models.JSONField(null=True, blank=True, help_text="As `analyze --json` prints it.")
    error = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Analysis of run {self.run_id}"


class Publication(models.Model):
    """From `published_at` until the next publication, `run` is the plant's schedule."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="publications", db_index=False)
    run = models.ForeignKey(Run, models.RESTRICT, related_name="publications")
    published_at = models.DateTimeField(default=timezone.now)
    published_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["-published_at", "-id"]
        indexes = [models.Index(name="publication_by_date", fields=["plant", "-published_at"])]

    def __str__(self) -> str:
        return f"Publication of run {self.run_id}"


class FirstPromise(models.Model):
    """What the first published schedule that had an order said about it."""

    order = models.OneToOneField("Order", models.CASCADE, primary_key=True, related_name="first_promise")
    finish = models.DateTimeField()
    likely_finish = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"First promise for order {self.order_id}"


def published_run(plant: Plant | int) -> Run | None:
    latest = Publication.objects.filter(plant=plant).values("run")[:1]
    return Run.objects.filter(pk=models.Subquery(latest)).first()
