"""Parts that several models share."""

from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone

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

    PLACES = 6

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


def check(name: str, *conditions: models.Q, **lookups: object) -> models.CheckConstraint:
    return models.CheckConstraint(name=name, condition=models.Q(*conditions, **lookups))


def unique(name: str, *fields: str) -> models.UniqueConstraint:
    return models.UniqueConstraint(name=name, fields=fields)
