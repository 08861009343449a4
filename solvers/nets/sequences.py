"""A sequence of lots, and how it is written as a parameter."""

from collections import Counter
from collections.abc import Iterable, Sequence

from solvers.errors import InputFault, OptionsError, unknown
from solvers.problem import Lot, Problem
from solvers.result import Operation

_PLACE = "parameters.sequence"


def read_sequence(problem: Problem, names: Sequence[str] | None) -> list[Lot]:
    """The lots in the given order, or in that of the problem when none is given.

    An order that is named once stands for all its lots, and one that is named again and again for its next lot each
    time. `J1#2` is the second lot of J1.
    """
    if not names:
        return list(problem.lots)
    lots = {(lot.order.name, lot.number): lot for lot in problem.lots}
    mentions = Counter(names)
    so_far = Counter[str]()
    sequence: list[Lot] = []
    for name in names:
        order, numbers = _meaning(problem, name, so_far[name] if mentions[name] > 1 else None)
        so_far[name] += 1
        for number in numbers:
            if (order, number) not in lots:
                count = problem.order_named[order].lot_count
                raise OptionsError(InputFault(_PLACE, f"{name!r} is one lot too many; order {order!r} has {count}"))
            sequence.append(lots.pop((order, number)))
    if missing := list(dict.fromkeys(order for order, _ in lots)):
        shown = ", ".join(missing[:10]) + (", …" if len(missing) > 10 else "")
        raise OptionsError(InputFault(_PLACE, f"must name every lot, but leaves out some of {shown}"))
    return sequence


def _meaning(problem: Problem, name: str, turn: int | None) -> tuple[str, Iterable[int]]:
    if name in problem.order_named:
        return name, range(problem.order_named[name].lot_count) if turn is None else [turn]
    order, _, number = name.rpartition("#")
    if order in problem.order_named and number.isdecimal() and len(number) < 10:
        return order, [int(number) - 1]
    raise OptionsError(InputFault(_PLACE, unknown("order", name, problem.order_named)))


def lot_name(lot: Lot) -> str:
    return lot.order.name if lot.order.lot_count == 1 else f"{lot.order.name}#{lot.number + 1}"


def sequence_of(problem: Problem, operations: Iterable[Operation]) -> list[Lot]:
    """The lots in the order in which a schedule starts them."""
    lots = {(lot.order.name, lot.number): lot for lot in problem.lots}
    return [lots[key] for key in dict.fromkeys((operation.order, operation.lot) for operation in operations)]
