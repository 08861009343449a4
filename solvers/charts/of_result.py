"""A problem and its result as a sheet for the Gantt chart."""

from collections import defaultdict
from collections.abc import Iterable

from solvers.charts.cycles import unroll
from solvers.charts.scale import TickScale
from solvers.charts.sheet import Bar, Helper, OrderDates, Resource, Sheet
from solvers.model.clock import Span
from solvers.problem import Problem
from solvers.result import Result
from solvers.shop.timeline import Timing, timings


def sheet_of(problem: Problem, result: Result, scale: TickScale | None = None) -> Sheet:
    """A schedule that repeats is drawn for its first few cycles."""
    scale = scale or TickScale()
    cycles = unroll(problem, result)
    bars = [_bar(problem, timing, scale) for cycle in cycles for timing in timings(problem, cycle)]
    orders: dict[str, OrderDates] = {}
    for bar in bars[: len(result.operations)]:
        dates = orders.get(bar.order) or orders.setdefault(bar.order, _dates(problem, result, bar, scale))
        dates.start, dates.finish = min(dates.start, bar.first), max(dates.finish, bar.end)
    resources = [
        Resource(
            name=machine.name,
            capacity=machine.capacity,
            closed=_placed(problem.clock(machine.name).downtime, scale),
            batch_size=machine.batch_size,
            is_person=bool(machine.skills),
            first_family=machine.last_family or "",
        )
        for machine in problem.machines
    ]
    origin = scale.position(0)
    return Sheet(
        resources=resources,
        orders={order.name: orders[order.name] for order in problem.orders if order.name in orders},
        bars=bars,
        span=(min((bar.first for bar in bars), default=origin), max((bar.leave for bar in bars), default=origin)),
        has_due_dates=any(dates.due is not None for dates in orders.values()),
        cycle_starts=[scale.position(min(op.start for op in cycle)) for cycle in cycles[1:]],
    )


def _dates(problem: Problem, result: Result, first: Bar, scale: TickScale) -> OrderDates:
    order = problem.order_named[first.order]
    forecast = result.forecast.get(order.name)
    return OrderDates(
        product=order.job_type,
        family=problem.job_type_of(order.name).setup_family,
        lots=order.lot_count,
        start=first.first,
        finish=first.end,
        due=None if order.due is None else scale.position(order.due),
        chance=forecast.on_time if forecast else None,
        likely_finish=scale.position(forecast.likely_finish) if forecast else None,
    )


def _bar(problem: Problem, timing: Timing, scale: TickScale) -> Bar:
    op = timing.operation
    step = timing.step
    materials = problem.order_named[op.order].materials
    arrival = max((each.at for each in materials if (each.route, each.step) == (op.route, op.step)), default=0)
    arrival = max(arrival, step.earliest if step.earliest_reason and step.earliest_reason.kind == "material" else 0)
    notes = []
    if step.max_wait is not None:
        within = scale.duration(scale.position(step.max_wait) - scale.position(0))
        notes.append(f"The next step must start {f'within {within}' if step.max_wait else 'at once'}")
    return Bar(
        order=op.order,
        lot=problem.lot_of(op.order, op.lot).label,
        step=f"{step.number or op.step + 1} {step.name or ''}".strip(),
        machine=op.machine,
        unit=op.unit,
        start=scale.position(op.start),
        end=scale.position(op.end),
        leave=scale.position(op.leave),
        spans=_placed(timing.working_spans, scale),
        changeover=_placed(timing.setup_spans, scale),
        quantity=f"{timing.pieces:,} piece{'' if timing.pieces == 1 else 's'}",
        size=timing.pieces,
        helpers=_helpers(timing, scale),
        notes=notes,
        arrival=scale.position(arrival) if arrival > 0 else None,
    )


def _helpers(timing: Timing, scale: TickScale) -> list[Helper]:
    stints = defaultdict(list)
    for stint in timing.people:
        stints[stint.person, float(stint.share)].append((stint.start, stint.end))
    crews = [Helper(crew.machine, _placed(crew.working_spans, scale), float(crew.share)) for crew in timing.crews]
    return crews + [Helper(person, _placed(spans, scale), share) for (person, share), spans in stints.items()]


def _placed(spans: Iterable[Span], scale: TickScale) -> list[Span]:
    return [(scale.position(start), scale.position(end)) for start, end in spans]
