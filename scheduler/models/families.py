from django.db import models

from scheduler.models.base import NAME_LENGTH, Edited, check, unique
from scheduler.models.plants import Plant


class Family(Edited):
    """Job types that need the same tools or colour. Changeovers lie between families, and a batch holds one."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="families", db_index=False)
    name = models.CharField(max_length=NAME_LENGTH)

    class Meta:
        ordering = ["name"]
        verbose_name_plural = "families"
        constraints = [
            unique("family_name_unique", "plant", "name"),
            check("family_name_given", ~models.Q(name="")),
        ]

    def __str__(self) -> str:
        return self.name
