"""A run's schedule in real time.

A row has the ids of its order, machine and step beside their labels on the day of the run. Join by the ids. They have
no constraint, so deleting an order leaves history alone, and its id then leads nowhere.
"""

from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime
from typing import Any, ClassVar, NamedTuple, TypeVar

from django.conf import settings
from django.db import connection, models
from django.db.models import F, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce
from django.db.models.query import ModelIterable

from scheduler.models.base import NAME_LENGTH, UNIT_LENGTH, QuantityField, check
from scheduler.models.job_types import Step
from scheduler.models.packed import PackedField, PackedSpansField, SparseListField
from scheduler.operation_names import operation_key, operation_label
from solvers.result import SURE

Span = tuple[datetime, datetime]
Row = TypeVar("Row", bound="RunRow")

AT_RISK = Q(late_seconds=0, on_time_chance__isnull=False, on_time_chance__lt=SURE)


def _instant(unix_seconds: int) -> datetime:
    return datetime.fromtimestamp(unix_seconds, UTC)


def spans_of(times: list[list[int]], start: datetime, end: datetime) -> list[Span]:
    """An operation stores its spans only where it has breaks. With none stored, it runs from `start` to `end`."""
    if not times:
        return [(start, end)] if start < end else []
    return [(_instant(first), _instant(last)) for first, last in times]


def _link(model: str) -> Any:
    return models.ForeignKey(
        model, models.DO_NOTHING, null=True, blank=True, related_name="+", db_constraint=False, db_index=False
    )


def _operation_labels_today() -> dict[str, Any]:
    """A step is looked for in its order's own routes, and then in its job type's."""
    steps = Step.objects.filter(key=OuterRef("step_key"))
    own = steps.filter(route__order=OuterRef("order"))
    usual = steps.filter(route__job_type=OuterRef("order__job_type"))
    numbers = (Subquery(some.order_by("route__position").values("number")[:1]) for some in (own, usual))
    return {"order_reference": "order__reference", "machine_code": "machine__code", "step_number": Coalesce(*numbers)}


class _WithLabelsOfToday(ModelIterable):
    def __iter__(self) -> Iterator[Any]:
        model: Any = self.queryset.model
        labels = list(model.labels_today())
        for row in super().__iter__():
            for label in labels:
                setattr(row, label, getattr(row, f"shown_{label}"))
            yield row


class Rows(models.QuerySet[Row]):
    def labelled(self, today: bool = True) -> models.QuerySet[Any]:
        """Rows that carry today's labels, as far as their records still exist, or else those of the run's day.

        In `filter`, `order_by` and `values`, put `shown_` before a label's name: `shown_machine_code`.
        """
        labels = self.model.labels_today()
        if not today:
            return self.annotate(**{f"shown_{label}": F(label) for label in labels})
        rows = self.annotate(**{f"shown_{label}": Coalesce(now, label) for label, now in labels.items()})
        rows._iterable_class = _WithLabelsOfToday
        return rows


class RunRow(models.Model):
    REPLACED: ClassVar[str]  # The column of `RunData` that lists what a draft has replaced.
    NAMED_BY: ClassVar[str]  # Its own column that the list holds.
    labels_today: ClassVar[Callable[[], dict[str, Any]]]  # Where each of its labels stands today.

    objects = Rows.as_manager()

    class Meta:
        abstract = True


class Stint(NamedTuple):
    person_id: int | None
    person: str
    start: datetime
    end: datetime


def stints_of(people: list[dict[str, Any]]) -> list[Stint]:
    return [Stint(one["person_id"], one["person"], _instant(one["start"]), _instant(one["end"])) for one in people]


class RunOperation(RunRow):
    """One step of one lot. `lot`, `route`, `step` and `unit` count from 0.

    Rows take ten times the room that they do packed. So a run has them only while it is published or being read.
    """

    REPLACED = "replaced_operations"
    NAMED_BY = "sequence"

    run = models.ForeignKey("Run", models.CASCADE, related_name="own_operations", db_index=False, db_constraint=False)
    order = _link("Order")
    machine = _link("Machine")
    step_key = models.PositiveIntegerField()
    sequence = models.PositiveIntegerField(help_text="Its place in the firing order. It breaks ties between starts.")
    order_reference = models.CharField(max_length=NAME_LENGTH)
    job_type_code = models.CharField(max_length=NAME_LENGTH)
    lot = models.PositiveIntegerField()
    route = models.PositiveIntegerField()
    step = models.PositiveIntegerField()
    step_number = models.PositiveIntegerField()
    step_name = models.CharField(max_length=NAME_LENGTH, blank=True)
    machine_code = models.CharField(max_length=NAME_LENGTH)
    unit = models.PositiveIntegerField()
    needs = SparseListField(help_text="Codes of the further machines that it holds.")
    crews = SparseListField(help_text="[code, share, until] of those that it does not hold whole and throughout.")
    people = SparseListField(help_text="`stints`, with their times in Unix seconds.")
    quantity = QuantityField()
    quantity_unit = models.CharField(max_length=UNIT_LENGTH, blank=True, help_text="Empty for pieces.")
    setup_start = models.DateTimeField(help_text="Equal to `start` when there is no changeover.")
    start = models.DateTimeField()
    end = models.DateTimeField()
    leave = models.DateTimeField(help_text="When the lot frees the unit; after `end` it is blocking it.")
    work_times = SparseListField(help_text="`working_spans` in Unix seconds, if it has breaks.")
    setup_times = SparseListField(help_text="`setup_spans` in Unix seconds, if it has breaks.")
    turn_lag_seconds = models.PositiveBigIntegerField(null=True, blank=True, help_text="Its `turn_lag`, for a replan.")
    pinned = models.BooleanField(default=False, help_text="Held by a pin, a move or the frozen window.")
    running = models.BooleanField(default=False, help_text="Already under way at the run's start.")

    class Meta:
        ordering = ["start", "sequence"]
        # Many rows share each entry of these indexes, so PostgreSQL keeps them at a third of a unique one's size.
        indexes = [
            models.Index(name="operation_of_order", fields=["run", "order"]),
            models.Index(name="operation_of_machine", fields=["run", "machine"]),
        ]
        constraints = [
            check(
                "operation_in_order",
                start__gte=models.F("setup_start"),
                end__gte=models.F("start"),
                leave__gte=models.F("end"),
            ),
        ]

    def __str__(self) -> str:
        return operation_label(self.order_reference, self.lot, self.step_number)

    @staticmethod
    def labels_today() -> dict[str, Any]:
        return _operation_labels_today() | {"job_type_code": "order__job_type__code"}

    @property
    def key(self) -> str:
        return operation_key(self.order_reference, self.lot, self.step_number)

    @property
    def working_spans(self) -> list[Span]:
        """From start to end, without the breaks."""
        return spans_of(self.work_times, self.start, self.end)

    @property
    def setup_spans(self) -> list[Span]:
        return spans_of(self.setup_times, self.setup_start, self.start)

    @property
    def stints(self) -> list[Stint]:
        """Who works on it, and when."""
        return stints_of(self.people)


class RunOrder(RunRow):
    """When a run plans to make an order, beside what was asked for at the time."""

    REPLACED = "replaced_orders"
    NAMED_BY = "reference"

    run = models.ForeignKey("Run", models.CASCADE, related_name="own_orders", db_index=False, db_constraint=False)
    order = _link("Order")
    proposed = models.BooleanField(default=False, help_text="A part that the run added. Publishing makes its order.")
    reference = models.CharField(max_length=NAME_LENGTH)
    job_type_code = models.CharField(max_length=NAME_LENGTH)
    family = models.CharField(max_length=NAME_LENGTH, blank=True)
    quantity = QuantityField()
    quantity_unit = models.CharField(max_length=UNIT_LENGTH, blank=True, help_text="Empty for pieces.")
    lot_count = models.PositiveIntegerField(default=1)
    weight = models.FloatField(default=1)
    release = models.DateTimeField(null=True, blank=True)
    due = models.DateTimeField(null=True, blank=True)
    start = models.DateTimeField()
    finish = models.DateTimeField()
    late_seconds = models.PositiveBigIntegerField(default=0)
    on_time_chance = models.FloatField(null=True, blank=True, help_text="From 0 to 1, if it has a due date.")
    likely_finish = models.DateTimeField(null=True, blank=True, help_text="Four plays in five end by then.")
    release_at = models.DateTimeField(null=True, blank=True, help_text="It should not be begun sooner.")
    reasons = SparseListField(help_text="If it is late or at risk: what binds it, and so on to the root.")

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(name="run_order_of_order", fields=["run", "order"])]
        constraints = [check("run_order_in_order", finish__gte=models.F("start"))]

    def __str__(self) -> str:
        return self.reference

    @staticmethod
    def labels_today() -> dict[str, Any]:
        return {"reference": "order__reference", "job_type_code": "order__job_type__code"}

    @property
    def is_late(self) -> bool:
        return self.late_seconds > 0

    @property
    def is_at_risk(self) -> bool:
        return not self.is_late and self.on_time_chance is not None and self.on_time_chance < SURE


class RunMachine(RunRow):
    """The load of a machine or a person. Times are summed over its units, from the run's start to its last work."""

    REPLACED = "replaced_machines"
    NAMED_BY = "position"

    run = models.ForeignKey("Run", models.CASCADE, related_name="own_machines")
    machine = _link("Machine")
    person = _link("Person")
    position = models.PositiveIntegerField(default=0, help_text="Its place among the run's machines.")
    code = models.CharField(max_length=NAME_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    capacity = models.PositiveIntegerField(default=1)
    blocking = models.BooleanField(default=False)
    subcontractor = models.BooleanField(default=False)
    batch_size = QuantityField(null=True, blank=True)
    skills = SparseListField(help_text="Only a person has any.")
    open_seconds = models.PositiveBigIntegerField(default=0)
    work_seconds = models.PositiveBigIntegerField(default=0)
    setup_seconds = models.PositiveBigIntegerField(default=0)
    blocked_seconds = models.PositiveBigIntegerField(default=0, help_text="Open time spent holding finished lots.")
    closed_times = PackedSpansField(default=list, help_text="As far ahead as the run knew its calendar.")
    stops = PackedSpansField(default=list, help_text="The breakdowns and other stops that the run knew.")
    weeks = PackedField(default=list, help_text="Its load by week. `services.runs.loads` reads it.")

    class Meta:
        ordering = ["position", "id"]

    def __str__(self) -> str:
        return self.code

    @staticmethod
    def labels_today() -> dict[str, Any]:
        return {"code": Coalesce("machine__code", "person__code"), "name": Coalesce("machine__name", "person__name")}

    @property
    def utilisation(self) -> float:
        return self.work_seconds / self.open_seconds if self.open_seconds else 0.0


class ProposalKind(models.TextChoices):
    MAKE = "make"
    BUY = "buy"


class RunProposal(RunRow):
    """What a run had to add so that every step has its components."""

    REPLACED = "replaced_proposals"
    NAMED_BY = "item_code"

    run = models.ForeignKey("Run", models.CASCADE, related_name="own_proposals")
    kind = models.CharField(max_length=4, choices=ProposalKind)
    item = _link("Item")
    item_code = models.CharField(max_length=NAME_LENGTH)
    quantity = QuantityField()
    unit = models.CharField(max_length=UNIT_LENGTH, blank=True)
    lot_size = QuantityField(null=True, blank=True)
    needed_at = models.DateTimeField()
    order_by = models.DateTimeField(help_text="The last moment to order it, or to begin making it.")
    orders = SparseListField(help_text="References of the orders that it serves.")
    order_ids = SparseListField(help_text="Their ids. A proposed part has none.")
    reference = models.CharField(max_length=NAME_LENGTH, blank=True, help_text="Of the order that makes it.")

    class Meta:
        ordering = ["order_by", "id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.quantity} {self.item_code}"

    @staticmethod
    def labels_today() -> dict[str, Any]:
        return {"item_code": "item__code"}


class RunMove(RunRow):
    """An operation that a planner has moved. Each run lists all the moves that it has inherited.

    Replans keep the moves of the published run, until they are released or can no longer hold.
    """

    labels_today = _operation_labels_today

    run = models.ForeignKey("Run", models.CASCADE, related_name="moves")
    order = _link("Order")
    machine = _link("Machine")
    step_key = models.PositiveIntegerField()
    order_reference = models.CharField(max_length=NAME_LENGTH)
    lot = models.PositiveIntegerField()
    route = models.PositiveIntegerField()
    step_number = models.PositiveIntegerField()
    machine_code = models.CharField(max_length=NAME_LENGTH)
    start = models.DateTimeField(null=True, blank=True, help_text="Empty if only the machine is held.")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    held = models.BooleanField(default=True, help_text="False once it has been released, or this run has let it go.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return operation_label(self.order_reference, self.lot, self.step_number)

    @property
    def key(self) -> str:
        return operation_key(self.order_reference, self.lot, self.step_number)


def ids_of_parts(run_id: int) -> dict[str, int]:
    """Those that publishing has given to the parts that a run proposed, by their names in the run."""
    return dict(
        RunOrder.objects.filter(run=run_id, proposed=True, order__isnull=False).values_list("reference", "order")
    )


def link_parts(runs: Iterable[int], ids: dict[str, int]) -> None:
    """Give the rows of proposed parts their orders' ids, by name. A stored problem never learns them."""
    tables = ((RunOperation, "order_reference"), (RunOrder, "reference"), (RunMove, "order_reference"))
    arguments: list[Any] = [list(ids), list(ids.values()), list(runs)]
    for model, label in tables if ids else ():
        statement = f"""
            UPDATE {model._meta.db_table} AS planned SET order_id = part.id
            FROM unnest(%s::text[], %s::bigint[]) AS part (name, id)
            WHERE run_id = ANY(%s) AND planned.{label} = part.name AND order_id IS DISTINCT FROM part.id
        """
        with connection.cursor() as cursor:
            cursor.execute(statement, arguments)
