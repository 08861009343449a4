"""The column matching and answers that a plant keeps for its imports."""

from scheduler.models import Plant
from scheduler.services.fields import Row

KEPT = 20  # For each kind of list.


def save_import_answers(*, plant: Plant, kind: str, headers: list[str], choices: Row, replaces: int | None) -> None:
    """Keep these in place of the answers with the id `replaces`, and drop the oldest. Call it while `writing`."""
    if replaces:
        plant.import_answers.filter(pk=replaces).delete()
    if choices:
        plant.import_answers.create(kind=kind, headers=headers, choices=choices)
    oldest = list(plant.import_answers.filter(kind=kind).values_list("pk", flat=True)[KEPT:])
    plant.import_answers.filter(pk__in=oldest).delete()
