from django.db import models

from scheduler.models.base import (
    NAME_LENGTH,
    UNIT_LENGTH,
    ExactField,
    QuantityField,
    Synced,
    check,
    unique,
    unique_erp_id,
)
from scheduler.models.families import Family
from scheduler.models.job_types import JobType
from scheduler.models.plants import Plant


class OrderStatus(models.TextChoices):
    """Only open orders are scheduled."""

    OPEN = "open"
    ON_HOLD = "on_hold", "On hold"
    DONE = "done"
    CANCELLED = "cancelled"


class Shortfall(models.TextChoices):
    """What becomes of the pieces that an order loses as scrap."""

    MAKE_UP = "make_up", "Make them again"
    CLOSE_SHORT = "close_short", "Close the order short"


class Order(Synced):
    """A quantity to make. A one-off has no job type, only routes of its own."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="orders", db_index=False)
    reference = models.CharField(max_length=NAME_LENGTH)
    job_type = models.ForeignKey(JobType, models.RESTRICT, null=True, blank=True, related_name="orders")
    family = models.ForeignKey(
        Family, models.RESTRICT, null=True, blank=True, related_name="orders", help_text="The job type's if empty."
    )
    quantity = QuantityField()
    unit = models.CharField(max_length=UNIT_LENGTH, blank=True, help_text="The job type's if empty.")
    completed_quantity = QuantityField(default=0, help_text="Booked or reported, and no piece counted twice.")
    booked_quantity = QuantityField(default=0, help_text="The completed quantity as an ERP or planner last gave it.")
    booked_by_hand = QuantityField(default=0, help_text="Of that, what came with no count and so moves the stock.")
    booked_at = models.DateTimeField(null=True, blank=True)
    opening_quantity = QuantityField(default=0, help_text="Complete when the order was entered, and so in no lot.")
    shortfall = models.CharField(max_length=12, choices=Shortfall, default=Shortfall.MAKE_UP)
    lot_size = QuantityField(null=True, blank=True, help_text="The job type's if empty.")
    release = models.DateTimeField(null=True, blank=True)
    due = models.DateTimeField(null=True, blank=True)
    weight = ExactField(default=1)
    early_weight = ExactField(default=0, help_text="What finishing before the due date costs, beside `weight`.")
    status = models.CharField(max_length=10, choices=OrderStatus, default=OrderStatus.OPEN)
    after = models.ManyToManyField(
        "self", through="Precedence", through_fields=("order", "earlier"), symmetrical=False, related_name="before"
    )
    to_stock = models.BooleanField(default=False, help_text="Its good pieces go into its item's stock.")
    is_proposed = models.BooleanField(default=False, help_text="A run added it. It follows its parents until begun.")
    parents = models.ManyToManyField(
        "self", through="PartOf", through_fields=("part", "parent"), symmetrical=False, related_name="parts"
    )
    customer = models.CharField(max_length=NAME_LENGTH, blank=True)
    sales_order = models.CharField(max_length=NAME_LENGTH, blank=True)
    notes = models.TextField(blank=True)
    promised = models.DateTimeField(null=True, blank=True, help_text="The date of an accepted quote.")
    finished_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(name="order_by_due", fields=["plant", "due", "id"]),
            models.Index(name="order_by_status", fields=["plant", "status", "due"]),
            models.Index(name="order_by_update", fields=["plant", "updated_at", "id"]),
        ]
        constraints = [
            unique("order_reference_unique", "plant", "reference"),
            unique_erp_id("order_erp_id_unique"),
            check("order_reference_given", ~models.Q(reference="")),
            check("order_quantity_positive", quantity__gt=0),
            check("order_completed_not_negative", completed_quantity__gte=0),
            check("order_lot_size_positive", lot_size__gt=0),
            check("order_weight_not_negative", weight__gte=0),
            check("order_early_weight_not_negative", early_weight__gte=0),
            check("order_status_known", status__in=OrderStatus.values),
            check("order_shortfall_known", shortfall__in=Shortfall.values),
        ]

    def __str__(self) -> str:
        return self.reference

    @property
    def changeover_family_id(self) -> int | None:
        """None for a one-off that names no family, and so is in one by itself."""
        return self.family_id or (self.job_type.family_id if self.job_type else None)

    @property
    def family_name(self) -> str:
        if self.family:
            return self.family.name
        return self.job_type.family_name if self.job_type else self.reference

    @property
    def quantity_unit(self) -> str:
        """Empty for pieces."""
        return self.unit or (self.job_type.unit if self.job_type else "")


class Material(models.Model):
    """A delivery that a step waits for, in every lot of the order."""

    order = models.ForeignKey(Order, models.CASCADE, related_name="materials")
    step_key = models.PositiveIntegerField()
    route = models.PositiveIntegerField(null=True, blank=True, help_text="Every route with that step, if empty.")
    at = models.DateTimeField()
    name = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name or "Material"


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


class PartOf(models.Model):
    """`part` is an order that was added to make a component for `parent`."""

    part = models.ForeignKey(Order, models.CASCADE, related_name="parent_links", db_index=False)
    parent = models.ForeignKey(Order, models.CASCADE, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [
            unique("part_of_unique", "part", "parent"),
            check("part_not_of_itself", ~models.Q(part=models.F("parent"))),
        ]

    def __str__(self) -> str:
        return f"{self.part} for {self.parent}"
