"""Publishing turns the parts that a run proposes into orders, so that the floor can report on them.

Such an order follows its parents until it is begun: each published run sets its quantity anew, or cancels it.
"""

from typing import Any

from django.db.models import Exists, OuterRef, Q

from scheduler.errors import Conflict
from scheduler.models import Order, OrderStatus, Plant, Progress, Run, RunOrder, User
from scheduler.models.schedules import link_parts
from scheduler.services.records.orders import ORDERS


def order_parts(*, plant: Plant, run: Run, user: User | None) -> None:
    """Call it while `writing`."""
    parts = list(run.orders.filter(proposed=True))
    unbegun = plant.orders.filter(~Exists(Progress.objects.filter(order=OuterRef("pk"))), completed_quantity=0)
    following = {order.pk: order for order in unbegun.filter(is_proposed=True).exclude(status=OrderStatus.DONE)}
    if not parts and not following:
        return

    references = _references(plant, parts, following)
    proposals = {row.reference: row for row in run.proposals.exclude(reference="").select_related("item__job_type")}
    existing = dict(plant.orders.values_list("pk", "reference"))
    planned = dict(run.orders.values_list("reference", "order"))
    today = {name: existing[pk] for name, pk in planned.items() if pk in existing} | references

    rows: list[dict[str, Any]] = []
    for name, reference in references.items():
        proposal = proposals[name]
        if proposal.item is None or proposal.item.job_type is None:
            raise Conflict(f"{run} plans to make {proposal.item_code}, which can no longer be made. Replan first.")
        rows.append(
            {
                "reference": reference,
                "job_type": proposal.item.job_type.code,
                "quantity": proposal.quantity,
                "lot_size": proposal.lot_size,
                "status": OrderStatus.OPEN,
                "to_stock": True,
                "is_proposed": True,
                "parents": [today[parent] for parent in proposal.orders if parent in today],
            }
        )
    needed = {*references.values(), *today.values()}
    rows += [
        {"reference": order.reference, "status": OrderStatus.CANCELLED, "parents": []}
        for order in following.values()
        if order.reference not in needed and order.status == OrderStatus.OPEN
    ]
    ORDERS.write(plant, rows, user)

    ids = dict(plant.orders.filter(is_proposed=True).values_list("reference", "pk"))
    base = run.base_id or run.pk
    sharing_rows = Run.objects.filter(Q(pk=base) | Q(base=base)).values_list("pk", flat=True)
    link_parts(sharing_rows, {name: ids[reference] for name, reference in references.items()})


def _references(plant: Plant, parts: list[RunOrder], following: dict[int, Order]) -> dict[str, str]:
    """The order that each part is or becomes, by the part's name in the run. Begun ones are left out."""
    ids = dict(plant.orders.values_list("reference", "pk"))
    existing = set(ids.values())
    free = {order.reference: order for order in following.values()}
    for part in parts:
        if part.order_id in following:
            del free[following[part.order_id].reference]
    references = {}
    for part in parts:
        if part.order_id in following:
            references[part.reference] = following[part.order_id].reference
        elif part.order_id not in existing:
            # Another run may have been published meanwhile, with a part of the same name.
            reference, number = part.reference, 1
            while reference in ids and not free.pop(reference, None):
                number += 1
                reference = f"{part.reference}-{number}"
            ids.setdefault(reference, 0)
            references[part.reference] = reference
    return references
