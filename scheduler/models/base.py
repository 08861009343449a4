"""Parts that several models share."""

from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone

from scheduler import units

NAME_LENGTH = 200
UNIT_LENGTH = 20

Quantity = Decimal | int


def plain(number: Decimal) -> Decimal:
    """The same number without trailing zeros or an exponent."""
    text = format(number, "f")
    return Decimal(text.rstrip("0").rstrip(".") if "." in text else text)


class ExactField(models.DecimalField):
    """A decimal with room for every digit that a problem file can give, read back without padding."""

    PLACES = 24

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_digits": 16 + self.PLACES, "decimal_places": self.PLACES, **kwargs})

    def from_db_value(self, value: Decimal | None, *_: object) -> Decimal | None:
        return None if value is None else plain(value)


def as_quantity(number: Quantity) -> Quantity:
    """A whole quantity as an `int`, so that it stays a whole number in JSON, in the change log and on a page."""
    return int(number) if number == int(number) else plain(Decimal(number))


class QuantityField(models.DecimalField):
    """Pieces, or an amount in some unit, such as 12.5 kg. It is read back by `as_quantity`."""

    PLACES = units.PLACES

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_digits": 12 + self.PLACES, "decimal_places": self.PLACES, **kwargs})

    def from_db_value(self, value: Decimal | None, *_: object) -> Quantity | None:
        return None if value is None else as_quantity(value)


class Edited(models.Model):
    """A record that people edit. `version` goes up with each change, so that a stale write can be refused."""

    version = models.PositiveIntegerField(default=1)
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now)
    updated_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+", db_index=False
    )

    class Meta:
        abstract = True


class Synced(Edited):
    """A record that may come from an ERP, which finds it again by `erp_id` whatever it has been renamed to."""

    erp_id = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        abstract = True


class Stop(models.Model):
    """A time in which a machine or a person does not work."""

    start = models.DateTimeField()
    end = models.DateTimeField(null=True, blank=True, help_text="Empty while nobody knows.")
    reason = models.CharField(max_length=NAME_LENGTH, blank=True)
    came_in_list = models.BooleanField(default=False, help_text="With its owner's row, and not entered by itself.")

    class Meta:
        abstract = True


def check(name: str, *conditions: models.Q, **lookups: object) -> models.CheckConstraint:
    return models.CheckConstraint(name=name, condition=models.Q(*conditions, **lookups))


def unique(name: str, *fields: str) -> models.UniqueConstraint:
    return models.UniqueConstraint(name=name, fields=fields)


def unique_erp_id(name: str) -> models.UniqueConstraint:
    return models.UniqueConstraint(name=name, fields=["plant", "erp_id"], condition=~models.Q(erp_id=""))
