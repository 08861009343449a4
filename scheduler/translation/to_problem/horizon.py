"""How far calendars are expanded into downtime.

After its last downtime a problem's machines work for ever, so a schedule is true only if it ends within the
horizon. The first horizon is a generous estimate. A schedule that outruns it is solved again with a longer one.
"""

from collections import Counter
from functools import cache
from zoneinfo import ZoneInfo

from scheduler.errors import Invalid
from scheduler.instants import TickGrid
from scheduler.translation.run_context import Document, RunContext
from scheduler.translation.timetable import (
    WEEK_SECONDS,
    Hours,
    Timetable,
    merged,
    open_share,
    with_overtime,
)
from solvers.model.work import LotWork
from solvers.problem import Problem

MAX_YEARS = 20
YEAR_SECONDS = 366 * 24 * 3600
TOO_LONG = f"The schedule would run for more than {MAX_YEARS} years. Look for a mistyped date, quantity or duration."


def timetables_by_machine(context: RunContext) -> dict[str, Timetable]:
    tables = {code: Timetable.parse(document) for code, document in context["calendars"].items()}
    found = {}
    for code, note in context["machines"].items():
        overtime = tuple(map(Hours.parse, note.get("overtime", [])))
        if table := with_overtime(tables.get(note["calendar"] or ""), overtime):
            found[code] = table
    return found


def furthest_horizon(grid: TickGrid) -> int:
    return min(MAX_YEARS * YEAR_SECONDS // grid.tick_seconds, grid.last_tick)


def first_horizon(problem: Problem, work: list[LotWork], context: RunContext, grid: TickGrid, latest_pin: int) -> int:
    """Twice the busiest machine and the longest lot, after the latest date, with the stops and a month to spare."""
    share_of = cache(open_share)
    shares = {code: share_of(table) for code, table in timetables_by_machine(context).items()}
    setups = {m.name: max((setup.duration for setup in m.setups), default=0) for m in problem.machines}
    load: Counter[str] = Counter()
    longest = 0.0
    for entry in work:
        length = 0.0
        for task in entry.paths[0].tasks:
            for machine, ticks, _ in task.choices:
                for name in (machine, *task.needs):
                    load[name] += (ticks + setups[name] // 2) // len(task.choices)
            length += task.wait + max(ticks / shares.get(machine, 1) for machine, ticks, _ in task.choices)
        longest = max(longest, length)
    busiest = max((load[m.name] / m.capacity / shares.get(m.name, 1) for m in problem.machines), default=0)
    arrivals = [material.at for order in problem.orders for material in order.materials]
    kept_back = [order.due or 0 for order in problem.orders if order.early_weight]
    begins = max([latest_pin, *(entry.ready for entry in work), *arrivals, *kept_back])
    if begins + max(longest, busiest / 2) > furthest_horizon(grid):
        raise Invalid(f"{TOO_LONG} {_suspect(work)}")
    stopped = max((sum(end - start for start, end in m.downtime) for m in problem.machines), default=0)
    spare = min(stopped, YEAR_SECONDS // grid.tick_seconds) + 4 * WEEK_SECONDS // grid.tick_seconds
    return min(int(begins + 2 * (busiest + longest) + spare), furthest_horizon(grid))


def _suspect(work: list[LotWork]) -> str:
    def reach(entry: LotWork) -> int:
        return entry.ready + entry.lot.order.lot_count * sum(t.shortest + t.wait for t in entry.paths[0].tasks)

    return f"Order {max(work, key=reach).lot.order.name} reaches furthest." if work else ""


def longer_horizon(horizon: int, makespan: int, grid: TickGrid) -> int | None:
    """For another attempt after a schedule has outrun `horizon`; None if that was already the furthest."""
    furthest = furthest_horizon(grid)
    if horizon >= furthest:
        return None
    # The overrun was worked around the clock, and takes about five times as long on a single shift.
    return min(furthest, 2 * horizon + 5 * (makespan - horizon))


def with_closed_time(document: Document, context: RunContext, grid: TickGrid, zone: ZoneInfo, horizon: int) -> Document:
    """A problem's document with the calendars' closed time, up to `horizon`, added to its downtime."""
    tables = timetables_by_machine(context)
    closed = {table: table.closed(grid, zone, horizon) for table in set(tables.values())}
    machines = []
    for machine in document["machines"]:
        if table := tables.get(machine["name"]):
            spans = merged([*map(tuple, machine.get("downtime", [])), *closed[table]])
            machine = machine | {"downtime": [list(span) for span in spans]}
        machines.append(machine)
    return document | {"machines": machines}
