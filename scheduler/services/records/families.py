"""Families. One comes into being when a job type, an order or a changeover first names it."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Any

from django.db.models import QuerySet

from scheduler.models import Family, JobType, Machine, Order, Plant
from scheduler.services.fields import Code, Known, Row, Schema, Text, refers_to, row_of
from scheduler.services.records.kinds import Entry, Kind

FamilyName = Annotated[Text, refers_to("family")]


class FamilyRow(Schema):
    name: Code


class Families(Kind[Family]):
    model = Family
    schema = FamilyRow
    key = "name"
    columns = ("name",)

    def row(self, record: Family) -> Row:
        return row_of(record, FamilyRow)

    def store_parts(self, plant: Plant, entries: list[Entry[Family]]) -> None:
        """A job type whose own family now has another name than its code shows that name."""
        renamed = [entry.record for entry in entries if entry.changes]
        JobType.objects.filter(family__in=renamed).update(has_own_family=False)

    def uses(self, records: Sequence[Family]) -> dict[str, QuerySet[Any, str]]:
        ids = [family.pk for family in records]
        listing = Machine.objects.filter(changeover_table__families__overlap=ids)
        return {
            "job type": JobType.objects.filter(family__in=ids).values_list("code", flat=True),
            "order": Order.objects.filter(family__in=ids).order_by("reference").values_list("reference", flat=True),
            "machine": (listing | Machine.objects.filter(last_family__in=ids)).values_list("code", flat=True),
        }

    def is_used(self, family: Family) -> bool:
        return any(names.exists() for names in self.uses([family]).values())


FAMILIES = Families()


def known_families(plant: Plant) -> Known:
    return Known("family", plant.families.values_list("name", flat=True), is_open=True)


def family_ids(plant: Plant, names: Iterable[str]) -> dict[str, int]:
    """The ids of the families with exactly these names. Those that the plant lacks are added."""
    wanted = set(names) - {""}
    found = dict(plant.families.filter(name__in=wanted).values_list("name", "pk"))
    added = Family.objects.bulk_create(Family(plant=plant, name=name) for name in sorted(wanted - found.keys()))
    return found | {family.name: family.pk for family in added}
