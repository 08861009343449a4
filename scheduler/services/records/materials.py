"""What an order's steps wait for. A row names the step by its number, and the database by its key."""

from collections.abc import Mapping, Sequence

from pydantic import Field

from scheduler.models import Material
from scheduler.services.fields import MAX_COUNT, Instant, Row, Schema, Text, Whole
from scheduler.services.records.combinations import missing_step
from scheduler.services.records.step_keys import new_positions

StepTables = Sequence[Mapping[int, int]]  # For each route, its steps' numbers by their keys, or the other way round.


class MaterialRow(Schema):
    """A delivery that a step waits for, in every lot of the order."""

    step_number: Whole
    at: Instant
    route: Whole | None = Field(None, description="From 0. Null: every route that has the step.")
    name: Text = ""


def numbers_by_key(routes: Sequence[Row]) -> StepTables:
    return [{step["key"]: step["number"] for step in route["steps"]} for route in routes]


def material_rows(materials: Sequence[Material], numbers: StepTables) -> list[Row]:
    """A finished order may have waited for a step that its job type has since lost. That keeps its first number."""
    return [
        {"step_number": number, "at": material.at, "route": route, "name": material.name}
        for material in materials
        for route, number in _translated(material.route, material.step_key, numbers)
        if number <= MAX_COUNT
    ]


def materials_of(rows: Sequence[Row], routes: Sequence[Row]) -> list[Material]:
    keys = [{step["number"]: step["key"] for step in route["steps"]} for route in routes]
    return [
        Material(step_key=key, at=row["at"], route=route, name=row["name"])
        for row in rows
        for route, key in _translated(row["route"], row["step_number"], keys)
    ]


def followed(
    materials: Sequence[Material], old_routes: Sequence[Row], routes: Sequence[Row]
) -> tuple[list[Material], list[str]]:
    """The materials whose steps remain in edited routes, and a message for each of the others."""
    positions = new_positions(old_routes, routes)
    numbers = numbers_by_key(routes)
    kept = []
    lost = []
    for material in materials:
        route = None if material.route is None else positions.get(material.route, len(routes))
        if any(material.step_key in table for place, table in enumerate(numbers) if route in (None, place)):
            kept.append(Material(step_key=material.step_key, at=material.at, route=route, name=material.name))
        else:
            rows = material_rows([material], numbers_by_key(old_routes))
            lost += [missing_step(row["step_number"]) for row in rows]
    return kept, lost


def _translated(route: int | None, step: int, tables: StepTables) -> list[tuple[int | None, int]]:
    """A step's number as its key, or its key as its number. Where the routes disagree, one entry for each route."""
    found = {place: table[step] for place, table in enumerate(tables) if route in (None, place) and step in table}
    other = next(iter(found.values()), step)
    with_other = {place for place, table in enumerate(tables) if route in (None, place) and other in table.values()}
    if not found or (set(found.values()) == {other} and with_other == found.keys()):
        return [(route, other)]
    return list(found.items())
