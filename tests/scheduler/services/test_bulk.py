from datetime import UTC, datetime
from decimal import Decimal

import pytest
from django.db import DataError

from scheduler.models import Order
from scheduler.models.bulk import MANY, save_all
from tests.factories import make_shop


def test_every_value_is_stored_exactly_in_new_and_old_records(db):
    old = make_shop(orders=1).orders.get()
    old.weight, old.due = Decimal("1E-24"), datetime(2027, 3, 1, 6, 0, 0, 1, UTC)
    names = ["null", "'); --", '"\\%s', "Größe 🔧", " "]
    new = [Order(plant=old.plant, job_type=old.job_type, reference=name, quantity=1) for name in names]
    save_all([*new, old])
    columns = [field.attname for field in Order._meta.concrete_fields]
    assert list(Order.objects.values(*columns)) == [{name: getattr(o, name) for name in columns} for o in [old, *new]]


def test_a_text_that_is_too_long_is_not_cut_short(db):
    order = make_shop(orders=1).orders.get()
    order.reference = "x" * 201
    with pytest.raises(DataError):
        save_all([order])


def test_postgresql_learns_of_many_new_rows_when_they_are_committed(db, django_capture_on_commit_callbacks):
    order = make_shop(orders=1).orders.get()
    with django_capture_on_commit_callbacks(execute=True):
        save_all([Order(plant=order.plant, job_type=order.job_type, reference=str(n), quantity=1) for n in range(MANY)])
    assert f"rows={MANY + 1} " in order.plant.orders.explain()
