"""One thread's packing: from priorities to a packed schedule, and from that to a plan."""

import math
from functools import cache

import numpy as np

from solvers.engines.general.packing.passes import Packing, Slot, Standing, anneal_list
from solvers.engines.general.packing.timetable import Lane, Segment, Timetable
from solvers.engines.general.sample import compiled_sample
from solvers.shop.arrays import table_of
from solvers.shop.compiled import CompiledShop, Placing, ops_by_mode
from solvers.shop.kernel import Ints, Random, new_random
from solvers.shop.plan import Plan, new_plan
from solvers.shop.schedules import rebuild
from solvers.shop.tables import ALWAYS_OPEN, NONE, Shop

CHANGEOVER_WEIGHT = 2.0


def can_pack(shop: Shop) -> bool:
    """Whether the rules that packing leaves out play no part."""
    facts = shop.facts
    is_plain = not (facts.has_blocking or facts.permutation or facts.has_earliness or len(shop.needs))
    return is_plain and not shop.resources["batch_size"].any() and not shop.ops["tied_to"].any()


class Packer:
    def __init__(self, compiled: CompiledShop, modes: Ints, random: Random) -> None:
        """`modes` tell which ops are on their lots' routes."""
        self._shop = shop = compiled.shop
        self._modes = modes
        self._ops = np.flatnonzero(modes != NONE)
        visits = np.bincount(shop.modes["resource"] + 1, ops_by_mode(shop), len(shop.resources) + 1)[1:]
        visits += np.bincount(shop.uses["pool"], minlength=len(shop.resources))
        sizes = 2 * visits.astype(np.int64) + 3 + shop.resources["deliveries_to"] - shop.resources["deliveries_from"]
        is_reversible = (shop.modes["attended_calendar"] == ALWAYS_OPEN).all() and not len(shop.setups)
        self.packing = Packing(
            order=table_of(self._ops),
            slots=Slot.table(len(modes), mode=modes),
            kept_order=table_of(self._ops),
            kept_slots=Slot.table(len(modes), mode=modes),
            best_slots=Slot.table(len(modes), mode=modes),
            timetable=Timetable(
                segments=Segment.table(sizes.sum()), lanes=Lane.table(len(sizes), segments_from=sizes.cumsum() - sizes)
            ),
            standing=Standing.single(
                is_reversible=is_reversible,
                counts_due_dates=compiled.problem.counts_due_dates,
                changeover_weight=CHANGEOVER_WEIGHT,
            ),
            random=random,
        )

    @property
    def cost(self) -> float:
        """Of the best schedule since the start. Infinite if stock ran short."""
        return float(self.packing.standing.best_cost)

    @property
    def starts(self) -> Ints:
        return self.packing.best_slots["start"].copy()

    def start(self, priorities: Ints) -> None:
        """Pack the ops, the lowest priority first. None may have a lower one than an op that it waits for."""
        packing = self.packing
        packing.kept_order[:] = packing.order[:] = self._ops[np.argsort(priorities[self._ops], kind="stable")]
        packing.standing.cost = packing.standing.best_cost = math.inf
        self.anneal(1, 0.0)

    def anneal(self, trials: int, temperature: float) -> None:
        anneal_list(self._shop, self.packing, trials, temperature)

    def plan(self) -> Plan | None:
        """The best schedule, under the exact timing rules."""
        slots = self.packing.best_slots
        nothing = np.zeros(len(slots), np.int64)
        placing = Placing(slots["mode"], slots["start"], nothing, slots["end"], nothing, nothing.astype(np.bool_))
        plan = new_plan(self._shop)
        return plan if self.cost < math.inf and rebuild(self._shop, plan, placing) else None


@cache
def load_packing() -> None:
    compiled = compiled_sample()
    Packer(compiled, compiled.shop.ops["modes_from"], new_random(0)).anneal(0, 0.0)
