"""One thread's annealing: its prices, its cooling, and how it shares its time between the kinds of move."""

import math
from collections.abc import Callable

import numpy as np

from solvers.engines.general.annealing import steps
from solvers.engines.general.annealing.chains import new_chain
from solvers.engines.general.annealing.memory import new_memory
from solvers.engines.general.annealing.steps import Kind, Tally, Walk, anneal
from solvers.shop.compiled import CompiledShop
from solvers.shop.goals import TOTALS, Goal
from solvers.shop.kernel import NEVER, Flags, Random
from solvers.shop.latest import Tail, note_tails
from solvers.shop.moving import new_move
from solvers.shop.plan import NOW, Plan, copy_committed, new_plan
from solvers.shop.schedules import placing_of, rebuild
from solvers.shop.tables import NONE, Shop

# Effort between two updates of the temperature and the kinds' shares: a few milliseconds.
EFFORT_A_ROUND = 150_000
# The list is sorted by time again after so much effort for each op in it.
EFFORT_TO_SORT = 150
# The tails are worked out again after so much effort for each op.
EFFORT_FOR_TAILS = 20
# An op has slack if it could start so many mean ops later.
SLACK = 0.5
# In a smaller plan, slack is out of date after a few moves, and retiming everything costs little.
OPS_FOR_SLACK = 2000
LEAST_SHARE = 0.02
# What is kept, each round, of the kinds' past gains and efforts.
MEMORY = 0.98
# A move's last loss is believed for about so many changes of the plan, for each op in it.
MEMORY_SPAN = 0.6
# So hot that any loss is taken, but for a missed window.
JUMP_TEMPERATURE = 1e4


class Walker:
    def __init__(self, compiled: CompiledShop, random: Random) -> None:
        self.shop = shop = compiled.shop
        self.goal = Goal()
        self._kinds_of_shop = self._usable = _usable_kinds(shop)
        self._walk = Walk(
            plan=new_plan(shop),
            best=new_plan(shop),
            move=new_move(shop),
            chain=new_chain(compiled.unplanned_ops),
            kinds=Kind.table(steps.KINDS),
            tally=Tally.single(memory_span=MEMORY_SPAN * len(shop.ops)),
            memory=new_memory(len(shop.ops)),
            tails=Tail.table(len(shop.ops)),
            random=random,
        )
        self._spare = new_plan(shop)
        self._efforts = np.ones(steps.KINDS)
        self._rewards = np.zeros(steps.KINDS)
        self._moves = np.ones(steps.KINDS)
        self.moves_a_round = 20
        self._effort_to_sort = EFFORT_TO_SORT * (len(shop.ops) + 1000)
        self._sort_at = 0

    @property
    def plan(self) -> Plan:
        return self._walk.plan

    def start(self, plan: Plan, goal: Goal, *, is_sorted: bool = False) -> None:
        """Walk from a copy of this plan, which is also the best so far. One that was just built `is_sorted`."""
        walk = self._walk
        self.goal = goal
        self._usable = self._kinds_of_shop.copy()
        self._usable[steps.RETURN] &= goal.disturbance > 0
        for name in TOTALS:
            setattr(walk.plan.prices, name, getattr(goal, name))
        walk.chain.aim.at_lateness = goal.aims_at_lateness
        walk.chain.aim.share_at_new_ops = goal.share_at_new_ops
        walk.chain.aim.share_at_random = goal.share_at_random
        copy_committed(plan, walk.plan)
        copy_committed(plan, walk.best)
        walk.plan.nodes["has_slack"] = False
        walk.chain.extent.length = 0
        walk.tally.saved_cost = walk.tally.best_cost = goal.cost(walk.best)
        walk.tally.is_best_unsaved = False
        walk.memory["at_least"] = 0.0
        is_estimated = goal.aims_at_lateness and not self.shop.facts.has_earliness
        walk.tally.tails_span = EFFORT_FOR_TAILS * len(self.shop.ops) * is_estimated
        self._forget_tails()
        self.keep_within(0, len(self.shop.ops))
        self._sort_at = walk.plan.change.effort + self._effort_to_sort if is_sorted else 0

    def keep_within(self, first: int, stop: int) -> None:
        """Change only these places of the list. Unless that is all of it, the walker no longer sorts the list."""
        walk = self._walk
        walk.move.terms.window_from = walk.chain.aim.window_from = first
        walk.move.terms.window_to = walk.chain.aim.window_to = stop
        if stop - first < len(self.shop.ops):
            self._sort_at = NEVER

    def go_on_from(self, plan: Plan) -> None:
        self.best()
        copy_committed(plan, self._walk.plan)
        self._walk.chain.extent.length = 0
        self._forget_tails()

    def _forget_tails(self) -> None:
        self._walk.tally.tails_due_at = 0
        self._walk.tally.tails_noted_after = NONE

    def best(self) -> Plan:
        walk = self._walk
        if walk.tally.is_best_unsaved or self.goal.cost(walk.plan) < walk.tally.saved_cost:
            copy_committed(walk.plan, walk.best)
            walk.tally.saved_cost = walk.tally.best_cost = self.goal.cost(walk.best)
            walk.tally.is_best_unsaved = False
        return walk.best

    def prepare(self) -> None:
        anneal(self.shop, self._walk, 0)
        note_tails(self.shop, self._walk.plan, self._walk.tails)

    def round(self, temperature: float, moves: int) -> None:
        """Try so many moves, at a temperature in units of the goal's scale."""
        walk = self._walk
        if walk.plan.change.effort >= self._sort_at:
            self.sort()
        walk.tally.temperature = temperature * self.goal.scale
        shares = self._shares()
        walk.kinds["up_to"] = np.append(shares.cumsum()[:-1], 1.0)
        anneal(self.shop, walk, moves)
        self._learn(shares * moves)

    def jump(self, moves: int) -> None:
        """Move whole lots or orders whatever that costs, and start again from there."""
        walk = self._walk
        kinds = np.isin(np.arange(steps.KINDS), (steps.PUT_BACK, steps.RUSH, steps.MOVE_LOT)) & self._usable
        walk.kinds["up_to"] = kinds.cumsum() / kinds.sum()
        walk.tally.temperature = JUMP_TEMPERATURE * self.goal.scale
        anneal(self.shop, walk, moves)
        copy_committed(walk.plan, self._spare)
        self.start(self._spare, self.goal)

    def keep_windows(self, effort: int, should_stop: Callable[[], bool]) -> bool:
        """Walk until the plan misses no window, at ever higher temperatures, for at most so much effort."""
        plan = self._walk.plan
        began = plan.change.effort
        while plan.totals[NOW].excess and (spent := plan.change.effort - began) < effort and not should_stop():
            self.round(0.02 + spent / effort, min(self.moves_a_round, 5 + spent // 200))
        return not plan.totals[NOW].excess

    def sort(self) -> None:
        """Sort the list by time, which never delays an op and lets some go sooner. Then find the ops with slack."""
        walk = self._walk
        is_sorted = rebuild(self.shop, self._spare, placing_of(self.shop, walk.plan))
        if is_sorted and self.goal.cost(self._spare) <= self.goal.cost(walk.plan) * (1 + 1e-9):
            self.go_on_from(self._spare)
        # Work that is pulled forward later could get other people, and so delay the rest.
        if self.goal.aims_at_lateness and len(self.shop.ops) >= OPS_FOR_SLACK and not len(self.shop.needs):
            note_tails(self.shop, walk.plan, walk.tails)
            nodes = walk.plan.nodes
            nodes["has_slack"] = walk.tails["latest"] - nodes["start"] > SLACK * self.shop.facts.mean_ticks
        self._sort_at = walk.plan.change.effort + self._effort_to_sort

    def _shares(self) -> np.ndarray:
        """Each kind's share of the moves. Its share of the effort follows what it has lately gained for its effort."""
        yields = self._usable * self._rewards / self._efforts
        efforts = self._usable * LEAST_SHARE + yields / (yields.sum() or 1)
        moves = efforts / np.maximum(self._efforts / self._moves, steps.EFFORT_TO_DRAW)
        return moves / moves.sum()

    def _learn(self, moves: np.ndarray) -> None:
        kinds = self._walk.kinds
        effort = kinds["effort"].sum()
        self._efforts = MEMORY * self._efforts + kinds["effort"] + 1
        self._rewards = MEMORY * self._rewards + kinds["reward"]
        self._moves = MEMORY * self._moves + moves + 1e-3
        kinds["effort"] = 0
        kinds["reward"] = 0
        self.moves_a_round = math.ceil(min(2 * self.moves_a_round, moves.sum() * EFFORT_A_ROUND / effort))


def _usable_kinds(shop: Shop) -> Flags:
    usable = np.ones(steps.KINDS, np.bool_)
    if shop.facts.permutation:
        usable[:] = False
        usable[[steps.MOVE_LOT, steps.EXCHANGE_LOTS]] = True
    else:
        usable[steps.REASSIGN] = (shop.ops["modes_to"] - shop.ops["modes_from"] > 1).any()
        usable[steps.ROUTE] = len(shop.paths) > len(shop.lots)
        usable[steps.BATCH] = shop.resources["batch_size"].any()
        usable[steps.TRADE] = len(shop.orders) > 1
        usable[steps.TWIN] = (shop.details["twin"] != NONE).any()
        usable[steps.RETURN] = shop.facts.has_previous
    usable[steps.HOLD] = shop.facts.has_earliness
    return usable
