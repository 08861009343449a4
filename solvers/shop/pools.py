"""When a pool has room for an op, given the ops that are listed before it."""

from solvers.shop.kernel import helper, inlined
from solvers.shop.plan import Plan, ring_of
from solvers.shop.tables import NONE, Shop


@inlined
def link_ahead(shop: Shop, plan: Plan, link: int, resource: int) -> int:
    """The last link of another op before this one on a resource, or the resource's last if this one is not there."""
    op = plan.links[link].op
    if plan.links[link].resource != resource:
        link = ring_of(shop, resource)
    link = plan.links[link].previous
    while plan.links[link].op == op:
        link = plan.links[link].previous
    return link


@helper
def pool_free_from(plan: Plan, link: int, room: int, time: int) -> tuple[int, int, int]:
    """When the links up to this one first hold no more than `room`, the op that lets go then, and the room to spare.

    An op counts as holding its share from the beginning of time, so none slips in before one that is listed earlier.
    No schedule is lost by that, as any can be listed in order of time.
    """
    rival = NONE
    count = 0
    while plan.links[link].reach > time:
        if plan.links[link].until > time:
            plan.overlapping[count] = link
            count += 1
            room -= plan.links[link].share
        while room < 0:
            soonest = 0
            for index in range(1, count):
                if plan.links[plan.overlapping[index]].until < plan.links[plan.overlapping[soonest]].until:
                    soonest = index
            first_to_end = plan.links[plan.overlapping[soonest]]
            time = first_to_end.until
            rival = first_to_end.op
            room += first_to_end.share
            count -= 1
            plan.overlapping[soonest] = plan.overlapping[count]
        link = plan.links[link].previous
    return time, rival, room
