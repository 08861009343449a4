"""A solve as the terminal shows it: a progress line, then a summary."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import TextIO

from solvers.formats.printing import printable
from solvers.problem import Problem
from solvers.result import Progress, Result
from solvers.shop.disturbance import disturbed
from solvers.shop.objective import order_finishes
from solvers.shop.timeline import timings

LISTED = 5
LOGGED_EVERY = 2.0


class ProgressLine:
    """Rewrites one line on a terminal. Into a file or pipe it writes a line now and then, when something changed."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.shown: Progress | None = None

    def __call__(self, progress: Progress) -> None:
        if self.stream.isatty():
            self.stream.write(f"\r{_describe(progress)}\x1b[K")
        elif self._is_news(progress):
            self.stream.write(f"{_describe(progress)}\n")
            self.shown = progress
        self.stream.flush()

    def clear(self) -> None:
        if self.stream.isatty():
            self.stream.write("\r\x1b[K")

    def _is_news(self, progress: Progress) -> bool:
        shown = self.shown
        if shown is None or shown.phase != progress.phase:
            return True
        is_due = shown.objective is None or progress.seconds >= shown.seconds + LOGGED_EVERY
        return is_due and progress.objective != shown.objective


def _describe(progress: Progress) -> str:
    if progress.phase == "compiling":
        return "Compiling the solver. This happens once for an install, and is not part of the time limit."
    return f"{progress.seconds:5.1f} s  best {_number(progress.objective)}  bound {_number(progress.lower_bound)}"


def summary(problem: Problem, result: Result) -> str:
    rows = [
        ("Problem", f"{problem.name or 'unnamed'} (orders: {len(problem.orders)}, machines: {len(problem.machines)})"),
        ("Solver", f"{result.solver}, {result.seconds:.1f} s"),
        ("Status", result.status if result.has_schedule else f"{result.status}. {result.message}"),
        *(_figures(problem, result) if result.has_schedule else ()),
        *(
            (_label(name), ", ".join(map(str, value)) if isinstance(value, list) else str(value))
            for name, value in result.statistics.items()
        ),
    ]
    width = max(len(label) for label, _ in rows)
    return "\n".join(printable(f"{label:{width}}  {text}") for label, text in rows)


def _figures(problem: Problem, result: Result) -> Iterator[tuple[str, str]]:
    yield _label(problem.objective), _number(result.objective)
    gap = f" (the optimum is at most {result.gap:.1%} lower)" if result.gap else ""
    yield "Lower bound", _number(result.lower_bound) + gap
    if not problem.minimises_makespan:
        yield "Makespan", _number(result.makespan)
    if problem.repeat:
        yield "Total time", f"{result.total_time} for {problem.repeat.cycles} cycles"
    yield "Operations", str(len(result.operations))
    if any(order.due is not None for order in problem.orders):
        yield "Late orders", _late_orders(problem, result)
    if chances := {name: entry.on_time for name, entry in result.forecast.items() if entry.on_time is not None}:
        late = sum(1 - chance for chance in chances.values())
        yield "Forecast", f"{late:.1f} of {len(chances)} orders late, on average, when times vary"
    if problem.previous:
        yield "Disturbed", f"{len(disturbed(problem.previous.operations, result.operations))} operations"
    if problem.permutation:
        lots = dict.fromkeys((operation.order, operation.lot) for operation in result.operations)
        yield "Sequence", " ".join(order for order, _ in lots)
    if result.makespan:
        yield "Busiest", _busiest(problem, result, result.makespan)


def _late_orders(problem: Problem, result: Result) -> str:
    finishes = order_finishes(result.operations)
    late: Counter[str] = Counter()
    for name, finish in finishes.items():
        due = problem.order_named[name].due
        if due is not None and finish > due:
            late[name] = finish - due
    worst = ", ".join(f"{name} by {ticks}" for name, ticks in late.most_common(LISTED))
    return f"{len(late)} of {len(problem.orders)}" + (f"; the latest are {worst}" if late else "")


def _busiest(problem: Problem, result: Result, makespan: int) -> str:
    shares: dict[str, float] = defaultdict(float)
    for timing in timings(problem, result.operations):
        for name, load in timing.loads():
            if load:
                available = problem.machine_named[name].capacity * problem.clock(name).worked(0, makespan)
                shares[name] += float(load) / available
    busiest = sorted(shares, key=lambda name: -shares[name])[:LISTED]
    return ", ".join(f"{name} {shares[name]:.0%}" for name in busiest)


def _label(key: str) -> str:
    return key.replace("_", " ").capitalize()


def _number(value: float | None) -> str:
    if value is None:
        return "none yet"
    return str(value) if isinstance(value, int) else f"{value:.10g}"
