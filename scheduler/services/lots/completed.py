"""An order's completed quantity, from two sources that may speak of the same pieces.

The floor reports lots. An ERP or a planner *books* a total, and names no lot. Put the order's pieces in a row, in the
order in which they are completed. A booking of 40 says that the first 40 are complete. A finished lot takes the next
places in the row, but none before its `booked_before`, which were known to be other pieces when it began. What is
complete reaches as far as either source does, so no piece counts twice, whichever speaks first.

Booked pieces that no finished lot explains are taken to be in the lots under way, and the rest in the first lots that
have no report.
"""

from collections.abc import Iterable
from typing import NamedTuple

from scheduler.instants import EARLIEST
from scheduler.models.base import Quantity
from scheduler.services.lots.begun import Lot


class Completed(NamedTuple):
    total: Quantity
    in_lots_under_way: dict[int, Quantity]  # The booked pieces of each, by lot number.
    in_finished_lots: dict[int, Quantity]
    in_lots_not_begun: Quantity


def count_completed(lots: Iterable[Lot], booked: Quantity) -> Completed:
    def first_place(lot: Lot) -> Quantity:
        return min(lot.first_report.booked_before, booked)

    lots = sorted(lots, key=lambda lot: (first_place(lot), lot.finished_at or EARLIEST))

    # Lay out the finished lots. The gaps that they leave are complete, but on no report.
    gaps: list[tuple[Quantity, Quantity]] = []
    end: Quantity = 0
    in_finished = {}
    for lot in lots:
        if lot.closing_report:
            start = max(end, first_place(lot))
            if start > end:
                gaps.append((end, start))
            end = start + lot.pieces
            in_finished[lot.number] = max(0, min(end, booked) - start)
    if booked > end:
        gaps.append((end, booked))
    unreported = _length(gaps, below=booked)

    # The lot that has got furthest is the likeliest to hold them.
    under_way = [lot for lot in lots if not lot.closing_report]
    under_way.sort(key=lambda lot: (first_place(lot), -len(lot.steps_done()), lot.number))
    in_lots = {}
    passed: Quantity = 0
    for lot in under_way:
        passed = max(passed, _length(gaps, below=first_place(lot)))
        in_lots[lot.number] = min(unreported - passed, lot.good)
        passed += in_lots[lot.number]

    explained = sum(in_lots.values()) + sum(lot.first_report.booked_within for lot in lots)
    return Completed(max(end, booked), in_lots, in_finished, max(0, unreported - explained))


def _length(gaps: list[tuple[Quantity, Quantity]], *, below: Quantity) -> Quantity:
    return sum(max(0, min(end, below) - start) for start, end in gaps)
