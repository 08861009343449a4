"""Putting an op into the sequences of its resources, and taking it out. Both mark the ops that must be retimed."""

from solvers.shop.kernel import NEVER, helper, inlined
from solvers.shop.plan import NOW, Plan, edit_link, edit_node, link_of, mark, ring_of
from solvers.shop.retiming import hold_pool_until, mark_batch, mark_behind_blocked, update_pools
from solvers.shop.tables import NONE, UNIT, Shop
from solvers.shop.timing import first_of_batch, is_held, next_of_batch

UNTIMED = -1


@helper
def set_mode(shop: Shop, plan: Plan, op: int, mode: int) -> None:
    """A mode of NONE takes the op off the lot's route."""
    node = edit_node(plan, op)
    totals = plan.totals[NOW]
    if node.mode == NONE:
        node.start = UNTIMED
        node.end = UNTIMED
        node.ready = 0
        node.setup = 0
        node.excess = 0
        node.lateness = 0.0
        node.is_apart = False
    else:
        totals.work -= shop.modes[node.mode].ticks
    if mode != NONE:
        totals.work += shop.modes[mode].ticks
    elif node.mode != NONE:
        totals.changeover -= node.setup
        totals.excess -= node.excess
        totals.scatter -= node.is_apart
    node.mode = mode


@helper
def last_link_before(shop: Shop, plan: Plan, resource: int, near: int, position: int) -> int:
    """The resource's last link whose op is listed before `position`. The walk starts from `near` if that is on it."""
    link = near if plan.links[near].resource == resource else plan.links[ring_of(shop, resource)].previous
    while plan.links[link].op != NONE and plan.position[plan.links[link].op] >= position:
        link = plan.links[link].previous
    while True:
        behind = plan.links[plan.links[link].next].op
        if behind == NONE or plan.position[behind] >= position:
            return link
        link = plan.links[link].next


@helper
def _unlink(shop: Shop, plan: Plan, number: int) -> None:
    """The link keeps its `previous`, as a hint of where it was."""
    if plan.links[number].resource == NONE:
        return
    if shop.resources[plan.links[number].resource].kind != UNIT:
        hold_pool_until(shop, plan, number, -NEVER)
    link = edit_link(plan, number)
    edit_link(plan, link.previous).next = link.next
    edit_link(plan, link.next).previous = link.previous
    mark(plan, plan.links[link.next].op, True)
    link.resource = NONE


@helper
def _link(shop: Shop, plan: Plan, number: int, resource: int, share: int, near: int) -> None:
    link = edit_link(plan, number)
    previous = last_link_before(shop, plan, resource, near, plan.position[link.op])
    link.resource = resource
    link.previous = previous
    link.next = plan.links[previous].next
    link.share = share
    link.until = -NEVER
    link.reach = plan.links[previous].reach
    link.balance = plan.links[previous].balance
    edit_link(plan, link.previous).next = number
    edit_link(plan, link.next).previous = number
    mark(plan, plan.links[link.next].op, True)


@helper
def leave_machine(shop: Shop, plan: Plan, op: int) -> None:
    resource = plan.links[op].resource
    if resource != NONE and shop.resources[resource].batch_size:
        mark_batch(plan, op)
        mate = next_of_batch(plan, op)
        if mate != NONE and not plan.nodes[op].joins:
            edit_node(plan, mate).joins = False
        edit_node(plan, op).joins = False
    _unlink(shop, plan, op)


@helper
def leave_crews(shop: Shop, plan: Plan, op: int) -> None:
    for use in range(shop.ops[op].uses_from, shop.ops[op].uses_to):
        _unlink(shop, plan, link_of(shop, use))


@helper
def enter_machine(shop: Shop, plan: Plan, op: int, joins: bool, near: int) -> None:
    """With `joins`, the op shares the batch ahead of it if it can."""
    resource = shop.modes[plan.nodes[op].mode].resource
    if resource == NONE:
        return
    _link(shop, plan, op, resource, shop.resources[resource].whole_share, near)
    if not shop.resources[resource].batch_size:
        return
    ahead = plan.links[plan.links[op].previous].op
    behind = next_of_batch(plan, op)
    if joins and can_join(shop, plan, op, ahead):
        edit_node(plan, op).joins = True
    elif behind != NONE:
        edit_node(plan, behind).joins = False
        mark_batch(plan, behind)
    if ahead != NONE and (behind != NONE or plan.nodes[op].joins):
        mark(plan, ahead, True)
        mark_batch(plan, ahead)


@helper
def can_join(shop: Shop, plan: Plan, op: int, ahead: int) -> bool:
    """Whether the batch of the op `ahead` is of the op's family, and has room for it."""
    if ahead == NONE or shop.ops[ahead].running != shop.ops[op].running:
        return False
    if shop.details[ahead].family != shop.details[op].family:
        return False
    pieces = shop.details[op].pieces
    member = first_of_batch(plan, ahead)
    while member != NONE:
        pieces += shop.details[member].pieces
        following = plan.links[plan.links[member].next].op
        member = next_of_batch(plan, op if following == op else member)
    return shop.ops[op].running or pieces <= shop.resources[plan.links[ahead].resource].batch_size


@helper
def enter_crews(shop: Shop, plan: Plan, op: int, is_last: bool) -> None:
    """Also have the op timed afresh. It `is_last` if nothing in the plan is listed after it."""
    rules = shop.ops[op]
    node = edit_node(plan, op)
    for number in range(rules.uses_from, rules.uses_to):
        use = shop.uses[number]
        if is_held(shop, use, shop.modes[node.mode]):
            link = link_of(shop, number)
            _link(shop, plan, link, use.pool, use.share, link if is_last else hint_for(plan, link))
    if node.start != UNTIMED:
        update_pools(shop, plan, op)
    mark(plan, op, True)
    if rules.any_order and shop.facts.has_blocking:
        for step in range(shop.paths[rules.path].ops_from, shop.paths[rules.path].ops_to):
            mark_behind_blocked(shop, plan, step, True)


@inlined
def hint_for(plan: Plan, link: int) -> int:
    """A link that is in a ring, and stood just ahead of this one when it was last in one."""
    for _ in range(8):
        if plan.links[link].resource != NONE:
            break
        link = plan.links[link].previous
    return link
