"""Adding and deleting one stop, or one period of overtime, without rewriting its owner."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Model

from scheduler.errors import Invalid
from scheduler.models import Action, Plant, User
from scheduler.services.audit import Trace, log_changes, require_current, stamp, writing
from scheduler.services.fields import Row


def add_part(plant: Plant, owners: Sequence[Any], name: str, values: Row, user: User | None) -> list[Any]:
    """Add to the list `name` of each owner, unless the same is already there."""
    if not owners or any(owner.plant_id != plant.pk for owner in owners):
        raise Invalid("Choose a machine or a calendar of this plant.", field="machines")
    parts = []
    with writing(plant):
        for owner in [require_current(owner, None) for owner in owners]:
            part, created = getattr(owner, name).get_or_create(**values)
            parts.append(part)
            if created:
                note_change(owner, {name: [[], [values]]}, user)
    return parts


def delete_part(owner: Any, part: Model, name: str, values: Row, user: User | None) -> None:
    with writing(owner.plant):
        if getattr(owner, name).filter(pk=part.pk).delete()[0]:
            note_change(require_current(owner, None), {name: [[values], []]}, user)


def note_change(owner: Any, fields: dict[str, list[Any]], user: User | None) -> None:
    stamp([owner], user)
    owner.save()
    log_changes(owner.plant, [Trace(owner, Action.UPDATED, fields)], user)
