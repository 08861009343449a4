from django.contrib.auth.models import AbstractUser
from django.db import models

from scheduler.models.base import check
from scheduler.models.plants import Plant


class Role(models.TextChoices):
    """Each role may do all that the ones before it may."""

    VIEWER = "viewer"
    OPERATOR = "operator"
    PLANNER = "planner"
    ADMIN = "admin"

    def covers(self, needed: str) -> bool:
        return Role.values.index(self) >= Role.values.index(needed)


class PlantLimit(models.Model):
    """The plants that a user or token reaches. The flag keeps one whose last plant is deleted from reaching all."""

    all_plants = models.BooleanField(default=True, db_default=True)
    plants = models.ManyToManyField(Plant, related_name="%(class)ss_limited_to", blank=True)

    class Meta:
        abstract = True


class User(AbstractUser, PlantLimit):
    role = models.CharField(max_length=10, choices=Role, default=Role.VIEWER)

    # Set while they act through a token, whose limit then holds on top of their own.
    token_limit: PlantLimit | None = None

    class Meta:
        ordering = ["username"]
        constraints = [check("user_role_known", role__in=Role.values)]

    def __str__(self) -> str:
        return self.username

    def has_role(self, needed: str) -> bool:
        return Role(self.role).covers(needed)

    @property
    def can_report(self) -> bool:
        return self.has_role(Role.OPERATOR)

    @property
    def can_plan(self) -> bool:
        return self.has_role(Role.PLANNER)

    @property
    def is_admin(self) -> bool:
        return self.has_role(Role.ADMIN)

    @property
    def reaches_all_plants(self) -> bool:
        return not self.plant_limits()

    @property
    def manages_users(self) -> bool:
        """A limited admin could otherwise lift their own limit."""
        return self.is_admin and self.reaches_all_plants

    def plant_limits(self) -> list[PlantLimit]:
        return [limit for limit in (self, self.token_limit) if limit and not limit.all_plants]

    def plants_in_reach(self) -> models.QuerySet[Plant]:
        """Whatever lists plants or finds one for a user starts from here."""
        plants = Plant.objects.all()
        for limit in self.plant_limits():
            plants = plants.filter(pk__in=limit.plants.values("pk"))
        return plants
