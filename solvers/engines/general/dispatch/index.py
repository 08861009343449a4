"""How much a machine wants a waiting op.

The index is a logarithm: of the order's weight over its work left, less terms for its slack, the changeover, the idle
time that choosing it would cause, a slower machine and its own length. It extends the apparent tardiness cost of
Vepsalainen and Morton (1987), with work priced by machine as in Morton and Pentico's bottleneck dynamics (1993).
"""

import math

from solvers.engines.general.dispatch.floor import LEAST_WEIGHT, Floor, Rule
from solvers.engines.general.dispatch.pegging import pass_urgency_down, reserve
from solvers.shop.calendars import ready_to_end_at
from solvers.shop.kernel import NEVER, helper, inlined, uniform
from solvers.shop.plan import Plan
from solvers.shop.tables import IN_STINTS, ITEM, NONE, POOL, WHOLE_SHARE, WHOLE_STEP, Shop
from solvers.shop.timing import changeover

# Added to the index of an op with a deadline, which goes before all that have none.
DEADLINE_MERIT = 1e6


@helper
def choose_routes(shop: Shop, floor: Floor, rule: Rule) -> None:
    """Lot by lot, take the route that adds least to the sum of the squares of the machines' loads."""
    for machine in range(len(floor.loads)):
        floor.loads[machine].ticks = 0.0
        floor.loads[machine].queueing = 0.0
        floor.loads[machine].ops = 0.0
    for op in range(len(shop.ops)):
        floor.jobs[op].is_on_route = True
    if len(shop.paths) == len(shop.lots):
        return
    for lot in range(len(shop.lots)):
        chosen = NONE
        least = math.inf
        for path in range(shop.lots[lot].paths_from, shop.lots[lot].paths_to):
            cost = _load_path(shop, floor, rule, path, False) * math.exp(floor.settings.noise * uniform(floor.random))
            if chosen == NONE or cost < least:
                chosen = path
                least = cost
        _load_path(shop, floor, rule, chosen, True)


@helper
def _load_path(shop: Shop, floor: Floor, rule: Rule, path: int, is_taken: bool) -> float:
    total = 1.0
    for op in range(shop.paths[path].ops_from, shop.paths[path].ops_to):
        floor.jobs[op].is_on_route = is_taken
        rules = shop.ops[op]
        options = rules.modes_to - rules.modes_from
        for number in range(rules.modes_from, rules.modes_to):
            mode = shop.modes[number]
            load = floor.loads[mode.machine]
            total += mode.ticks * rule.prices[mode.machine] * (2 * load.ticks + mode.ticks) / options
            if is_taken and mode.resource != NONE:
                resource = shop.resources[mode.resource]
                units = resource.capacity / resource.whole_share if resource.kind == POOL else 1.0
                load.ticks += mode.ticks / (options * units)
    return total


@helper
def weigh(shop: Shop, plan: Plan, floor: Floor, rule: Rule) -> None:
    """Work out, from the last op back to the first, what each op and order has ahead of it."""
    for order in range(len(shop.orders)):
        urgency = floor.urgencies[order]
        urgency.due = shop.orders[order].due
        urgency.weight = shop.orders[order].weight if shop.orders[order].due != NEVER else 0.0
        urgency.tail = 0.0
        urgency.work_left = 0.0
    for item in range(len(floor.stores)):
        floor.stores[item].is_shared_out = False
    for order in range(len(shop.orders) - 1, -1, -1):
        if shop.facts.has_stock:
            _inherit_through_stock(shop, floor, rule, order)
        for op in range(shop.orders[order].ops_to - 1, shop.orders[order].ops_from - 1, -1):
            floor.jobs[op].gate = 0
            if len(rule.targets) and rule.targets[op].is_on_bottleneck:
                floor.jobs[op].gate = rule.targets[op].start - int(rule.coefficients.head_start * shop.facts.mean_ticks)
            if floor.jobs[op].is_on_route:
                _weigh_op(shop, plan, floor, rule, op)
        for op in range(shop.orders[order].ops_from, shop.orders[order].ops_to):
            _keep_behind_twin(shop, floor, op)
        reweigh(shop, floor, rule, order)
    for item in range(len(floor.stores)):
        store = floor.stores[item]
        if store.takers_from < store.takers_to and store.givers_from == store.givers_to:
            reserve(shop, floor, rule, item)


@inlined
def _keep_behind_twin(shop: Shop, floor: Floor, op: int) -> None:
    """An order is not finished any sooner if its short last lot goes first."""
    twin = shop.details[op].twin
    if twin != NONE and floor.jobs[twin].is_on_route and shop.details[op].deadline == NEVER:
        floor.jobs[op].merit = min(floor.jobs[op].merit, floor.jobs[twin].merit - 1e-6)


@inlined
def _inherit_through_stock(shop: Shop, floor: Floor, rule: Rule, order: int) -> None:
    for op in range(shop.orders[order].ops_from, shop.orders[order].ops_to):
        for number in range(shop.ops[op].uses_from, shop.ops[op].uses_to):
            use = shop.uses[number]
            store = floor.stores[use.pool]
            if use.span == ITEM and use.share and store.is_made_first and not store.is_shared_out:
                store.is_shared_out = True
                pass_urgency_down(shop, floor, rule, use.pool)


@inlined
def _weigh_op(shop: Shop, plan: Plan, floor: Floor, rule: Rule, op: int) -> None:
    rules = shop.ops[op]
    job = floor.jobs[op]
    urgency = floor.urgencies[rules.order]
    weights = rule.coefficients
    mean = shop.facts.mean_ticks
    _price_work(shop, floor, rule, op)
    urgency.work_left += job.work

    onward = 0.0
    heir = NONE
    for arc in range(rules.after_from, rules.after_to):
        later = shop.arcs[arc]
        if not floor.jobs[later].is_on_route:
            continue
        if shop.ops[later].order == rules.order:
            onward = max(onward, floor.jobs[later].tail)
            continue
        assembly = floor.urgencies[shop.ops[later].order]
        urgency.tail = max(urgency.tail, assembly.tail + floor.jobs[later].tail)
        urgency.due = min(urgency.due, assembly.due - weights.lead * floor.jobs[later].tail)
        if heir != shop.ops[later].order:
            heir = shop.ops[later].order
            urgency.weight += weights.inheritance * assembly.weight
    job.tail = max(job.shortest, job.shortest - shop.modes[rules.modes_from].behind + rules.wait + onward)

    job.merit = weights.tail * (job.tail + urgency.tail) / mean - weights.length * math.log(job.shortest / mean + 0.05)
    if floor.settings.noise:
        job.merit += floor.settings.noise * uniform(floor.random)
    if shop.details[op].deadline != NEVER:
        vagueness = floor.settings.noise * mean * uniform(floor.random)
        job.merit = DEADLINE_MERIT - 1e3 * math.log(2.0 + max(0, shop.details[op].deadline) + vagueness)
    order = shop.orders[rules.order]
    if job.is_last_step and order.early_weight and order.due != NEVER and rules.latest == NEVER:
        mode = shop.modes[rules.modes_from]
        on_time = ready_to_end_at(shop, mode, order.due + 1, mode.ticks, rules.pausable) - 1
        plan.nodes[op].hold = max(0, on_time - int(weights.margin * mean))


@inlined
def _price_work(shop: Shop, floor: Floor, rule: Rule, op: int) -> None:
    rules = shop.ops[op]
    job = floor.jobs[op]
    weights = rule.coefficients
    job.shortest = NEVER
    job.work = 0.0
    for number in range(rules.modes_from, rules.modes_to):
        mode = shop.modes[number]
        job.shortest = min(job.shortest, mode.ticks)
        if mode.machine != NONE:
            job.work += mode.ticks * rule.prices[mode.machine] / (rules.modes_to - rules.modes_from)
    for use in range(rules.uses_from, rules.uses_to):
        pool = shop.resources[shop.uses[use].pool]
        if pool.machine != NONE and shop.uses[use].span != IN_STINTS:
            job.work += weights.crew * job.shortest * shop.uses[use].share / pool.whole_share
    for need in range(rules.needs_from, rules.needs_to):
        if shop.needs[need].span == WHOLE_STEP:
            job.work += weights.crew * job.shortest * shop.needs[need].share / WHOLE_SHARE


@inlined
def reweigh(shop: Shop, floor: Floor, rule: Rule, order: int) -> None:
    urgency = floor.urgencies[order]
    work_left = max(0.0, urgency.work_left) / shop.facts.mean_ticks + 0.1
    worth = math.log(max(LEAST_WEIGHT, urgency.weight) / work_left)
    urgency.merit = rule.biases[order] + rule.coefficients.work_left * worth


@inlined
def index_at_best(shop: Shop, plan: Plan, floor: Floor, rule: Rule, op: int, mode: int, ahead: int, now: int) -> float:
    """The index, short of the terms that need the op's exact times. Those can only lower it."""
    job = floor.jobs[op]
    urgency = floor.urgencies[shop.ops[op].order]
    weights = rule.coefficients
    way = shop.modes[mode]
    ticks = weights.waited * max(0, now - job.ready) - weights.slower * (way.ticks - job.shortest)
    if len(rule.targets):
        slack = float(rule.targets[op].latest - now)
        if rule.targets[op].is_on_bottleneck:
            ticks -= weights.strictness * slack
        else:
            ticks -= weights.guidance * slack / (1 + abs(slack) / (weights.reach * shop.facts.mean_ticks))
    elif urgency.due < NEVER / 2:
        slack = urgency.due - now - weights.lead * job.tail - weights.priced_lead * urgency.work_left
        ticks -= weights.slack * max(0.0, slack)
    elif weights.work_left:
        ticks -= weights.slack * 200 * shop.facts.mean_ticks
    if way.resource != NONE:
        ticks -= weights.changeover * changeover(shop, plan, shop.resources[way.resource], ahead, op, way)
    is_together = ahead != NONE and shop.ops[ahead].order == shop.ops[op].order
    return urgency.merit + job.merit + weights.together * is_together + ticks / shop.facts.mean_ticks


@inlined
def loss_from_timing(shop: Shop, rule: Rule, idle: int, pause: int) -> float:
    return (rule.coefficients.idle * idle + rule.coefficients.pause * pause) / shop.facts.mean_ticks
