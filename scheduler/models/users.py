from django.contrib.auth.models import AbstractUser
from django.db import models

from scheduler.models.base import check


class Role(models.TextChoices):
    """Each role may do all that the ones before it may."""

    VIEWER = "viewer"
    PLANNER = "planner"
    ADMIN = "admin"

    def covers(self, needed: str) -> bool:
        return Role.values.index(self) >= Role.values.index(needed)


class User(AbstractUser):
    role = models.CharField(max_length=10, choices=Role, default=Role.VIEWER)

    class Meta:
        ordering = ["username"]
        constraints = [check("user_role_known", role__in=Role.values)]

    def has_role(self, needed: str) -> bool:
        return Role(self.role).covers(needed)

    @property
    def can_plan(self) -> bool:
        return self.has_role(Role.PLANNER)

    @property
    def is_admin(self) -> bool:
        return self.has_role(Role.ADMIN)
