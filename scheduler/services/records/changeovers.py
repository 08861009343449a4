"""A machine's changeovers as rows, and the way between those rows and its packed table.

A table may list 250,000 pairs, so nothing here makes an object for each.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache, lru_cache
from typing import Annotated, Any

from pydantic import PlainSerializer, TypeAdapter, ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

from scheduler.models import ChangeoverTable, Family, Machine, Plant
from scheduler.services.fields import Code, Row, Schema, Seconds, refers_to, refuse_repeats
from scheduler.services.records.families import family_ids

Pair = tuple[str, str]
_Family = Annotated[Code, refers_to("family")]
_FAMILY: TypeAdapter[str] = TypeAdapter(_Family)
_SECONDS: TypeAdapter[Decimal] = TypeAdapter(Seconds)


class ChangeoverRow(Schema):
    from_family: _Family
    to_family: _Family
    duration_seconds: Seconds


def _checked(given: Any, check_each: ValidatorFunctionWrapHandler, info: ValidationInfo) -> list[Row]:
    """Checks each distinct family and time once. Only a list with a fault is gone through row by row, to place it."""
    family = cache(lambda name: _FAMILY.validate_python(name, context=info.context))
    seconds = lru_cache(maxsize=None, typed=True)(_SECONDS.validate_python)
    try:
        if not isinstance(given, list) or set(map(len, given)) - {len(ChangeoverRow.model_fields)}:
            raise TypeError
        times = {(family(r["from_family"]), family(r["to_family"])): seconds(r["duration_seconds"]) for r in given}
        if len(times) == len(given):
            return as_rows(times.items())
    except (KeyError, TypeError, ValueError):
        pass
    rows = check_each(given)
    refuse_repeats((f"“{row.from_family}” to “{row.to_family}”" for row in rows), "The changeover from")
    return [row.model_dump() for row in rows]


ChangeoverRows = Annotated[list[ChangeoverRow], WrapValidator(_checked), PlainSerializer(list, return_type=Any)]


def as_rows(times: Iterable[tuple[Pair, Decimal]]) -> list[Row]:
    return [{"from_family": a, "to_family": b, "duration_seconds": seconds} for (a, b), seconds in times]


def times_of(rows: Iterable[Row]) -> dict[Pair, Decimal]:
    return {(row["from_family"], row["to_family"]): row["duration_seconds"] for row in rows}


def changeover_times(machines: Sequence[Machine]) -> dict[int, dict[Pair, Decimal]]:
    """By the machine's id, for those that list any."""
    tables = list(ChangeoverTable.objects.filter(machine__in=machines))
    listed = Family.objects.filter(pk__in={pk for table in tables for pk in table.families})
    names = dict(listed.values_list("pk", "name"))
    return {table.machine_id: {(names[a], names[b]): seconds for a, b, seconds in table.pairs()} for table in tables}


def differing(old: Sequence[Row], new: Sequence[Row]) -> list[list[Row]]:
    """The old rows that are gone or changed, and the new ones that are new or changed."""
    before, after = times_of(old), times_of(new)
    return [
        as_rows(item for item in these.items() if others.get(item[0]) != item[1])
        for these, others in ((before, after), (after, before))
    ]


def store_changeovers(plant: Plant, rows_of: dict[int, list[Row]]) -> None:
    """Give the machines with these ids these changeovers, in place of any that they had."""
    ChangeoverTable.objects.filter(machine__in=rows_of).delete()
    ends = ("from_family", "to_family")
    ids = family_ids(plant, {row[end] for rows in rows_of.values() for row in rows for end in ends})
    ChangeoverTable.objects.bulk_create(
        ChangeoverTable.of_pairs(
            pk, ((ids[row["from_family"]], ids[row["to_family"]], row["duration_seconds"]) for row in rows)
        )
        for pk, rows in rows_of.items()
        if rows
    )
