"""How far calendars are expanded into downtime.

After its last downtime a problem's machines work for ever, so a schedule is true only if it ends within the
horizon. The first horizon is a generous estimate. A schedule that outruns it is solved again with a longer one.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from scheduler.instants import TickGrid
from scheduler.translation import snapshots
from scheduler.translation.reading import grid_of, horizon_of, timetables_of, zone_of
from scheduler.translation.ticks import kinds_of_lot
from scheduler.translation.timetable import WEEK_SECONDS, Timetable, merged, open_share
from scheduler.translation.working_time import YEAR
from solvers.model.clock import Span
from solvers.problem import Problem

MAX_YEARS = 20
TOO_FAR = f"more than {MAX_YEARS} years"
LONGEST_ROTA_SECONDS = 7 * WEEK_SECONDS
LEVELS_OF_PARTS = 4  # How many lots are taken to follow one another, where orders wait for orders.


def furthest_horizon(grid: TickGrid) -> int:
    return min(grid.floor(grid.start + MAX_YEARS * YEAR), grid.last_tick)


def first_horizon(problem: Problem, plant: snapshots.Plant, orders: Sequence[snapshots.Order], latest_pin: int) -> int:
    """Twice the busiest machine and the longest lot, after the latest date, with the stops and a month to spare."""
    grid = grid_of(problem)
    tick = grid.tick_seconds
    share_of = cache(open_share)
    shares = {code: share_of(m.timetable) if m.timetable else 1 for code, m in plant.machines.items()}
    changeovers = {machine.name: machine.longest_changeover * tick / 2 for machine in problem.machines}
    load: dict[str, float] = defaultdict(float)
    longest = 0.0
    for steps, count in kinds_of_lot(orders):
        length = 0.0
        for step, pieces in steps:
            seconds = float(step.options[0].seconds_for(pieces))
            for machine, *_ in step.options:
                load[machine] += count * (seconds + changeovers[machine]) / len(step.options)
            for need in step.needs:
                helpers = [need.machine] if need.machine else problem.people_with.get(need.skill or "", [])
                for helper in helpers:
                    load[helper] += count * seconds * float(need.share) / len(helpers)
            length += float(step.wait_seconds) + seconds / shares[step.options[0].machine]
        longest = max(longest, length)
    if any(order.after or order.to_stock for order in orders):
        longest *= LEVELS_OF_PARTS
    busiest = max((seconds / plant.machines[code].capacity / shares[code] for code, seconds in load.items()), default=0)

    dates = [latest_pin, *(delivery.at for item in problem.items for delivery in item.deliveries)]
    dates += (grid.ceil(material.at) for order in orders for material in order.materials)
    dates += (order.release for order in problem.orders)
    dates += (order.due or 0 for order in problem.orders if order.early_weight or problem.start_late)
    stopped = max((sum(end - start for start, end in m.downtime) for m in problem.machines), default=0)
    spare = min(stopped, grid.floor(grid.start + YEAR)) + 4 * WEEK_SECONDS // tick
    return min(max(dates) + int(2 * (busiest + longest) / tick) + spare, furthest_horizon(grid))


def with_closed_time(problem: Problem, horizon: int) -> Problem:
    """The problem with its calendars' closed time in its downtime, up to `horizon` instead of its present horizon.

    What lies before the present horizon stays as it is, so overtime that an edit has opened stays open.
    """
    grid = grid_of(problem)
    zone = zone_of(problem)
    known = horizon_of(problem) or 0

    @cache
    def closed(table: Timetable) -> list[Span]:
        spans = table.closed(grid, zone, horizon)
        if spans and spans[-1][1] == horizon and (horizon - spans[-1][0]) * grid.tick_seconds > LONGEST_ROTA_SECONDS:
            # It is closed for long, as after its last season. Work that ends there shows at once when it opens again.
            further = table.closed(grid, zone, furthest_horizon(grid))
            spans[-1] = next(span for span in further if span[0] == spans[-1][0])
        return [(max(start, known), end) for start, end in spans if end > known]

    tables = timetables_of(problem)
    machines = tuple(
        machine.replace(downtime=tuple(merged([*machine.downtime, *closed(tables[machine.name])])))
        if machine.name in tables
        else machine
        for machine in problem.machines
    )
    return problem.replace(machines=machines, source={**problem.source, "horizon": horizon})
