"""A run's schedule in real time. The rows copy what they show, so later edits and deletes leave them alone."""

from datetime import UTC, datetime

from django.db import models

from scheduler.models.base import NAME_LENGTH, UNIT_LENGTH, QuantityField, check, unique
from scheduler.models.runs import Run
from scheduler.operation_names import operation_key, operation_label


def _instants(spans: list[list[int]]) -> list[tuple[datetime, datetime]]:
    return [(datetime.fromtimestamp(start, UTC), datetime.fromtimestamp(end, UTC)) for start, end in spans]


class RunOperation(models.Model):
    """One step of one lot. `lot`, `route`, `step` and `unit` count from 0, as in the result."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="operations", db_index=False)
    sequence = models.PositiveIntegerField(help_text="Its place in the result's firing order.")
    order_reference = models.CharField(max_length=NAME_LENGTH)
    job_type_code = models.CharField(max_length=NAME_LENGTH)
    lot = models.PositiveIntegerField()
    route = models.PositiveIntegerField()
    step = models.PositiveIntegerField()
    step_number = models.PositiveIntegerField()
    step_name = models.CharField(max_length=NAME_LENGTH, blank=True)
    machine_code = models.CharField(max_length=NAME_LENGTH)
    unit = models.PositiveIntegerField()
    needs = models.JSONField(default=list, blank=True, help_text="Codes of the further machines that it holds.")
    quantity = QuantityField()
    quantity_unit = models.CharField(max_length=UNIT_LENGTH, blank=True, help_text="Empty for pieces.")
    setup_start = models.DateTimeField(help_text="Equal to `start` when there is no changeover.")
    start = models.DateTimeField()
    end = models.DateTimeField()
    leave = models.DateTimeField(help_text="When the lot frees the unit; after `end` it is blocking it.")
    work_times = models.JSONField(default=list, blank=True, help_text="`working_spans` in Unix seconds.")
    setup_times = models.JSONField(default=list, blank=True, help_text="`setup_spans` in Unix seconds.")
    pinned = models.BooleanField(default=False, help_text="Held by a pin or by the frozen window.")
    running = models.BooleanField(default=False, help_text="Already under way at the run's start.")

    class Meta:
        ordering = ["sequence"]
        indexes = [
            models.Index(name="operation_by_order", fields=["run", "order_reference"]),
            models.Index(name="operation_by_machine", fields=["run", "machine_code", "sequence"]),
        ]
        constraints = [
            unique("operation_sequence_unique", "run", "sequence"),
            check(
                "operation_in_order",
                start__gte=models.F("setup_start"),
                end__gte=models.F("start"),
                leave__gte=models.F("end"),
            ),
        ]

    def __str__(self) -> str:
        return operation_label(self.order_reference, self.lot, self.step_number)

    @property
    def key(self) -> str:
        return operation_key(self.order_reference, self.lot, self.step_number)

    @property
    def working_spans(self) -> list[tuple[datetime, datetime]]:
        """From start to end, without the breaks."""
        return _instants(self.work_times)

    @property
    def setup_spans(self) -> list[tuple[datetime, datetime]]:
        return _instants(self.setup_times)


class RunOrder(models.Model):
    """When a run plans to make an order, beside what was asked for at the time."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="orders", db_index=False)
    reference = models.CharField(max_length=NAME_LENGTH)
    job_type_code = models.CharField(max_length=NAME_LENGTH)
    quantity = QuantityField()
    quantity_unit = models.CharField(max_length=UNIT_LENGTH, blank=True, help_text="Empty for pieces.")
    weight = models.FloatField(default=1)
    release = models.DateTimeField(null=True, blank=True)
    due = models.DateTimeField(null=True, blank=True)
    start = models.DateTimeField()
    finish = models.DateTimeField()
    late_seconds = models.PositiveBigIntegerField(default=0)

    class Meta:
        ordering = ["id"]
        constraints = [
            unique("run_order_unique", "run", "reference"),
            check("run_order_in_order", finish__gte=models.F("start")),
        ]

    def __str__(self) -> str:
        return self.reference

    @property
    def is_late(self) -> bool:
        return self.late_seconds > 0


class RunMachine(models.Model):
    """A machine's load in a run. Times are summed over its units, from the run's start to its end."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="machines", db_index=False)
    code = models.CharField(max_length=NAME_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    capacity = models.PositiveIntegerField(default=1)
    blocking = models.BooleanField(default=False)
    subcontractor = models.BooleanField(default=False)
    open_seconds = models.PositiveBigIntegerField(default=0)
    work_seconds = models.PositiveBigIntegerField(default=0)
    setup_seconds = models.PositiveBigIntegerField(default=0)
    blocked_seconds = models.PositiveBigIntegerField(default=0, help_text="Open time spent holding finished lots.")
    closed_times = models.JSONField(default=list, blank=True, help_text="`closed_spans` in Unix seconds.")

    class Meta:
        ordering = ["id"]
        constraints = [unique("run_machine_unique", "run", "code")]

    def __str__(self) -> str:
        return self.code

    @property
    def utilisation(self) -> float:
        return self.work_seconds / self.open_seconds if self.open_seconds else 0.0

    @property
    def closed_spans(self) -> list[tuple[datetime, datetime]]:
        return _instants(self.closed_times)
