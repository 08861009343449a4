"""What a change to a machine, a job type or the plant would break in the routes and orders that are stored."""

from collections.abc import Iterator, Mapping

from django.db.models import Exists, OuterRef, QuerySet

from scheduler.models import JobType, Material, Order, Plant, Precedence, Route
from scheduler.services.fields import Row
from scheduler.services.records.combinations import UNFINISHED, Clash, PlantTraits, order_clashes, route_clashes
from scheduler.services.records.materials import followed, material_rows, numbers_by_key
from scheduler.services.records.routes import routes_of


def clashes_in_routes(plant: Plant, shop: PlantTraits, routes: QuerySet[Route]) -> Iterator[Clash]:
    """In the job types and unfinished orders that own these routes, if the shop were like this."""
    job_types = plant.job_types.filter(pk__in=routes.values("job_type"))
    orders = plant.orders.filter(pk__in=routes.values("order"), status__in=UNFINISHED)
    for owners in (list(job_types), list(orders)):
        rows = routes_of(owners)
        yield from (_of(owner, clash) for owner in owners for clash in route_clashes(rows[owner.pk], shop))


def clashes_in_orders(
    orders: QuerySet[Order], shop: PlantTraits, job_types: Mapping[int, Row] | None = None
) -> Iterator[tuple[Order, Clash]]:
    """In those of these orders that are unfinished. `job_types` gives rows, by id, in place of the stored ones."""
    orders = orders.filter(status__in=UNFINISHED)
    if not (shop.has_batches or shop.is_cyclic):
        orders = orders.filter(Exists(Material.objects.filter(order=OuterRef("pk"))))
    stored = list(JobType.objects.filter(pk__in=orders.values("job_type")))
    usual_routes = routes_of(stored)
    usual: dict[int, Row] = {
        job_type.pk: {"routes": usual_routes[job_type.pk], "lot_size": job_type.lot_size} for job_type in stored
    }
    edited: dict[int, Row] = usual | dict(job_types or {})
    own = routes_of(list(orders.filter(Exists(Route.objects.filter(order=OuterRef("pk"))))))
    waiting = set(Precedence.objects.filter(order__in=orders).values_list("order", flat=True))
    for order in orders.prefetch_related("materials"):
        before, after = (rows.get(order.job_type_id or 0, {}) for rows in (usual, edited))
        own_routes = own.get(order.pk, [])
        old_routes = own_routes or before["routes"]
        routes = own_routes or after["routes"]
        materials = list(order.materials.all())
        if materials and routes is not old_routes:
            materials, lost = followed(materials, old_routes, routes)
            yield from ((order, _of(order, Clash(("materials",), message))) for message in lost)
        row = {name: getattr(order, name) for name in ("quantity", "lot_size", "early_weight")}
        row["after"] = order.pk in waiting
        row["materials"] = material_rows(materials, numbers_by_key(routes))
        for clash in order_clashes(row, routes, after.get("lot_size"), shop):
            yield order, _of(order, clash)


def _of(owner: JobType | Order, clash: Clash) -> Clash:
    noun = str(owner._meta.verbose_name).capitalize()
    return clash._replace(message=f"{noun} {owner}: {clash.message}")
