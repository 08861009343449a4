"""Planning the bottlenecks alone, and then the rest of the shop around them (after Adams, Balas and Zawack, 1988).

In most plants a few machines, crews or items cause nearly all lateness. The other machines' sequences still stand in
the way of every large move, such as letting another order be late. In a relaxed shop they have room for any number
of lots, and only take a little longer. The annealing is many times as effective there.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.engines.general.dispatch.floor import Target
from solvers.engines.general.dispatch.tuning import Tuner
from solvers.engines.general.packing.packer import Packer, can_pack
from solvers.engines.general.plant.team import Worker
from solvers.shop.compiled import CompiledShop, copied, ops_by_mode
from solvers.shop.goals import Goal
from solvers.shop.kernel import Flags, Floats, Ints
from solvers.shop.latest import Tail, note_carefree_ends, note_tails
from solvers.shop.plan import Plan, new_plan
from solvers.shop.schedules import placing_of, rebuild
from solvers.shop.tables import NONE, Shop

# The share of all ops that may stay on bottlenecks.
MOST_OPS_KEPT = 0.35
# A crew ties together machines that would otherwise be free, so it is kept only if it causes this share by itself.
LEAST_SHARE_OF_A_CREW = 0.25
MOST_PASSES = 80


def bottlenecks_of(compiled: CompiledShop, plans: Sequence[Plan], shares: Sequence[float]) -> Flags | None:
    """For each machine and crew, whether it is a bottleneck of these plans. None if the shop has no few such.

    They are the fewest groups of machines that cause the first of these shares of all queueing on the chains of late
    orders. If too many ops would stay on them, the next share is tried. Several plans are surer than one, in which a
    bottleneck can happen to hold up no late order.
    """
    shop = compiled.shop
    if shop.facts.has_blocking or shop.facts.permutation or shop.facts.has_earliness:
        return None
    groups = _groups(shop, len(compiled.problem.machines))
    queueing = np.sum([_queueing(shop, plan, len(groups)) for plan in plans], axis=0)
    by_group, for_stock = np.bincount(groups, queueing[:-1], len(groups)), queueing[-1]
    worst_first = np.argsort(-by_group)
    before = for_stock + by_group[worst_first].cumsum() - by_group[worst_first]
    total = for_stock + by_group.sum()
    people = shop.resources["machine"][shop.resources["is_person"]]
    modes = plans[0].nodes["mode"]
    modes = modes[(modes != NONE) & (shop.ops["path"] != NONE)]
    is_crew = np.isin(np.arange(len(groups)), shop.resources["machine"][shop.uses["pool"]])
    is_crew &= ~np.isin(groups, groups[people])
    is_minor_crew = is_crew & (by_group[groups] < LEAST_SHARE_OF_A_CREW * total)
    for share in shares if total else ():
        is_kept = np.isin(groups, worst_first[before < share * total]) & ~is_minor_crew
        is_use_kept = np.append(is_kept, False)[shop.resources["machine"][shop.uses["pool"]]]
        kept_ops = is_kept[shop.modes["machine"][modes]].sum() + is_use_kept.sum()
        if kept_ops <= MOST_OPS_KEPT * len(modes) and not is_kept[people].any():
            return is_kept
    return None


def _groups(shop: Shop, machines: int) -> Ints:
    """Machines that can stand in for each other, directly or not, get one number."""
    ranges = np.unique(np.column_stack([shop.ops["modes_from"], shop.ops["modes_to"]]), axis=0)
    options = {tuple(shop.modes["machine"][first:stop].tolist()) for first, stop in ranges if stop > first + 1}
    groups = np.arange(machines)
    for alternatives in [*options, shop.resources["machine"][shop.resources["is_person"]]]:
        if len(alternatives):
            groups[np.isin(groups, groups[list(alternatives)])] = groups[alternatives[0]]
    return groups


def _queueing(shop: Shop, plan: Plan, machines: int) -> Floats:
    """The weighted ticks that late orders' chains spend behind other work: by machine or crew, and last for stock."""
    nodes = plan.nodes
    tails = Tail.table(len(nodes))
    note_tails(shop, plan, tails)
    flow = tails["flow"]
    ops = np.flatnonzero((flow > 0) & (nodes["mode"] != NONE) & (nodes["rival"] != NONE))
    queueing = np.zeros(machines + 1)
    for op in ops.tolist():
        rules, node = shop.ops[op], nodes[op]
        rival = nodes[node.rival]
        machine = shop.modes[node.mode].machine
        if shop.modes[rival.mode].machine != machine:
            pools = set(shop.uses["pool"][shop.ops[node.rival].uses_from : shop.ops[node.rival].uses_to].tolist())
            shared = [pool for pool in shop.uses["pool"][rules.uses_from : rules.uses_to].tolist() if pool in pools]
            machine = shop.resources[shared[0]].machine if shared else machine
        ticks = node.start - rival.start if node.cause == NONE else shop.modes[rival.mode].ticks + node.setup
        queueing[machine] += flow[op] * max(0, ticks)
    return queueing


def relaxed(compiled: CompiledShop, plan: Plan, is_kept: Flags, queueing: float) -> CompiledShop:
    """The other machines are never short. Each op on them stays there, and takes this share of a mean op longer."""
    shop = compiled.shop
    ops = copied(shop.ops)
    modes = copied(shop.modes)
    is_free = ~np.append(is_kept, True)[modes["machine"]]
    modes["resource"][is_free] = NONE
    # Longer work could miss a pin, or fit no shift.
    is_exact = (
        ~ops["pausable"] | (shop.details["deadline"] < ops["latest"].max()) | (ops["tied_to"] > 0) | ops["running"]
    )
    modes["ticks"][is_free & (ops_by_mode(shop, is_exact) == 0)] += int(queueing * shop.facts.mean_ticks)
    stays = (plan.nodes["mode"] != NONE) & is_free[plan.nodes["mode"]]
    ops["modes_from"][stays] = plan.nodes["mode"][stays]
    ops["modes_to"][stays] = plan.nodes["mode"][stays] + 1

    is_held = np.append(is_kept, True)[shop.resources["machine"][shop.uses["pool"]]]
    counts = np.bincount(shop.uses["op"][is_held], minlength=len(ops))
    ops["uses_to"] = counts.cumsum()
    ops["uses_from"] = ops["uses_to"] - counts
    ops["needs_to"] = ops["needs_from"]
    loose = replace(shop, ops=ops, modes=modes, uses=copied(shop.uses, is_held))
    note_carefree_ends(loose)
    return compiled._replace(shop=loose)


def carried_over(shop: Shop, plan: Plan) -> Plan | None:
    """A plan of the whole shop as one of the relaxed shop."""
    carried = new_plan(shop)
    return carried if rebuild(shop, carried, placing_of(shop, plan)) else None


def subordinated(
    compiled: CompiledShop, loose: CompiledShop, guide: Plan, goal: Goal, worker: Worker, until: float
) -> Plan | None:
    """A plan of the whole shop that serves the bottlenecks as the relaxed shop's plan `guide` wants.

    It is the best of packing in the order of the guide's latest starts, and passes of the simulation up to a share of
    the budget.
    """
    shop = compiled.shop
    tails = Tail.table(len(shop.ops))
    note_tails(loose.shop, guide, tails)
    latest = tails["latest"]
    modes = guide.nodes["mode"]
    is_on_bottleneck = (modes != NONE) & (loose.shop.modes["resource"][modes] != NONE)
    ops = copied(shop.ops)
    ops["modes_from"][is_on_bottleneck] = modes[is_on_bottleneck]
    ops["modes_to"][is_on_bottleneck] = modes[is_on_bottleneck] + 1
    narrowed = compiled._replace(shop=replace(shop, ops=ops))

    is_strict = is_on_bottleneck | (np.bincount(shop.uses["op"], shop.uses["takes"], len(ops)) > 0)
    targets = Target.table(
        len(ops), start=guide.nodes["start"] * (modes != NONE), latest=latest, is_on_bottleneck=is_strict
    )
    tuner = Tuner(narrowed, goal, int(worker.random.integers(2**62)), targets=targets)
    for number in range(MOST_PASSES):
        if number == 0 or worker.goes_on(until):
            tuner.step()
            worker.count_passes()
    plans = [tuner.best] if tuner.has_plan else []
    if can_pack(shop):
        packer = Packer(narrowed, modes, worker.new_random())
        packer.start(latest)
        plans += filter(None, [packer.plan()])
    return min(plans, key=goal.cost, default=None)
