"""Seconds as ticks, and how long a tick should be."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from scheduler.translation import snapshots
from scheduler.translation.snapshots import Quantity

BENT = 0.05  # A tick does not fit if rounding adds this share to a machine's work, and more than a few ticks in all.
FEW_TICKS = 5
CLOSE_ENOUGH = 0.01


def whole_ticks(seconds: Decimal | Fraction | int, tick_seconds: int) -> int:
    numerator, denominator = seconds.as_integer_ratio()
    return -(-numerator // (denominator * tick_seconds))


@lru_cache(maxsize=100_000)
def exact_ticks(seconds: Decimal | Fraction, tick_seconds: int) -> int | float:
    """Seconds as ticks, for a sum that is rounded up only once for the whole lot.

    40 s is 0.666… of a minute. The nearest decimal ends in 7, and three pieces would then take 3 ticks instead
    of 2, so a value that cannot be written exactly is cut short, never rounded up.
    """
    ticks = Fraction(seconds) / tick_seconds
    if ticks.denominator == 1:
        return int(ticks)
    written = float(ticks)
    while Fraction(repr(written)) > ticks:
        written = math.nextafter(written, 0)
    return written


def kinds_of_lot(orders: Iterable[snapshots.Order]) -> Iterator[tuple[list[tuple[snapshots.Step, Quantity]], int]]:
    """The steps that each kind of lot has left on its first route, with their pieces, and the count of such lots."""
    counts: Counter[tuple[int, Quantity, str]] = Counter()
    routes = {}
    for order in orders:
        for lots in order.new_lots:
            routes[id(lots.routes)] = lots.routes[0]
            counts[id(lots.routes), lots.good, order.job_type.unit] += len(lots.numbers)
        for lot in order.begun_lots:
            yield [(step, lot.pieces_left[step.key]) for step in lot.route.steps if step.key in lot.pieces_left], 1
    for (identity, good, unit), count in counts.items():
        route = routes[identity]
        yield list(zip(route.steps, route.pieces_in(good, unit), strict=True)), count


def fitting_tick(orders: Iterable[snapshots.Order], tick_seconds: int) -> int:
    """The plant's tick, or its longest divisor that fits if rounding each operation up would bend the plan.

    60 single pieces of 15 s would take an hour in ticks of a minute, so they are planned in ticks of 15 s.
    """
    operations: Counter[tuple[str, float]] = Counter()
    for steps, count in kinds_of_lot(orders):
        for step, pieces in steps:
            option = step.options[0]
            operations[option.machine, float(option.seconds_for(pieces))] += count

    def fits(tick: int, share: float, slack: int) -> bool:
        excess: dict[str, float] = {}
        for (machine, seconds), count in operations.items():
            excess[machine] = excess.get(machine, 0) + count * (-seconds % tick - share * seconds)
        return max(excess.values(), default=0) <= slack

    if fits(tick_seconds, BENT, FEW_TICKS * tick_seconds):
        return tick_seconds
    divisors = (tick for tick in range(min(tick_seconds // 2, 86_400), 1, -1) if tick_seconds % tick == 0)
    return next((tick for tick in divisors if fits(tick, CLOSE_ENOUGH, tick_seconds)), 1)
