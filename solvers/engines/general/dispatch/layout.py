"""Laying out the simulated floor for a shop, and the rule that it starts with."""

import numpy as np

from solvers.engines.general.dispatch.floor import (
    Claim,
    Coefficients,
    Floor,
    Job,
    MachineLoad,
    QueuedOp,
    Rule,
    Settings,
    Station,
    Store,
    Target,
    Urgency,
)
from solvers.shop.arrays import Table, numbers, table_of
from solvers.shop.compiled import is_last_step, ops_by_mode
from solvers.shop.kernel import NEVER, Ints, Random
from solvers.shop.tables import ITEM, NONE, Shop
from solvers.shop.waiting import new_queue
from solvers.shop.windows import runs_joined_by

# Looks at waiting ops that one pass may take. Queues that would need more are looked at in part.
LOOKS_A_PASS = 12_000_000
FEWEST_LOOKS = 48


def new_rule(shop: Shop, machines: int, targets: Table[Target] | None = None) -> Rule:
    """A rule that does well on most shops before any tuning."""
    has_due_dates = bool((shop.orders["due"] != NEVER).any())
    coefficients = Coefficients.single(
        work_left=1.0 if has_due_dates else 0.0,
        slack=0.04,
        changeover=7.0,
        idle=40.0,
        slower=12.0,
        pause=0.02,
        length=0.2 if has_due_dates else 0.05,
        tail=0.01 if has_due_dates else 0.2,
        waited=0.0002,
        lead=2.0,
        priced_lead=0.5,
        crew=0.3,
        lookahead=0.6,
        patience=2.0,
        batch_wait=0.5,
        inheritance=1.0,
        margin=0.5,
        together=0.1,
        stock_amount=0.7,
        stock_work=0.3,
        stock_lead=3.0,
        stock_margin=10.0,
        guidance=2.0,
        reach=20.0,
        strictness=1.2,
        head_start=1.0,
    )
    return Rule(
        coefficients=coefficients,
        prices=table_of([1] * machines, float),
        biases=numbers(len(shop.orders), float),
        targets=Target.table(0) if targets is None else targets,
    )


def coefficients_in_use(shop: Shop, rule: Rule) -> Ints:
    """The places of the coefficients that can make a difference in this shop. Tuning wastes no pass on the others."""
    is_guided = len(rule.targets) > 0
    needed = {
        ("changeover",): len(shop.setups) > 0,
        ("crew",): len(shop.uses) > 0,
        ("pause",): len(shop.calendars) > 1,
        ("slower", "patience"): (shop.ops["modes_to"] - shop.ops["modes_from"] > 1).any(),
        ("batch_wait",): shop.resources["batch_size"].any(),
        ("margin",): shop.facts.has_earliness,
        ("together",): len(shop.lots) > len(shop.orders),
        ("stock_amount", "stock_work", "stock_lead", "stock_margin"): shop.facts.has_stock,
        ("slack", "lead", "priced_lead"): not is_guided,
        ("guidance", "reach", "strictness", "head_start"): is_guided,
    }
    idle = {name for names, is_needed in needed.items() if not is_needed for name in names}
    return np.flatnonzero([name not in idle for name in Coefficients.__annotations__])


def new_floor(shop: Shop, machines: int, random: Random) -> Floor:
    ops = shop.ops
    stations = len(shop.resources) + 1
    stretch_from, stretch_to = _stretches(shop)
    sizes = np.bincount(shop.modes["resource"] % stations, ops_by_mode(shop), stations).astype(np.int64)
    queue_from = 2 * (sizes.cumsum() - sizes)
    stores, takers, givers = _stores(shop)
    return Floor(
        jobs=Job.table(len(ops), stretch_from=stretch_from, stretch_to=stretch_to, is_last_step=is_last_step(shop)),
        urgencies=Urgency.table(len(shop.orders)),
        stations=Station.table(stations + 1, queue_from=np.append(queue_from, 2 * sizes.sum())),
        candidates=QueuedOp.table(2 * int(sizes.sum()) + 1),  # The last is spare, for swapping.
        loads=MachineLoad.table(machines),
        events=new_queue(len(ops) + stations),
        stores=stores,
        takers=takers,
        givers=givers,
        unreserved=numbers(len(shop.deliveries), int),
        ranking=new_queue(len(takers)),
        settings=Settings.single(looks=max(FEWEST_LOOKS, LOOKS_A_PASS // len(ops))),
        random=random,
    )


def _stretches(shop: Shop) -> tuple[Ints, Ints]:
    ops = shop.ops
    blocking_modes = np.append(0, np.append(shop.resources["blocking"], False)[shop.modes["resource"]].cumsum())
    may_block = blocking_modes[ops["modes_to"]] > blocking_modes[ops["modes_from"]]
    path_may_block = np.bincount(ops["path"][may_block], minlength=len(shop.paths)) > 0
    is_whole_lot = shop.facts.permutation | (ops["any_order"] & path_may_block[ops["path"]])
    numbers = np.arange(len(ops))
    goes_on = (may_block | is_whole_lot | (numbers + 1 < ops["tied_to"])) & ~ops["running"] & (ops["path"] != NONE)
    joined = np.flatnonzero(goes_on[:-1] & (ops["path"][:-1] == ops["path"][1:]))
    return runs_joined_by(len(ops), np.column_stack([joined, joined + 1]))


def _stores(shop: Shop) -> tuple[Table[Store], Table[Claim], Table[Claim]]:
    """A store for each resource, with its takers, and with its givers in the order in which they can begin."""
    stores = Store.table(len(shop.resources))
    uses = shop.uses[:][shop.uses["span"] == ITEM]
    orders = shop.ops["order"][uses["op"]]
    by_time = np.lexsort((shop.orders["due"][orders], shop.ops["earliest"][uses["op"]], uses["pool"]))
    uses, orders = uses[by_time], orders[by_time]
    claims = []
    for side, amounts in (("takers", uses["takes"]), ("givers", uses["share"])):
        counts = np.bincount(uses["pool"][amounts > 0], minlength=len(stores))
        stores[f"{side}_to"] = counts.cumsum()
        stores[f"{side}_from"] = stores[f"{side}_to"] - counts
        groups = np.unique(uses["pool"].astype(np.int64) * len(shop.orders) + orders, return_inverse=True)[1]
        columns = {"op": uses["op"], "amount": amounts, "order_amount": np.bincount(groups, amounts)[groups]}
        claims.append(Claim.table(counts.sum(), **{name: column[amounts > 0] for name, column in columns.items()}))
    last_giver = np.full(len(stores), NONE)
    first_taker = np.full(len(stores), len(shop.orders))
    np.maximum.at(last_giver, uses["pool"][uses["share"] > 0], orders[uses["share"] > 0])
    np.minimum.at(first_taker, uses["pool"][uses["takes"] > 0], orders[uses["takes"] > 0])
    stores["is_made_first"] = last_giver < first_taker
    return stores, claims[0], claims[1]
