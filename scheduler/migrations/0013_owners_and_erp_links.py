"""Gives each webhook an owner, and moves the Tryton sync's links from names and references into `erp_id`."""

import re
from typing import Any

from django.db import migrations
from django.db.models import F


def give_webhooks_owners(apps: Any, schema_editor: Any) -> None:
    """Who saved a webhook last is all that is known. One whose owner has since lost its plant is switched off."""
    webhooks = apps.get_model("scheduler", "Webhook").objects
    webhooks.update(owner=F("updated_by"))
    for webhook in webhooks.filter(active=True, owner__isnull=False):
        owner = webhook.owner
        reaches = owner.all_plants or owner.plants.filter(pk=webhook.plant_id).exists()
        if not (owner.is_active and owner.role == "admin" and reaches):
            webhooks.filter(pk=webhook.pk).update(active=False)


def link_to_tryton(apps: Any, schema_editor: Any) -> None:
    """The machine "Saw [Tryton 3]" is work centre 3. An order was matched by the production's number."""
    for name in ("Machine", "JobType"):
        records = apps.get_model("scheduler", name).objects
        for record in records.filter(name__contains="[Tryton ").order_by("created_at", "pk"):
            mark = re.search(r"\[(Tryton [^\]]+)\]$", record.name)
            # A copy has the mark too, and is the younger.
            if mark and not records.filter(plant=record.plant_id, erp_id=mark[1]).exists():
                records.filter(pk=record.pk).update(erp_id=mark[1])

    model = apps.get_model("scheduler", "Order")
    orders = list(model.objects.filter(job_type__erp_id__startswith="Tryton ", reference__regex=r"^.{1,150}$"))
    for order in orders:
        draft = re.fullmatch(r"draft-(\d{1,9})", order.reference)
        order.erp_id = f"Tryton {draft[1]}" if draft else f"Tryton number {order.reference}"
    model.objects.bulk_update(orders, ["erp_id"], batch_size=1000)


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0012_webhook_owners_and_sent_forms")]

    operations = [
        migrations.RunPython(give_webhooks_owners, migrations.RunPython.noop),
        migrations.RunPython(link_to_tryton, migrations.RunPython.noop),
    ]
