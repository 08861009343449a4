"""What a replan must respect: the planner's pins, the shop floor's reports, and what those did to the stock.

An operation is an order, a lot (from 0) and a step's key.
"""

from datetime import UTC, datetime

from django.db import models

from scheduler.models.base import Edited, ExactField, Quantity, QuantityField, check, unique
from scheduler.models.items import Item
from scheduler.models.machines import Machine
from scheduler.models.orders import Order
from scheduler.operation_names import operation_key, operation_label


class OperationNote(Edited):
    order = models.ForeignKey(Order, models.CASCADE)
    lot = models.PositiveIntegerField()
    step_key = models.PositiveIntegerField()
    step_number = models.PositiveIntegerField(help_text="A label. It follows the step when that is renumbered.")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return operation_label(self.order.reference, self.lot, self.step_number)

    @property
    def key(self) -> str:
        return operation_key(self.order.reference, self.lot, self.step_number)

    @property
    def operation(self) -> tuple[int, int, int]:
        return self.order_id, self.lot, self.step_key


class Pin(OperationNote):
    """Keeps an operation on a route, machine, unit or start. What is left empty is the solver's to choose."""

    route = models.PositiveIntegerField(null=True, blank=True)
    machine = models.ForeignKey(Machine, models.RESTRICT, null=True, blank=True)
    unit = models.PositiveIntegerField(null=True, blank=True)
    start = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        default_related_name = "pins"
        constraints = [unique("pin_operation_unique", "order", "lot", "step_key")]


class ProgressState(models.TextChoices):
    WAITING = "waiting"
    STARTED = "started"
    PAUSED = "paused"
    DONE = "done"


UNDER_WAY = (ProgressState.STARTED, ProgressState.PAUSED)


class Progress(OperationNote):
    """How far an operation has got. `waiting` is the next step of a lot that is under way, from `ready_at`."""

    state = models.CharField(max_length=10, choices=ProgressState)
    route = models.PositiveIntegerField(default=0)
    lot_size = QuantityField(help_text="How the order was cut into lots when work on it began.")
    quantity = QuantityField(help_text="The pieces with which this lot began.")
    allowance = QuantityField(default=0, help_text="How many of its pieces were added for planned scrap.")
    overrun = QuantityField(default=0, help_text="The pieces that a count found beyond those with which it began.")
    booked_before = QuantityField(default=0, help_text="Booked when the lot began, and known not to be its pieces.")
    booked_within = QuantityField(default=0, help_text="Booked pieces that were left out of the lot when it began.")
    good_quantity = QuantityField(default=0, help_text="So far. Once it is done, the pieces that went on.")
    good_counted = models.BooleanField(default=False, help_text="If not, all but the scrap is good once it is done.")
    scrap_quantity = QuantityField(default=0)
    missing_quantity = QuantityField(default=0, help_text="Counted neither as good nor as scrap when it was done.")
    counted_at = models.DateTimeField(null=True, blank=True)
    machine = models.ForeignKey(Machine, models.SET_NULL, null=True, blank=True)
    unit = models.PositiveIntegerField(default=0)
    ready_at = models.DateTimeField(null=True, blank=True)
    start_by = models.DateTimeField(null=True, blank=True, help_text="What is left of a longest wait.")
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)
    end_inferred = models.BooleanField(default=False, help_text="Only a report on a later step says that it is done.")
    is_timed = models.BooleanField(default=True, help_text="False once it has changed its machine or been divided.")
    pauses = models.JSONField(default=list, blank=True, help_text="From and to in Unix seconds; to is null if open.")
    remaining_seconds = ExactField(null=True, blank=True, help_text="Working time left at `remaining_at`.")
    remaining_at = models.DateTimeField(null=True, blank=True)
    closed_lot = models.BooleanField(default=False, help_text="It added the lot to the order's completed quantity.")
    history = models.JSONField(default=list, blank=True, help_text="What each undo goes back to, the next one last.")
    pin = models.JSONField(null=True, blank=True, help_text="The route, unit and start of the pin that it ended.")
    pinned_machine = models.ForeignKey(Machine, models.SET_NULL, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["id"]
        default_related_name = "progress"
        verbose_name_plural = "progress"
        constraints = [
            unique("progress_operation_unique", "order", "lot", "step_key"),
            check("progress_state_known", state__in=ProgressState.values),
            check("progress_lot_not_empty", lot_size__gt=0, quantity__gt=0),
            check("progress_in_order", finished_at__gte=models.F("started_at")),
            check("progress_remaining_not_negative", remaining_seconds__gte=0),
            check("progress_counts_not_negative", good_quantity__gte=0, scrap_quantity__gte=0, missing_quantity__gte=0),
        ]

    @property
    def has_begun(self) -> bool:
        return self.state != ProgressState.WAITING

    @property
    def is_done(self) -> bool:
        return self.state == ProgressState.DONE

    @property
    def is_under_way(self) -> bool:
        return self.state in UNDER_WAY

    @property
    def lost_quantity(self) -> Quantity:
        return self.scrap_quantity + self.missing_quantity

    @property
    def paused_at(self) -> datetime | None:
        return datetime.fromtimestamp(self.pauses[-1][0], UTC) if self.state == ProgressState.PAUSED else None


class StockMove(models.Model):
    """Components that a step of a lot has taken or, with no step, the good pieces that the lot has given.

    A take keeps the bill's rates of its day, so that a corrected count does not apply a later bill to it.
    """

    item = models.ForeignKey(Item, models.CASCADE, related_name="moves", db_index=False)
    order = models.ForeignKey(Order, models.SET_NULL, null=True, blank=True, related_name="stock_moves")
    lot = models.PositiveIntegerField(null=True, blank=True, help_text="Empty for pieces that a planner has booked.")
    step_key = models.PositiveIntegerField(null=True, blank=True)
    at = models.DateTimeField()
    quantity = ExactField(help_text="Negative for a take.")
    per_piece = ExactField(default=0)
    per_lot = ExactField(default=0)

    class Meta:
        ordering = ["at", "id"]
        indexes = [models.Index(name="stock_move_by_item", fields=["item", "at"])]

    def __str__(self) -> str:
        return f"{self.quantity:+} {self.item}"
