"""Copying a plant's records into another plant, in one SQL statement.

One statement sees the database as it was at one instant. So the copy is consistent without the plant's lock, and the
floor can go on reporting meanwhile. For each table the statement first draws a new id for each of the plant's rows,
and then inserts the rows with their own ids and their foreign keys exchanged for the new ones.
"""

from typing import Any

from django.db import connection
from django.db.models import CASCADE, Model

from scheduler import models
from scheduler.models.bulk import note_growth
from scheduler.models.floor import StockMove

# Each comes after the models that own it.
COPIED: tuple[type[Model], ...] = (
    *(models.Family, models.Calendar, models.Shift, models.Holiday),
    *(models.Skill, models.Person, models.PersonSkill, models.Absence),
    *(models.Machine, models.ChangeoverTable, models.Downtime, models.Overtime),
    *(models.JobType, models.Item, models.ItemDelivery),
    *(models.Order, models.Material, models.Precedence, models.PartOf),
    *(models.Route, models.Step, models.StepOption, models.StepNeed, models.Component),
    *(models.Pin, models.Progress, StockMove),
)
_FAMILY_IDS = """ARRAY(
    SELECT new FROM unnest(source.families) WITH ORDINALITY AS listed(id, place)
    JOIN scheduler_family_ids ON old = listed.id ORDER BY place
)"""


def copy_records(original: models.Plant, copy: models.Plant) -> None:
    """Call it in a transaction."""
    parts = ["scheduler_plant_ids(old, new) AS (VALUES (%s::bigint, %s::bigint))"]
    parts += (part for model in COPIED for part in (_new_ids(model), _insert(model)))
    counts = ", ".join(f"(SELECT count(*) FROM {model._meta.db_table}_ids)" for model in COPIED)
    with connection.cursor() as cursor:
        # The lists of ids have no index, so a wrong guess of their size would make the joins quadratic.
        cursor.execute("SET LOCAL enable_nestloop = off; SET LOCAL jit = off")
        cursor.execute(f"WITH {', '.join(parts)} SELECT {counts}", [original.pk, copy.pk])
        for model, added in zip(COPIED, cursor.fetchone(), strict=True):
            note_growth(model, added)
        cursor.execute("RESET enable_nestloop")


def _links(model: type[Model]) -> list[Any]:
    return [field for field in model._meta.concrete_fields if field.related_model in (models.Plant, *COPIED)]


def _new_ids(model: type[Model]) -> str:
    """A row is the plant's if one of its owners is. The new ids keep the order of the old."""
    table = model._meta.db_table
    owned = " UNION ".join(
        f"SELECT id FROM {table} JOIN {link.related_model._meta.db_table}_ids ON old = {link.column}"
        for link in _links(model)
        if link.remote_field.on_delete is CASCADE
    )
    new_id = f"nextval((SELECT pg_get_serial_sequence('{table}', 'id')::regclass))"
    return f"{table}_ids(old, new) AS MATERIALIZED (SELECT id, {new_id} FROM ({owned} ORDER BY id) AS owned)"


def _insert(model: type[Model]) -> str:
    table = model._meta.db_table
    values = {field.column: f'source."{field.column}"' for field in model._meta.concrete_fields}
    values["id"] = "own.new"
    if model is models.ChangeoverTable:
        values["families"] = _FAMILY_IDS
    joins = f"JOIN {table}_ids AS own ON own.old = source.id"
    for link in _links(model):
        alias = f"of_{link.name}"
        values[link.column] = f"{alias}.new"
        joins += f" LEFT JOIN {link.related_model._meta.db_table}_ids AS {alias} ON {alias}.old = source.{link.column}"
    names = ", ".join(f'"{name}"' for name in values)
    rows = f"SELECT {', '.join(values.values())} FROM {table} AS source {joins}"
    return f"{table}_copy AS (INSERT INTO {table} ({names}) {rows})"
