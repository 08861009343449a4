"""The stand-in that a solver is given when times vary or there is a margin.

Solvers know nothing of either. They get a problem whose times are longer and whose due dates are sooner, and in which
orders that have time to spare are released only shortly before their turn. Only the lists of their schedule are kept.
"""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from graphlib import TopologicalSorter

import numpy as np

from solvers.collector import collector_paused
from solvers.model.clock import Clock
from solvers.problem import ListedLot, Option, Order, Problem, Route, Step
from solvers.replay.releases import crowded_until
from solvers.result import Operation
from solvers.shop.objective import order_finishes

PADDING = Decimal("0.75")
"""A step's time grows by this share of its spread: with a spread of 0.3, 200 ticks become 245."""
MOST_PADDING = Decimal("0.4")


def with_margin(problem: Problem) -> Problem:
    if not problem.margin:
        return problem
    orders = [order if order.due is None else order.replace(due=order.due - problem.margin) for order in problem.orders]
    return problem.replace(orders=tuple(orders))


@collector_paused()
def padded(problem: Problem) -> Problem:
    """A lot with a pinned start keeps its plain times, as longer ones could miss the pin."""
    pinned: dict[str, set[int]] = defaultdict(set)
    for pin in problem.fixed:
        if pin.start is not None:
            pinned[pin.order].add(pin.lot)
    job_types = [each.replace(routes=_padded_routes(each.routes, problem.spread)) for each in problem.job_types]
    orders = [
        _padded_order(problem, order, pinned[order.name]) if order.lots or order.name in pinned else order
        for order in problem.orders
    ]
    return problem.replace(job_types=tuple(job_types), orders=tuple(orders))


def _padded_order(problem: Problem, order: Order, pinned: set[int]) -> Order:
    lots = list(order.lots or (ListedLot(pieces=order.pieces(number)) for number in range(order.lot_count)))
    if not pinned and not any(lot.routes for lot in lots):
        return order
    for number, lot in enumerate(lots):
        if number in pinned:
            lots[number] = lot.replace(routes=problem.routes_of(order.name, number))
        elif lot.routes:
            lots[number] = lot.replace(routes=_padded_routes(lot.routes, problem.spread))
    return order.replace(lots=tuple(lots), quantity=1, lot_size=None)


def _padded_routes(routes: Sequence[Route], spread: Decimal) -> tuple[Route, ...]:
    """Longer steps might not keep a longest wait, so a route with one stays as it is."""
    return tuple(
        route
        if any(step.max_wait is not None for step in route.steps)
        else route.replace(steps=tuple(_padded_step(step, spread) for step in route.steps))
        for route in routes
    )


def _padded_step(step: Step, spread: Decimal) -> Step:
    """A step that may not pause could outgrow every shift, so it stays as it is."""
    factor = 1 + min(MOST_PADDING, PADDING * (spread if step.spread is None else step.spread))
    if factor == 1 or not step.pausable:
        return step

    def longer(option: Option) -> Option:
        return option.replace(duration=option.duration * factor, per_piece=option.per_piece * factor)

    return step.replace(options=tuple(map(longer, step.options)))


class Windows:
    """Releases for the orders that have time to spare, improved from one draft schedule to the next.

    Left alone, a solver starts such orders on any idle machine, and they then queue for weeks at the busy ones. So each
    is released only when it must begin in order to end at its target. That is its finish in the last draft, or with
    `start_late` its due date, less what it overshot by in earlier drafts. This is the lead time iteration of
    Vepsalainen and Morton.
    """

    @collector_paused()
    def __init__(self, problem: Problem, draft: Sequence[Operation]) -> None:
        """The draft is of the problem as it is."""
        self.problem = problem
        by_order: dict[str, list[Operation]] = defaultdict(list)
        for operation in draft:
            by_order[operation.order].append(operation)
        self._chains = {name: _chain(problem, operations) for name, operations in by_order.items()}
        self._soonest = order_finishes(draft)
        self.targets: dict[str, int] = {}
        self._safe: dict[str, int] = {}
        under_way = {started.order for started in problem.started} | {pin.order for pin in problem.fixed}
        under_way |= {planned.order for planned in problem.previous.operations} if problem.previous else set()
        dues = [problem.order_named[name].due for name in self._soonest]
        are_late = [due is not None and finish > due for due, finish in zip(dues, self._soonest.values(), strict=True)]
        crowded = crowded_until(list(self._soonest.values()), np.array(are_late, bool))
        urgent = {name for name, finish in self._soonest.items() if self._begin(name, finish) < crowded}
        needed_by: dict[str, int] = {}
        waits = TopologicalSorter({order.name: order.after for order in problem.orders})
        for name in reversed([name for name in waits.static_order() if name in by_order]):
            order, finish = problem.order_named[name], self._soonest[name]
            supplies_others = any(problem.step_of(*operation[:4]).gives for operation in by_order[name])
            is_tight = order.due is not None and order.due - finish < finish - self._begin(name, finish)
            if name in urgent or name in under_way or supplies_others or is_tight:
                urgent.update(order.after)
                continue
            dates = [date for date in (order.due, needed_by.get(name)) if date is not None]
            self.targets[name] = max(finish, min(dates, default=0)) if problem.start_late else finish
            begin = self._begin(name, self.targets[name])
            self._safe[name] = (begin + self.targets[name]) // 2
            needed_by |= {part: min(begin, needed_by.get(part, begin)) for part in order.after}

    def stand_in(self) -> Problem:
        def held(order: Order) -> Order:
            return order.replace(release=max(order.release, self._begin(order.name, self.targets[order.name])))

        orders = [held(order) if order.name in self.targets else order for order in self.problem.orders]
        return self.problem.replace(orders=tuple(orders))

    def learn(self, draft: Sequence[Operation]) -> None:
        """Move the targets by what became of the last `stand_in`."""
        finishes = order_finishes(draft)
        for name, target in self.targets.items():
            due = self.problem.order_named[name].due
            if self.problem.start_late:
                overshoot = max(0, finishes[name] - self._safe[name])
                self.targets[name] = max(self._soonest[name], target - overshoot)
            elif due is None or due - finishes[name] >= finishes[name] - self._begin(name, finishes[name]):
                self.targets[name] = max(target, finishes[name])

    def _begin(self, order: str, finish: int) -> int:
        """When the order would begin if it never queued and ended at `finish`."""
        time = finish
        for clock, ticks, wait in self._chains[order]:
            time = max(0, clock.latest_start(max(0, time - wait), ticks))
        return time


def _chain(problem: Problem, operations: Sequence[Operation]) -> list[tuple[Clock, int, int]]:
    """The clock, working ticks and wait of each step of an order's last lot, from its end backwards.

    The order's other lots follow it closely, so they add only to its longest step.
    """
    last = max(operations, key=lambda operation: operation.end)
    chain = [operation for operation in reversed(operations) if operation.lot == last.lot]
    clocks = [problem.clock(operation.machine) for operation in chain]
    ticks = [clock.worked(operation.start, operation.end) for clock, operation in zip(clocks, chain, strict=True)]
    ticks[ticks.index(max(ticks))] *= problem.order_named[last.order].lot_count
    waits = [0] + [problem.step_of(*operation[:4]).wait for operation in chain[1:]]
    return list(zip(clocks, ticks, waits, strict=True))
