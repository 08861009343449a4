"""Limiting users and tokens to some plants.

`User.plants_in_reach` is the one answer to "which plants?". Every address that names a plant is checked against it
before its view runs, and a plant that is out of reach looks like one that does not exist.
"""

from collections.abc import Iterable

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from scheduler.errors import Forbidden, Invalid
from scheduler.models import Plant, Token, User, Webhook
from scheduler.services.fields import Known


def reaches(*, user: User, code: str) -> bool:
    return user.reaches_all_plants or user.plants_in_reach().filter(code=code).exists()


def require_all_plants(*, user: User | None, action: str) -> None:
    """For what concerns the whole installation. Petrishop's own commands act without a user."""
    if user and not user.reaches_all_plants:
        raise Forbidden(f"Only someone who is not limited to some plants can {action}.")


def webhooks_in_reach(*, user: User) -> QuerySet[Webhook]:
    """One that hears of all plants is out of a limited admin's reach."""
    return Webhook.objects.filter(Q() if user.reaches_all_plants else Q(plant__in=user.plants_in_reach()))


def switch_off_webhooks_out_of_reach(*, user: User) -> None:
    """A webhook tells its owner's program about a plant, which must stop when the owner can no longer see it."""
    allowed = webhooks_in_reach(user=user) if user.is_active and user.is_admin else Webhook.objects.none()
    lost = user.webhooks.filter(active=True).exclude(pk__in=allowed.values("pk"))
    lost.update(active=False, version=F("version") + 1, updated_at=timezone.now())


def limit_to(*, holder: User | Token, codes: Iterable[str] | None, choices: QuerySet[Plant]) -> None:
    """Let a saved user or token reach only the plants with these codes. None stands for all, later ones included."""
    plants = {plant.code: plant for plant in choices}
    known = Known("plant", plants)
    try:
        chosen = [plants[known.require(code)] for code in codes or ()]
    except ValueError as error:
        raise Invalid(str(error), field="plants") from None
    holder.all_plants = codes is None
    holder.save(update_fields=["all_plants"])
    holder.plants.set(chosen)


def extend_reach(*, user: User | None, plant: Plant) -> None:
    """Whoever makes a what-if copy must be able to open it."""
    for holder in user.plant_limits() if user else ():
        holder.plants.add(plant)
