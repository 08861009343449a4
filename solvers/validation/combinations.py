"""Features that cannot go together, and problems that are too large."""

from collections.abc import Iterator

from solvers.errors import InputFault
from solvers.model.forbidden import NOT_WITH_CYCLE_TIME, NOT_WITH_PERMUTATION, NOT_WITH_REPEAT
from solvers.model.parts import Part, Route, Step, UncheckedProblem
from solvers.model.values import MAX_TICK
from solvers.validation.references import place, placed_route_sets, placed_steps


def size_faults(problem: UncheckedProblem, max_operations: int) -> Iterator[InputFault]:
    if problem.operation_count > max_operations:
        largest = max(problem.orders, key=lambda order: order.lot_count)
        yield InputFault(
            "orders",
            f"the problem has {problem.operation_count:,} operations and the limit is {max_operations:,}; "
            f"order {largest.name!r} has the most lots ({largest.lot_count:,})",
        )
    elif _horizon(problem) > MAX_TICK:
        yield InputFault("orders", f"the times add up to more than {MAX_TICK} ticks; use a longer tick")


def _horizon(problem: UncheckedProblem) -> float:
    """Roughly where the lots would end if they were made one at a time after everything else."""
    changeover = max((machine.longest_changeover for machine in problem.machines), default=0)
    rates = {id(routes): _ticks_per_lot_and_piece(routes, changeover) for routes in problem.route_sets}
    total = float(sum(on.remaining for started in problem.started for on in started.on))
    for order in problem.orders:
        usual = problem.job_type_named[order.job_type].routes
        groups = [(lot.routes or usual, 1, lot.pieces) for lot in order.lots]
        for routes, lots, pieces in groups or [(usual, order.lot_count, order.quantity)]:
            per_lot, per_piece = rates[id(routes)]
            total += lots * per_lot + pieces * per_piece
    return total


def _ticks_per_lot_and_piece(routes: tuple[Route, ...], changeover: int) -> tuple[float, float]:
    per_lot = per_piece = 0.0
    for route in routes:
        for step in route.steps:
            each = float(max([option.per_piece for option in step.options]))
            per_lot += float(max([option.duration for option in step.options])) + step.wait + step.lag + changeover
            if step.pieces is None:
                per_piece += each
            else:
                per_lot += each * step.pieces
    return per_lot, per_piece


def faults(problem: UncheckedProblem) -> Iterator[InputFault]:
    if problem.permutation:
        yield from _permutation_faults(problem)
    if problem.is_cyclic:
        if not problem.permutation:
            yield InputFault("objective", "cycle_time needs permutation to be true")
        yield from _ruled_out(problem, "cycle_time", NOT_WITH_CYCLE_TIME)
    elif problem.repeat:
        yield from _ruled_out(problem, "repeat", NOT_WITH_REPEAT)


def _ruled_out(problem: UncheckedProblem, feature: str, keys: tuple[str, ...]) -> Iterator[InputFault]:
    parts = [
        ("", problem),
        *((f"{place('machines', index, machine.name)}.", machine) for index, machine in enumerate(problem.machines)),
        *((f"{place('orders', index, order.name)}.", order) for index, order in enumerate(problem.orders)),
        *((f"{where}.", step) for where, step in placed_steps(problem)),
    ]
    for key in keys:
        for where, part in parts:
            if is_used(part, key):
                field = key.removeprefix("step.")
                words = key.replace("step.", "a step's ")
                yield InputFault(f"{where}{field}", f"{feature} cannot be combined with {words}")


def is_used(part: Part, key: str) -> bool:
    """Whether the key is other than its default. A `max_wait` of 0 and a step's empty `after` are."""
    if isinstance(part, Step):
        key = {"step.after": "after", "after": ""}.get(key, key)
    field = type(part).model_fields.get(key)
    return field is not None and getattr(part, key) != field.default


def _permutation_faults(problem: UncheckedProblem) -> Iterator[InputFault]:
    if not problem.is_cyclic:
        yield from _ruled_out(problem, "permutation", NOT_WITH_PERMUTATION)
    for where, routes in placed_route_sets(problem):
        if reason := _not_a_flow_line(problem, routes):
            yield InputFault(where, f"permutation needs {reason}")


def _not_a_flow_line(problem: UncheckedProblem, routes: tuple[Route, ...]) -> str | None:
    def line(route: Route) -> list[str]:
        return [step.options[0].machine for step in route.steps]

    if len(routes) > 1 or routes[0].any_order:
        return "one route with its steps in a fixed order"
    if any(len(step.options) > 1 for step in routes[0].steps):
        return "one machine for each step"
    machines = line(routes[0])
    first = problem.job_types[0]
    if len(set(machines)) < len(machines):
        return "a route that visits each machine once"
    if machines != line(first.routes[0]):
        return f"the same machines in the same order as job type {first.name!r}"
    wide = next((name for name in machines if problem.machine_named[name].capacity > 1), None)
    return wide and f"single-unit machines, and {wide!r} has a capacity above 1"
