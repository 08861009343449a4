"""What a Gantt chart says about the bar under the pointer."""

from solvers.charts.figure import plain
from solvers.charts.overlay import Breakdown, Contents
from solvers.charts.scale import TickScale
from solvers.problem import Order, Problem, Step
from solvers.result import Operation
from solvers.shop.timeline import Assistance, Timing, step_of


def about_work(problem: Problem, scale: TickScale, timing: Timing, contents: Contents | None) -> str:
    op = timing.operation
    order = problem.order_named[op.order]
    contents = contents or Contents(order.job_type, f"{timing.pieces:,} piece{'' if timing.pieces == 1 else 's'}")
    steps = problem.job_type_of(op.order).routes[op.route].steps
    step = steps[op.step]
    lot = f"Lot {op.lot + 1} of {order.lot_count}, " if order.lot_count > 1 else ""
    unit = f", unit {op.unit + 1}" if problem.machine_named[op.machine].capacity > 1 else ""
    helpers = f" with {', '.join(map(plain, step.needs))}" if step.needs else ""
    worked = timing.worked
    paused = op.end - op.start - worked
    return _lines(
        f"<b>{plain(op.order)}</b> · {plain(contents.product)}",
        f"{lot}{plain(contents.quantity)}",
        f"{plain(step.name or 'Step')} ({op.step + 1} of {len(steps)}) on {plain(op.machine)}{unit}{helpers}",
        f"{scale.moment(op.start)} – {scale.moment(op.end)}",
        f"{scale.duration(worked)} of work" + (f", {scale.duration(paused)} paused" if paused else ""),
        *_about_batch(problem, timing),
        *_about_longest_wait(scale, step),
    )


def _about_longest_wait(scale: TickScale, step: Step) -> list[str]:
    if step.max_wait is None:
        return []
    when = f"within {scale.duration(step.max_wait)}" if step.max_wait else "at once"
    return [f"The next step must start {when}"]


def _about_batch(problem: Problem, timing: Timing) -> list[str]:
    size = problem.machine_named[timing.operation.machine].batch_size
    if size is None:
        return []
    pieces = sum(problem.order_named[op.order].pieces(op.lot) for op in timing.batch)
    lots = f"{len(timing.batch)} lots" if len(timing.batch) > 1 else "its own"
    return [f"In a batch of {lots}, {pieces / size:.0%} full"]


def about_crew(crew: Assistance, timing: Timing) -> str:
    share = "" if crew.share == 1 else f" × {crew.share.normalize():f}"
    part = "for the setup" if crew.until < timing.operation.end else "throughout"
    return f"<b>{plain(crew.machine)}{share}</b>, {part}"


def about_material(problem: Problem, scale: TickScale, op: Operation, arrival: int) -> str:
    step_name = step_of(problem, op).name or f"Step {op.step + 1}"
    return _lines(f"<b>Material</b> for {plain(op.order)}, {plain(step_name)}", f"Arrives {scale.moment(arrival)}")


def about_due(scale: TickScale, order: Order, finish: int) -> str:
    if order.due is None:
        return ""
    verdict = f"<b>{scale.duration(finish - order.due)} late</b>" if finish > order.due else "on time"
    return f"Due {scale.deadline(order.due)}, {verdict}"


def about_setup(problem: Problem, scale: TickScale, timing: Timing) -> str:
    op, previous = timing.operation, timing.previous
    old = (
        problem.job_type_of(previous.order).setup_family if previous else problem.machine_named[op.machine].last_family
    )
    return _lines(
        f"<b>Changeover</b> of {plain(op.machine)} for {plain(op.order)}",
        f"From {plain(old or '')} to {plain(problem.job_type_of(op.order).setup_family)}",
        f"{scale.moment(timing.setup_start)}, {scale.duration(timing.setup)}",
    )


def about_blocking(scale: TickScale, timing: Timing) -> str:
    op = timing.operation
    return _lines(
        f"<b>Blocked</b>: {plain(op.order)} is finished on {plain(op.machine)}",
        "and holds it until its next step starts",
        f"{scale.moment(op.end)} – {scale.moment(op.leave)}, {scale.duration(op.leave - op.end)}",
    )


def about_breakdown(scale: TickScale, stop: Breakdown) -> str:
    until = f" – {scale.moment(stop.end)}" if stop.end_is_known else " until further notice"
    return _lines(f"<b>{plain(stop.reason or 'Down')}</b>: {plain(stop.machine)}", f"{scale.moment(stop.start)}{until}")


def _lines(*lines: str) -> str:
    return "<br>".join(lines)
