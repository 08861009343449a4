"""Finding orders by what a customer or a supplier names on the phone."""

from django.db.models import Q

from scheduler.models import Component, ItemDelivery, Material, PartOf

_OWN_TEXTS = ("reference", "job_type__code", "job_type__name", "customer", "sales_order", "notes")


def orders_matching(text: str) -> Q:
    """A filter for the orders that hold this text, or wait for a delivery or material that does.

    An order waits for a delivery if its bill takes the item, at any depth.
    """
    found = Q(*(Q(**{f"{name}__icontains": text}) for name in _OWN_TEXTS), _connector=Q.OR)
    found |= Q(pk__in=Material.objects.filter(name__icontains=text).values("order"))
    sold = Q(parent__customer__icontains=text) | Q(parent__sales_order__icontains=text)
    found |= Q(pk__in=PartOf.objects.filter(sold).values("part"))

    items = set(ItemDelivery.objects.filter(reference__icontains=text).values_list("item", flat=True))
    seen: set[int] = set()
    while items:
        seen |= items
        routes = Component.objects.filter(item__in=items)
        found |= Q(job_type__in=routes.values("step__route__job_type"))
        found |= Q(pk__in=routes.values("step__route__order"))
        items = set(routes.values_list("step__route__job_type__item", flat=True)) - seen - {None}
    return found
