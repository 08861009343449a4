"""What a Gantt chart says about the bar under the pointer."""

from collections.abc import Iterable

from solvers.charts.figure import plain
from solvers.charts.scale import TickScale
from solvers.charts.sheet import Bar, Breakdown, Helper, OrderDates
from solvers.model.clock import Span


def about_work(scale: TickScale, bar: Bar, order: OrderDates, *, has_units: bool, batch: str) -> str:
    lot = f"Lot {bar.lot + 1} of {order.lots}, " if order.lots > max(1, bar.lot) else ""
    unit = f", unit {bar.unit + 1}" if has_units else ""
    names = dict.fromkeys(helper.name for helper in bar.helpers)
    helpers = f" with {', '.join(map(plain, names))}" if names else ""
    worked = length(bar.spans)
    paused = bar.end - bar.start - worked
    return _lines(
        f"<b>{plain(bar.order)}</b> · {plain(order.product)}",
        f"{lot}{plain(bar.quantity)}",
        f"Step {plain(bar.step)} on {plain(bar.machine)}{unit}{helpers}",
        f"{scale.moment(bar.start)} – {scale.moment(bar.end)}",
        f"{scale.duration(worked)} of work" + (f", {scale.duration(paused)} paused" if paused else ""),
        batch,
        *(plain(note, 120) for note in bar.notes),
        about_due(scale, order),
        f"<b>{plain(bar.mark.note, 120)}</b>" if bar.mark else "",
    )


def about_helper(scale: TickScale, helper: Helper, bar: Bar) -> str:
    share = "" if helper.share == 1 else f" × {helper.share:g}"
    times = f"{scale.moment(helper.spans[0][0])} – {scale.moment(helper.spans[-1][1])}"
    return _lines(
        f"<b>{plain(helper.name)}{share}</b>, {'throughout' if length(helper.spans) == length(bar.spans) else times}",
        f"{plain(bar.order)}, step {plain(bar.step)} on {plain(bar.machine)}",
        f"{scale.moment(bar.start)} – {scale.moment(bar.end)}",
    )


def about_material(scale: TickScale, bar: Bar, arrival: int) -> str:
    return _lines(f"<b>Material</b> for {plain(bar.order)}, step {plain(bar.step)}", f"Arrives {scale.moment(arrival)}")


def about_due(scale: TickScale, order: OrderDates) -> str:
    if order.due is None:
        return ""
    verdict = f"<b>{scale.duration(order.finish - order.due)} late</b>" if order.is_late else "on time"
    chance = "" if order.chance is None or order.is_late else f", {order.chance:.0%} sure"
    return f"Due {scale.deadline(order.due)}, {verdict}{chance}"


def about_order(scale: TickScale, name: str, order: OrderDates) -> str:
    likely = "" if order.likely_finish is None else f"Four times in five by {scale.moment(order.likely_finish)}"
    return _lines(f"<b>{plain(name)}</b>", f"Finishes {scale.moment(order.finish)}", likely, about_due(scale, order))


def about_changeover(scale: TickScale, bar: Bar, old_family: str, new_family: str) -> str:
    return _lines(
        f"<b>Changeover</b> of {plain(bar.machine)} for {plain(bar.order)}",
        f"From {plain(old_family)} to {plain(new_family)}" if old_family and new_family else "",
        f"{scale.moment(bar.first)}, {scale.duration(length(bar.changeover))}",
    )


def about_blocking(scale: TickScale, bar: Bar) -> str:
    return _lines(
        f"<b>Blocked</b>: {plain(bar.order)} is finished on {plain(bar.machine)}",
        "and holds it until its next step starts",
        f"{scale.moment(bar.end)} – {scale.moment(bar.leave)}, {scale.duration(bar.leave - bar.end)}",
    )


def about_breakdown(scale: TickScale, name: str, stop: Breakdown, word: str) -> str:
    until = f" – {scale.moment(stop.end)}" if stop.end_is_known else " until further notice"
    return _lines(f"<b>{plain(stop.reason or word)}</b>: {plain(name)}", f"{scale.moment(stop.start)}{until}")


def length(spans: Iterable[Span]) -> int:
    return sum(end - start for start, end in spans)


def _lines(*lines: str) -> str:
    return "<br>".join(filter(None, lines))
