"""Moves of one op, or a few, along a machine's sequence or to another machine.

Each function adds wishes to the move, or none. `op` waits for a resource, unless said otherwise.
"""

from solvers.engines.general.annealing.chains import Chain, any_op, lot_ready, position_at
from solvers.engines.general.chance import log_uniform
from solvers.shop.kernel import NEVER, Random, below, helper, inlined, uniform
from solvers.shop.moving import Move, wish
from solvers.shop.plan import Plan
from solvers.shop.rings import last_link_before
from solvers.shop.tables import NONE, POOL, Resource, Shop
from solvers.shop.timing import changeover, first_of_batch, next_of_batch

FARTHEST = 200
LONGEST_RUN = 24
RUNS_TRIED = 24


@inlined
def ahead_of(plan: Plan, op: int) -> int:
    link = plan.links[op]
    return NONE if link.resource == NONE else plan.links[link.previous].op


@inlined
def behind(plan: Plan, op: int) -> int:
    link = plan.links[op]
    return NONE if link.resource == NONE else plan.links[link.next].op


@helper
def rival_ahead(plan: Plan, op: int, places: int, not_before: int) -> int:
    """Go so many places up the queue that the op stands in, but not past work that is over by `not_before`."""
    rival = plan.nodes[op].rival
    for _ in range(places - 1):
        further = plan.nodes[rival].rival
        if further == NONE or plan.nodes[further].mode == NONE or plan.nodes[further].end <= not_before:
            break
        rival = further
    return rival


@helper
def move_ahead(shop: Shop, plan: Plan, move: Move, op: int, places: int) -> None:
    rival = rival_ahead(plan, op, places, lot_ready(shop, plan, op))
    wish(shop, plan, move, op, plan.position[first_of_batch(plan, rival)])


@helper
def move_rival_behind(shop: Shop, plan: Plan, move: Move, op: int, places: int, places_behind: int) -> None:
    """An op from up the queue goes behind this one, or behind those that queue behind it in turn."""
    rival = rival_ahead(plan, op, places, 0)
    for _ in range(places_behind):
        follower = behind(plan, op)
        if follower == NONE or plan.nodes[follower].rival != op:
            break
        op = follower
    while next_of_batch(plan, op) != NONE:
        op = next_of_batch(plan, op)
    wish(shop, plan, move, rival, plan.position[op] + 1)


@helper
def overtake(shop: Shop, plan: Plan, move: Move, op: int, places: int) -> None:
    """The op goes up its queue, and its lot's earlier steps pass whatever they must for that."""
    position = plan.position[rival_ahead(plan, op, places, 0)]
    move.terms.keeps_order = False
    path = shop.paths[shop.ops[op].path]
    for step in range(path.ops_from, op + 1):
        if position <= plan.position[step] <= plan.position[op]:
            wish(shop, plan, move, step, position)


@helper
def other_mode(shop: Shop, plan: Plan, op: int, random: Random) -> int:
    """Of a few drawn by chance, the shortest. NONE if the op has one mode."""
    rules = shop.ops[op]
    others = rules.modes_to - rules.modes_from - 1
    if others == 0:
        return NONE
    chosen = NONE
    for _ in range(log_uniform(random, others)):
        mode = rules.modes_from + below(random, others)
        mode += mode >= plan.nodes[op].mode
        if chosen == NONE or shop.modes[mode].ticks < shop.modes[chosen].ticks:
            chosen = mode
    return chosen


@helper
def link_at(shop: Shop, plan: Plan, resource: int, time: int) -> int:
    """The resource's last link that starts before this time."""
    link = last_link_before(shop, plan, resource, 0, position_at(plan, time))
    while plan.links[link].op != NONE and plan.nodes[plan.links[link].op].start >= time:
        link = plan.links[link].previous
    while True:
        follower = plan.links[plan.links[link].next].op
        if follower == NONE or plan.nodes[follower].start >= time:
            return link
        link = plan.links[link].next


@inlined
def position_behind(plan: Plan, link: int, near: int) -> int:
    """The place in the list nearest to `near` that is just behind this link on its resource."""
    ahead = plan.links[link].op
    follower = plan.links[plan.links[link].next].op
    if ahead != NONE:
        near = max(near, plan.position[ahead] + 1)
    return near if follower == NONE else min(near, plan.position[follower])


@helper
def reassign(shop: Shop, plan: Plan, move: Move, op: int, random: Random) -> None:
    """Any op goes to another machine, between when it could start and when it does, where changeovers are short."""
    mode = other_mode(shop, plan, op, random)
    if mode == NONE:
        return
    resource = shop.modes[mode].resource
    position = int(plan.position[op])
    if resource != NONE:
        ready = lot_ready(shop, plan, op)
        link = link_at(shop, plan, resource, ready + int(uniform(random) * (plan.nodes[op].end - ready)))
        if shop.resources[resource].batch_size:
            link = _link_of_family(shop, plan, op, link, below(random, 6))
        elif shop.resources[resource].families:
            link = _link_of_least_changeover(shop, plan, op, mode, link, log_uniform(random, LONGEST_RUN) - 1)
        position = position_behind(plan, link, position)
    wished = wish(shop, plan, move, op, position)
    wished.mode = mode
    wished.joins = uniform(random) < 0.8


@helper
def _link_of_least_changeover(shop: Shop, plan: Plan, op: int, mode: int, link: int, places: int) -> int:
    """Within so many places of `link`, the link behind which the op adds least changeover."""
    chosen = link
    least = _added_changeover(shop, plan, op, mode, link)
    for is_ahead in (True, False):
        place = link
        for _ in range(places):
            onward = plan.links[place].previous if is_ahead else plan.links[place].next
            if plan.links[place if is_ahead else onward].op == NONE:
                break
            place = onward
            added = _added_changeover(shop, plan, op, mode, place)
            if added < least:
                chosen = place
                least = added
    return chosen


@inlined
def _added_changeover(shop: Shop, plan: Plan, op: int, mode: int, link: int) -> int:
    way = shop.modes[mode]
    unit = shop.resources[way.resource]
    before = changeover(shop, plan, unit, plan.links[link].op, op, way)
    follower = plan.links[plan.links[link].next].op
    if follower == NONE:
        return before
    family = shop.modes[plan.nodes[follower].mode].family
    return before + shop.setups[unit.setups_from + way.family * unit.families + family] - plan.nodes[follower].setup


@helper
def _link_of_family(shop: Shop, plan: Plan, op: int, link: int, places: int) -> int:
    """The nearest link of another op of the same family, within so many places; else `link` itself."""
    earlier = link
    later = link
    for turn in range(2 * places):
        if turn % 2:
            later = plan.links[later].next
            earlier = plan.links[earlier].previous
        other = plan.links[later if turn % 2 else earlier].op
        if other != NONE and other != op and shop.details[other].family == shop.details[op].family:
            return other
    return link


@helper
def join_batch(shop: Shop, plan: Plan, move: Move, op: int, random: Random) -> None:
    """Any op joins a batch of its family nearby, or fetches a lot into its own, or leaves its batch."""
    resource = plan.links[op].resource
    if resource == NONE or not shop.resources[resource].batch_size:
        return
    link = op
    backwards = uniform(random) < 0.5
    for _ in range(log_uniform(random, 20)):
        link = plan.links[link].previous if backwards else plan.links[link].next
    other = plan.links[_link_of_family(shop, plan, op, link, 10)].op
    if other == NONE or first_of_batch(plan, other) == first_of_batch(plan, op):
        wish(shop, plan, move, op, plan.position[first_of_batch(plan, op) if backwards else op])
    elif uniform(random) < 0.5:
        wish(shop, plan, move, op, plan.position[other] + 1).joins = True
    else:
        wish(shop, plan, move, other, plan.position[op] + 1).joins = True


@helper
def exchange(shop: Shop, plan: Plan, move: Move, op: int, random: Random) -> None:
    """Any op trades places with another, on its own machine or on another that both can use."""
    resource = plan.links[op].resource
    mode = other_mode(shop, plan, op, random) if uniform(random) < 0.7 else NONE
    if resource == NONE:
        return
    link = op
    backwards = uniform(random) < 0.5
    places = log_uniform(random, 64)
    if mode == NONE:
        mode = plan.nodes[op].mode
    elif shop.modes[mode].resource != NONE:
        link = link_at(shop, plan, shop.modes[mode].resource, plan.nodes[op].start)
        places = log_uniform(random, 4) - 1
    for _ in range(places):
        onward = plan.links[link].previous if backwards else plan.links[link].next
        if plan.links[onward].op == NONE:
            break
        link = onward
    other = plan.links[link].op
    if other == NONE or other == op:  # noqa: SIM109 - numba cannot search a tuple of mixed widths
        return
    for other_way in range(shop.ops[other].modes_from, shop.ops[other].modes_to):
        if shop.modes[other_way].resource == resource:
            _wish_in_place_of(shop, plan, move, op, mode, other)
            _wish_in_place_of(shop, plan, move, other, other_way, op)


@inlined
def _wish_in_place_of(shop: Shop, plan: Plan, move: Move, op: int, mode: int, other: int) -> None:
    wished = wish(shop, plan, move, op, plan.position[other])
    wished.mode = mode
    wished.joins = plan.nodes[other].joins


@helper
def move_run(shop: Shop, plan: Plan, move: Move, chain: Chain, random: Random) -> None:
    """A run of ops goes elsewhere on its unit. Of several runs and places, the one that adds least changeover."""
    first = NONE
    last = NONE
    link = NONE
    least = NEVER
    for _ in range(log_uniform(random, RUNS_TRIED)):
        op = any_op(chain, random)
        resource = plan.links[op].resource
        if resource == NONE or shop.resources[resource].kind == POOL:
            continue
        run_first, run_last = _run_around(shop, plan, op, random)
        place, added = _cheapest_place(shop, plan, run_first, run_last, random)
        plan.change.effort += 4
        if added < least:
            first = run_first
            last = run_last
            link = place
            least = added
        if not shop.resources[resource].families:
            break
    if link == NONE:
        return
    position = position_behind(plan, link, plan.position[first])
    member = first
    while member != behind(plan, last):
        wish(shop, plan, move, member, position).joins = plan.nodes[member].joins
        member = behind(plan, member)


@inlined
def _run_around(shop: Shop, plan: Plan, op: int, random: Random) -> tuple[int, int]:
    """The first and last of the op's neighbours of its family, or else of a few that follow it."""
    first = op
    last = op
    family = shop.details[op].family
    for _ in range(LONGEST_RUN if uniform(random) < 0.6 else 0):
        if ahead_of(plan, first) != NONE and shop.details[ahead_of(plan, first)].family == family:
            first = ahead_of(plan, first)
        elif behind(plan, last) != NONE and shop.details[behind(plan, last)].family == family:
            last = behind(plan, last)
        else:
            break
    for _ in range(log_uniform(random, LONGEST_RUN) - 1 if first == last else 0):
        if behind(plan, last) != NONE:
            last = behind(plan, last)
    return first, last


@inlined
def _changeover_to(shop: Shop, plan: Plan, unit: Resource, ahead: int, op: int) -> int:
    return 0 if op == NONE else changeover(shop, plan, unit, ahead, op, shop.modes[plan.nodes[op].mode])


@inlined
def _cheapest_place(shop: Shop, plan: Plan, first: int, last: int, random: Random) -> tuple[int, int]:
    """Among some places before or after a run, the link behind which it adds least changeover, and how much."""
    unit = shop.resources[plan.links[first].resource]
    closing_up = _changeover_to(shop, plan, unit, ahead_of(plan, first), behind(plan, last))
    saved = plan.nodes[first].setup + _changeover_to(shop, plan, unit, last, behind(plan, last)) - closing_up
    backwards = uniform(random) < 0.5
    ready = lot_ready(shop, plan, first)
    link = plan.links[first].previous if backwards else last
    chosen = NONE
    least = NEVER
    for _ in range(log_uniform(random, FARTHEST)):
        passed = plan.links[link].op if backwards else behind(plan, link)
        if passed == NONE or (backwards and plan.nodes[passed].end <= ready):
            break
        link = plan.links[link].previous if backwards else passed
        follower = plan.links[plan.links[link].next].op
        added = _changeover_to(shop, plan, unit, plan.links[link].op, first) - saved
        if follower != NONE:
            added += _changeover_to(shop, plan, unit, last, follower) - plan.nodes[follower].setup
        if added <= least and (follower == NONE or not plan.nodes[follower].joins):
            chosen = link
            least = added
    return chosen, least


@helper
def return_to_plan(shop: Shop, plan: Plan, move: Move, random: Random) -> None:
    """A disturbed op goes back to its place in the previous plan."""
    for _ in range(100):
        op = plan.order[int(uniform(random) ** 2 * len(plan.order))]  # The sooner ones matter more.
        planned = shop.details[op]
        node = plan.nodes[op]
        if planned.price and node.is_disturbed and node.mode != NONE and planned.planned_mode != NONE:
            resource = shop.modes[planned.planned_mode].resource
            position = int(plan.position[op])
            if resource != NONE:
                position = position_behind(plan, _planned_link(shop, plan, op, resource), position)
            wished = wish(shop, plan, move, op, position)
            wished.mode = planned.planned_mode
            wished.joins = uniform(random) < 0.5
            return


@inlined
def _planned_link(shop: Shop, plan: Plan, op: int, resource: int) -> int:
    """The link of the last undisturbed op on the resource that was planned no later than this one."""
    found = last_link_before(shop, plan, resource, 0, shop.facts.running)
    link = plan.links[found].next
    while plan.links[link].op != NONE:
        other = plan.links[link].op
        if shop.details[other].price and not plan.nodes[other].is_disturbed:
            if shop.details[other].planned_start > shop.details[op].planned_start:
                break
            found = link
        link = plan.links[link].next
    return found


@helper
def join_twin(shop: Shop, plan: Plan, move: Move, random: Random) -> None:
    """An op that is apart goes just behind the same step of the lot before it, or fetches that one to itself."""
    op = below(random, len(shop.ops))
    for _ in range(RUNS_TRIED):
        if shop.details[op].twin != NONE and plan.nodes[op].is_apart:
            break
        op = below(random, len(shop.ops))
    twin = shop.details[op].twin
    if twin == NONE or plan.nodes[op].mode == NONE or plan.nodes[twin].mode == NONE:
        return
    is_fetched = uniform(random) < 0.5
    mover = twin if is_fetched else op
    host = op if is_fetched else twin
    move.terms.keeps_order = uniform(random) < 0.5
    for mode in range(shop.ops[mover].modes_from, shop.ops[mover].modes_to):
        if shop.modes[mode].resource == plan.links[host].resource:
            wished = wish(shop, plan, move, mover, plan.position[host] + (0 if is_fetched else 1))
            wished.mode = mode
            wished.joins = True
