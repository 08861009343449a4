"""An order of 500 g, of a job type that is timed by the kg, was planned as 500 kg. Unfinished ones become 0.5 kg."""

from decimal import Decimal
from typing import Any

from django.db import migrations

from scheduler.models.base import QuantityField
from scheduler.units import convert, ratio


def convert_orders(apps: Any, schema_editor: Any) -> None:
    orders = apps.get_model("scheduler", "Order").objects.filter(status__in=["open", "on_hold"], job_type__unit__gt="")
    steps = apps.get_model("scheduler", "Step").objects
    for order in orders.exclude(unit="").select_related("job_type"):
        units = order.unit, order.job_type.unit
        if ratio(*units) in (None, 1):
            continue
        reports = list(order.progress.all())
        records = [order, *reports, *steps.filter(route__order=order)]
        amounts = {
            (record, field.name): convert(value, *units)
            for record in records
            for field in record._meta.concrete_fields
            if isinstance(field, QuantityField) and (value := getattr(record, field.name))
        }
        if not all(0 < amount <= 10**9 for amount in amounts.values()):
            continue
        for (record, name), amount in amounts.items():
            setattr(record, name, amount)
        for entry in (entry for report in reports for entry in report.history):
            entry |= {name: str(convert(Decimal(entry[name]), *units)) for name in entry if name.endswith("_quantity")}
        order.unit = ""
        for record in records:
            record.save()


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0017_reports_by_key")]

    operations = [migrations.RunPython(convert_orders)]
