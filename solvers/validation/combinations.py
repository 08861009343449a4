"""Features that cannot go together, and problems that are too large."""

from collections.abc import Iterator

from solvers.errors import InputFault
from solvers.model.parts import JobType, Part, UncheckedProblem
from solvers.model.values import MAX_TICK
from solvers.validation.references import place, placed_steps

SHOP_RULES = ("batch_size", "max_wait", "materials", "early_weight")
NOT_WITH_REPEAT = ("downtime", "release", "fixed", "started")
NOT_WITH_CYCLE_TIME = ("setups", "needs", "wait", "after", "repeat", *NOT_WITH_REPEAT, *SHOP_RULES)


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
    setup = max((setup.duration for machine in problem.machines for setup in machine.setups), default=0)
    per_lot = {}
    per_piece = {}
    for job_type in problem.job_types:
        steps = [step for route in job_type.routes for step in route.steps]
        per_lot[job_type.name] = sum(float(max(o.duration for o in s.options)) + s.wait + setup for s in steps)
        per_piece[job_type.name] = sum(float(max(o.per_piece for o in s.options)) for s in steps)
    running = sum(on.remaining for started in problem.started for on in started.on)
    return running + sum(o.lot_count * per_lot[o.job_type] + o.quantity * per_piece[o.job_type] for o in problem.orders)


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
            if _is_used(part, key):
                yield InputFault(f"{where}{key}", f"{feature} cannot be combined with {key}")


def _is_used(part: Part, key: str) -> bool:
    """Whether the key is other than its default. A `max_wait` of 0 and a step's empty `after` are."""
    field = type(part).model_fields.get(key)
    value = getattr(part, key, None)
    return value != field.default if field else bool(value)


def _permutation_faults(problem: UncheckedProblem) -> Iterator[InputFault]:
    if not problem.is_cyclic:
        yield from _ruled_out(problem, "permutation", ("batch_size",))
        for where, step in placed_steps(problem):
            if step.after is not None:
                yield InputFault(f"{where}.after", "permutation cannot be combined with a step's after")
    for index, job_type in enumerate(problem.job_types):
        if reason := _not_a_flow_line(problem, job_type):
            yield InputFault(place("job_types", index, job_type.name), f"permutation needs {reason}")


def _not_a_flow_line(problem: UncheckedProblem, job_type: JobType) -> str | None:
    def line(job_type: JobType) -> list[str]:
        return [step.options[0].machine for step in job_type.routes[0].steps]

    if len(job_type.routes) > 1 or job_type.routes[0].any_order:
        return "one route with its steps in a fixed order"
    if any(len(step.options) > 1 for step in job_type.routes[0].steps):
        return "one machine for each step"
    machines = line(job_type)
    first = problem.job_types[0]
    if len(set(machines)) < len(machines):
        return "a route that visits each machine once"
    if machines != line(first):
        return f"the same machines in the same order as job type {first.name!r}"
    wide = next((name for name in machines if problem.machine_named[name].capacity > 1), None)
    return wide and f"single-unit machines, and {wide!r} has a capacity above 1"
