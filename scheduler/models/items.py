from django.db import models
from django.utils import timezone

from scheduler.models.base import NAME_LENGTH, UNIT_LENGTH, QuantityField, Synced, check, unique, unique_erp_id
from scheduler.models.plants import Plant


class Item(Synced):
    """A material or part that is kept in stock. It is made by the job type with its code, or bought, or both."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="items", db_index=False)
    code = models.CharField(max_length=NAME_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    unit = models.CharField(max_length=UNIT_LENGTH, blank=True, help_text="Of its quantities; pieces if empty.")
    job_type = models.OneToOneField("JobType", models.SET_NULL, null=True, blank=True, related_name="item")
    stock = QuantityField(default=0, help_text="Now: the last count, with what came and went since.")
    stock_at = models.DateTimeField(default=timezone.now, help_text="The last count, or the last movement after it.")
    counted_stock = QuantityField(default=0)
    counted_at = models.DateTimeField(default=timezone.now)
    lead_time_days = models.PositiveIntegerField(null=True, blank=True, help_text="Empty if it cannot be bought.")
    order_multiple = QuantityField(null=True, blank=True, help_text="It is made or bought in multiples of this.")

    class Meta:
        ordering = ["code"]
        constraints = [
            unique("item_code_unique", "plant", "code"),
            unique_erp_id("item_erp_id_unique"),
            check("item_code_given", ~models.Q(code="")),
            check("item_multiple_positive", order_multiple__gt=0),
        ]

    def __str__(self) -> str:
        return self.code


class ItemDelivery(Synced):
    """A quantity of an item that is on order with a supplier, and expected `at` a time."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="deliveries", db_index=False)
    reference = models.CharField(max_length=NAME_LENGTH)
    item = models.ForeignKey(Item, models.RESTRICT, related_name="deliveries")
    quantity = QuantityField()
    at = models.DateTimeField()
    received = models.BooleanField(default=False)
    received_at = models.DateTimeField(null=True, blank=True, help_text="When it went into stock.")

    class Meta:
        ordering = ["at", "id"]
        verbose_name = "delivery"
        verbose_name_plural = "deliveries"
        constraints = [
            unique("item_delivery_reference_unique", "plant", "reference"),
            unique_erp_id("item_delivery_erp_id_unique"),
            check("item_delivery_reference_given", ~models.Q(reference="")),
            check("item_delivery_quantity_positive", quantity__gt=0),
        ]

    def __str__(self) -> str:
        return self.reference
