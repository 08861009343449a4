"""Who gets which stock, delivery or part in a schedule, and what a run has had to propose."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from scheduler.instants import DAY
from scheduler.translation.reading import grid_of, parse_quantity, quantity_of
from scheduler.translation.snapshots import Quantity
from solvers.problem import Delivery, Item, Order, Problem
from solvers.replay.stock import Peg, pegs
from solvers.result import Operation

Columns = dict[str, Any]


class Pegging:
    """Each item goes first in, first out to the steps that take it."""

    def __init__(self, problem: Problem, operations: Sequence[Operation]) -> None:
        self.problem = problem
        self.operations = operations
        self.grid = grid_of(problem)
        self.taken_by: dict[str, list[Peg]] = defaultdict(list)  # By the name of the order that takes.
        self.given_by: dict[str, list[Peg]] = defaultdict(list)
        self.delivered: dict[tuple[str, int], list[Peg]] = defaultdict(list)  # By the item and the delivery's index.
        self._served: dict[str, frozenset[str]] = {}
        for peg in pegs(problem, operations) if problem.items else ():
            self.taken_by[operations[peg.taker].order].append(peg)
            if peg.giver is not None:
                self.given_by[operations[peg.giver].order].append(peg)
            elif peg.delivery is not None:
                self.delivered[peg.item, peg.delivery].append(peg)

    def tree(self, order: str, above: frozenset[str] = frozenset()) -> list[Columns]:
        """What feeds the order, the latest first. A part order has `feeds` of its own.

        `at` is when the supply is there, and `needed_at` when the first step takes from it.
        """
        sources: dict[tuple[str, str | None, int | None], list[Peg]] = defaultdict(list)
        for peg in self.taken_by[order]:
            sources[peg.item, None if peg.giver is None else self.operations[peg.giver].order, peg.delivery].append(peg)
        feeds = []
        for (name, giver, index), shares in sources.items():
            item = self.problem.item_named[name]
            feed: Columns = _item_columns(item) | {
                "kind": "stock",
                "reference": "",
                "order_id": None,
                "proposed": False,
                "quantity": _quantity(sum(peg.amount for peg in shares)),
                "at": self.grid.instant(max(peg.at for peg in shares)),
                "needed_at": self._needed_at(shares),
                "feeds": [],
            }
            if giver is not None:
                part = self.problem.order_named[giver]
                below = [] if giver in above else self.tree(giver, above | {order})
                feed |= {"kind": "order", "reference": giver, "order_id": part.key, "feeds": below}
                feed["proposed"] = part.proposed
            elif index is not None:
                delivery = item.deliveries[index]
                kind = "purchase" if delivery.proposed else "delivery"
                feed |= {"kind": kind, "reference": delivery.name, "proposed": delivery.proposed}
            feeds.append(feed)
        return sorted(feeds, key=lambda feed: feed["at"], reverse=True)

    def proposals(self) -> list[Columns]:
        """The parts that the run has added and the purchases that it counts on, the most urgent first."""
        spans: dict[str, tuple[int, int]] = {}
        for op in self.operations if self.problem.items else ():
            first, last = spans.get(op.order, (op.start, op.end))
            spans[op.order] = min(first, op.start), max(last, op.end)
        found = [
            self._make(order, *spans[order.name])
            for order in self.problem.orders
            if order.proposed and order.name in spans
        ]
        for item in self.problem.items:
            for index, delivery in enumerate(item.deliveries):
                if delivery.proposed and (shares := self.delivered.get((item.name, index))):
                    found.append(self._buy(item, delivery, shares))
        return sorted(found, key=lambda proposal: proposal["order_by"])

    def _make(self, order: Order, start: int, finish: int) -> Columns:
        """It must be begun when the plan begins it, since the machines may be taken later."""
        shares = self.given_by[order.name]
        [gives] = self.problem.routes_of(order.name, 0)[0].steps[-1].gives
        return self._proposal(self.problem.item_named[gives.item], shares) | {
            "kind": "make",
            "quantity": quantity_of(self.problem, order),
            "needed_at": self._needed_at(shares) if shares else self.grid.instant(finish),
            "order_by": self.grid.instant(start),
            "reference": order.name,
            "order_id": order.key,
            "job_type_id": self.problem.job_type_of(order.name).key,
            "lot_size": self._lot_size(order),
        }

    def _lot_size(self, order: Order) -> Quantity | None:
        if order.lot_size:
            return _quantity(Fraction(order.lot_size, self.problem.job_type_of(order.name).pieces_per_unit))
        return parse_quantity(order.source["lot_size"]) if "lot_size" in order.source else None

    def _buy(self, item: Item, delivery: Delivery, shares: Sequence[Peg]) -> Columns:
        """Netting provides for every route of a lot, so the routes that were chosen may need less."""
        multiple = Fraction(parse_quantity(item.source.get("order_multiple", "0.001" if "unit" in item.source else 1)))
        used = -(-sum(peg.amount for peg in shares) // multiple) * multiple
        needed_at = self._needed_at(shares)
        return self._proposal(item, shares) | {
            "kind": "buy",
            "quantity": _quantity(min(used, Fraction(delivery.quantity))),
            "needed_at": needed_at,
            "order_by": needed_at - DAY * item.source.get("lead_time_days", 0),
        }

    def _proposal(self, item: Item, shares: Sequence[Peg]) -> Columns:
        served = sorted(set[str]().union(*map(self._serves, self._takers(shares))))
        ids = [key for name in served if (key := self.problem.order_named[name].key) is not None]
        unset = {"reference": "", "order_id": None, "job_type_id": None, "lot_size": None}
        return _item_columns(item) | unset | {"orders": served, "order_ids": ids}

    def _takers(self, shares: Sequence[Peg]) -> Iterator[str]:
        return iter({self.operations[peg.taker].order for peg in shares})

    def _serves(self, order: str) -> frozenset[str]:
        """The orders at the top of the bills that this order's pieces go into, or else itself."""
        if order not in self._served:
            self._served[order] = frozenset([order])
            if self.given_by[order]:
                self._served[order] = frozenset[str]().union(*map(self._serves, self._takers(self.given_by[order])))
        return self._served[order]

    def _needed_at(self, shares: Sequence[Peg]) -> datetime:
        return self.grid.instant(min(self.operations[peg.taker].start for peg in shares))


def _item_columns(item: Item) -> Columns:
    return {"item": item.name, "item_id": item.key, "unit": item.source.get("unit", "")}


def _quantity(amount: Fraction | int) -> Quantity:
    return (
        int(amount) if amount == int(amount) else round(Decimal(amount.numerator) / amount.denominator, 6).normalize()
    )
