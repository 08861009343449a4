"""`solvers.model.clock` for the kernels."""

from solvers.engines.plant.tables import Records
from solvers.shop.kernel import Ints, inlined


@inlined
def _shift_at(shifts: Records, last: Ints, clock: int, time: int) -> int:
    """The first shift that closes after `time`."""
    shift = last[clock]
    while shifts[shift].closes <= time:
        shift += 1
    while shifts[shift].opens > time and shifts[shift - 1].closes > time and shifts[shift].opens:
        shift -= 1
    last[clock] = shift
    return int(shift)


@inlined
def fit(shifts: Records, last: Ints, clock: int, earliest: int, ticks: int, pausable: bool) -> tuple[int, int]:
    """Start and end of `ticks` of work that begins as soon after `earliest` as the calendar lets it."""
    if not ticks:
        return earliest, earliest
    shift = _shift_at(shifts, last, clock, earliest)
    start = max(earliest, shifts[shift].opens)
    end = start + ticks
    while end > shifts[shift].closes:
        shift += 1
        if pausable:
            end += shifts[shift].opens - shifts[shift - 1].closes
        else:
            start = shifts[shift].opens
            end = start + ticks
    return start, end
