"""A compiled shop with the names that its numbers stand for, and what an earlier schedule says of its ops."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, TypeVar, cast

import numpy as np

from solvers.problem import Planned, Problem
from solvers.result import Operation
from solvers.shop.arrays import Table, table_of
from solvers.shop.disturbance import prices_of_disturbing
from solvers.shop.kernel import NEVER, Flags, Floats, Ints
from solvers.shop.tables import NONE, Shop

Row = TypeVar("Row")
OpKey = tuple[str, int, int, int]
"""Order, lot, route and step."""


class Placing(NamedTuple):
    """Where and when each op should go, by op. Its mode is NONE if it is off its lot's route, or is not known."""

    modes: Ints
    starts: Ints
    lags: Ints
    """It is listed as if it started so much later: see `solvers.shop.turns`."""
    turns: Ints
    """Decides between equal starts. NONE where nothing is known of the op."""
    holds: Ints
    is_disturbed: Flags


class EarlierPlan(NamedTuple):
    """What a schedule says of the ops that it names. The unit and the person who began are NONE if unknown."""

    placing: Placing
    units: Ints
    people: Ints


class CompiledShop(NamedTuple):
    problem: Problem
    shop: Shop
    keys: list[OpKey | None]
    """For each op; None for a milestone."""
    op_numbers: dict[OpKey, int]
    units: Ints
    """For each op, the unit that it is on, or else was planned for, or else NONE."""
    earlier: Placing | None = None
    """The plan to stay near."""

    @property
    def unplanned_ops(self) -> Table[int]:
        """The ops that are free to move, and that the previous plan lacks."""
        ops = self.shop.ops
        is_new = (self.shop.details["price"] == 0) & (ops["earliest"] != ops["latest"]) & (ops["path"] != NONE)
        return table_of(np.flatnonzero(is_new & self.shop.facts.has_previous), int)

    def read(self, operations: Iterable[Operation | Planned]) -> EarlierPlan:
        """Each op gets its mode on the old unit, or else on the old machine. Operations that are gone are passed over.

        An order that pays for earliness is held to the old times.
        """
        shop = self.shop
        numbers = {machine.name: number for number, machine in enumerate(self.problem.machines)}
        rows = [
            (op, numbers.get(old.machine, NONE - 1), old.unit, old.start, old.turn_lag, _first_person(old, numbers))
            for old in operations
            if (op := self.op_numbers.get((old.order, old.lot, old.route, old.step))) is not None
        ]
        ops, *columns = np.array(rows, np.int64).reshape(-1, 6).T
        machines, units, starts, people, turns = np.full((5, len(shop.ops)), NONE)
        lags, holds = np.zeros((2, len(shop.ops)), np.int64)
        machines[ops], units[ops], starts[ops], lags[ops], people[ops] = columns
        turns[ops] = np.arange(len(ops))
        if shop.facts.has_earliness:
            pays = (shop.orders["early_weight"] > 0) & (shop.orders["due"] != NEVER)
            holds = np.maximum(0, starts) * (pays[shop.ops["order"]] & is_last_step(shop))
        modes = np.where(turns == NONE, NONE, modes_on(shop, machines, units))
        placing = Placing(modes, starts, lags, turns, holds, np.zeros(len(shop.ops), np.bool_))
        return EarlierPlan(placing, units, people)

    def near(self, earlier: EarlierPlan, horizon: int) -> "CompiledShop":
        """A copy in which each op that is free to move has a price for leaving its place in that plan."""
        shop = self.shop
        placing = earlier.placing
        is_priced = (placing.turns != NONE) & (shop.ops["earliest"] != shop.ops["latest"])
        details = copied(shop.details)
        details["planned_start"] = placing.starts * is_priced
        details["planned_mode"] = placing.modes * is_priced
        details["planned_person"] = earlier.people
        details["price"] = prices_of_disturbing(placing.starts, horizon) * is_priced
        facts = shop.facts.base.copy()[0]  # type: ignore[attr-defined]
        facts.has_previous = True
        units = np.where(self.units == NONE, earlier.units, self.units)
        return self._replace(shop=replace(shop, details=details, facts=facts), units=units, earlier=placing)


def _first_person(old: Operation | Planned, numbers: dict[str, int]) -> int:
    people = old.people if isinstance(old, Planned) else old.stints and old.stints[0].people
    return numbers.get(people[0], NONE) if people else NONE


def modes_on(shop: Shop, machines: Ints, units: Ints) -> Ints:
    """For each op, its mode on that unit of that machine, or else its first on that machine, or else NONE."""
    counts = shop.ops["modes_to"] - shop.ops["modes_from"]
    ops = np.arange(len(counts)).repeat(counts)
    modes = np.arange(len(ops)) + (shop.ops["modes_to"] - counts.cumsum())[ops]
    on_machine = shop.modes["machine"][modes] == machines[ops]
    on_unit = on_machine & (np.append(shop.resources["unit"], NONE)[shop.modes["resource"][modes]] == units[ops])
    found = np.full(len(counts), NONE)
    matched, first = np.unique(ops[on_machine], return_index=True)
    found[matched] = modes[on_machine][first]
    found[ops[on_unit]] = modes[on_unit]
    return found


def is_last_step(shop: Shop) -> Flags:
    """For each op, whether it is a step that no other step of its lot waits for."""
    ops = shop.ops
    first_follower = np.append(shop.arcs[:], 0)[ops["after_from"]]
    is_awaited = (ops["after_to"] > ops["after_from"]) & (ops["path"][first_follower] == ops["path"])
    return (ops["path"] != NONE) & ~is_awaited


def ops_by_mode(shop: Shop, counted: Flags | None = None) -> Floats:
    """How many ops, or how many of the counted ones, may run in each mode."""
    size = len(shop.modes) + 1
    changes = np.bincount(shop.ops["modes_from"], counted, minlength=size) - np.bincount(
        shop.ops["modes_to"], counted, minlength=size
    )
    return changes.cumsum()[:-1]


def copied(table: Table[Row], kept: Flags | None = None) -> Table[Row]:
    """A table of its own with these rows."""
    return cast(Table[Row], table[:].copy() if kept is None else table[:][kept])
