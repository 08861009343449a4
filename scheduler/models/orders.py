from django.db import models

from scheduler.models.base import NAME_LENGTH, Edited, ExactField, check, unique
from scheduler.models.job_types import JobType
from scheduler.models.plants import Plant


class OrderStatus(models.TextChoices):
    """Only open orders are scheduled."""

    OPEN = "open"
    ON_HOLD = "on_hold", "On hold"
    DONE = "done"
    CANCELLED = "cancelled"


class Order(Edited):
    plant = models.ForeignKey(Plant, models.CASCADE, related_name="orders", db_index=False)
    reference = models.CharField(max_length=NAME_LENGTH)
    job_type = models.ForeignKey(JobType, models.RESTRICT, related_name="orders")
    quantity = models.PositiveIntegerField()
    completed_quantity = models.PositiveIntegerField(default=0)
    lot_size = models.PositiveIntegerField(null=True, blank=True, help_text="The job type's if empty.")
    release = models.DateTimeField(null=True, blank=True)
    due = models.DateTimeField(null=True, blank=True)
    weight = ExactField(default=1)
    status = models.CharField(max_length=10, choices=OrderStatus, default=OrderStatus.OPEN)
    after = models.ManyToManyField(
        "self", through="Precedence", through_fields=("order", "earlier"), symmetrical=False, related_name="before"
    )

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(name="order_by_due", fields=["plant", "due", "id"]),
            models.Index(name="order_by_status", fields=["plant", "status", "due"]),
            models.Index(name="order_by_update", fields=["plant", "updated_at", "id"]),
        ]
        constraints = [
            unique("order_reference_unique", "plant", "reference"),
            check("order_reference_given", ~models.Q(reference="")),
            check("order_quantity_positive", quantity__gte=1),
            check("order_lot_size_positive", lot_size__gte=1),
            check("order_weight_not_negative", weight__gte=0),
            check("order_status_known", status__in=OrderStatus.values),
        ]

    def __str__(self) -> str:
        return self.reference


class Precedence(models.Model):
    """`order` may not start before `earlier` is complete."""

    order = models.ForeignKey(Order, models.CASCADE, related_name="precedences")
    earlier = models.ForeignKey(Order, models.RESTRICT, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [
            unique("precedence_unique", "order", "earlier"),
            check("precedence_not_itself", ~models.Q(order=models.F("earlier"))),
        ]

    def __str__(self) -> str:
        return f"{self.order} after {self.earlier}"
