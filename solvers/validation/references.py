"""Names are unique, and each one that is used is defined."""

from collections.abc import Hashable, Iterable, Iterator
from graphlib import CycleError, TopologicalSorter

from solvers.errors import InputFault, unknown
from solvers.model.parts import Machine, Order, Route, Step, UncheckedProblem


def place(section: str, index: int, name: str) -> str:
    return f"{section}[{index}] ({name!r})"


def placed_route_sets(problem: UncheckedProblem) -> Iterator[tuple[str, tuple[Route, ...]]]:
    """The routes of each job type, and of each lot that has its own."""
    for index, job_type in enumerate(problem.job_types):
        yield place("job_types", index, job_type.name), job_type.routes
    for index, order in enumerate(problem.orders):
        for number, lot in enumerate(order.lots):
            if lot.routes:
                yield f"{place('orders', index, order.name)}.lots[{number}]", lot.routes


def placed_routes(problem: UncheckedProblem) -> Iterator[tuple[str, Route]]:
    for where, routes in placed_route_sets(problem):
        for number, route in enumerate(routes):
            yield f"{where}.routes[{number}]", route


def placed_steps(problem: UncheckedProblem) -> Iterator[tuple[str, Step]]:
    for where, route in placed_routes(problem):
        for number, step in enumerate(route.steps):
            yield f"{where}.steps[{number}]", step


def repeats(keys: Iterable[Hashable]) -> Iterator[int]:
    """The index of each key that came before."""
    seen = set()
    for index, key in enumerate(keys):
        if key in seen:
            yield index
        seen.add(key)


def faults(problem: UncheckedProblem) -> Iterator[InputFault]:
    for section in ("machines", "job_types", "orders", "items"):
        names = [entry.name for entry in getattr(problem, section)]
        for index in repeats(names):
            yield InputFault(place(section, index, names[index]), "this name is used twice")
    for index, machine in enumerate(problem.machines):
        yield from _machine_faults(place("machines", index, machine.name), machine)
    for where, step in placed_steps(problem):
        yield from _step_faults(problem, where, step)
    yield from _order_faults(problem)


def _machine_faults(where: str, machine: Machine) -> Iterator[InputFault]:
    for index, (start, end) in enumerate(machine.downtime):
        if end <= start:
            yield InputFault(f"{where}.downtime[{index}]", f"must end after it starts, not run from {start} to {end}")
    for index in repeats((setup.from_family, setup.to_family) for setup in machine.setups):
        setup = machine.setups[index]
        yield InputFault(f"{where}.setups[{index}]", f"{setup.from_family!r} to {setup.to_family!r} is listed twice")
    if matrix := machine.setup_matrix:
        size = len(matrix.families)
        for index in repeats(matrix.families):
            yield InputFault(f"{where}.setup_matrix.families[{index}]", f"{matrix.families[index]!r} is listed twice")
        if {len(matrix.durations), *map(len, matrix.durations)} != {size}:
            yield InputFault(f"{where}.setup_matrix.durations", f"must have {size} rows of {size}, one for each family")


def _step_faults(problem: UncheckedProblem, where: str, step: Step) -> Iterator[InputFault]:
    known = problem.machine_named
    names = [option.machine for option in step.options] + [need.machine for need in step.needs]
    seen = set()
    for index, name in enumerate(names):
        if name and (name in seen or name not in known):
            number = index - len(step.options)
            at = f"{where}.options[{index}].machine" if number < 0 else f"{where}.needs[{number}]"
            yield InputFault(
                at, f"the step names machine {name!r} twice" if name in known else unknown("machine", name, known)
            )
        seen.add(name)
    for key, needs in ("needs", step.needs), ("changeover_needs", step.changeover_needs):
        for index, need in enumerate(needs):
            if need.skill and need.skill not in problem.people_with:
                message = f"nobody has it: {unknown('skill', need.skill, problem.people_with)}"
                yield InputFault(f"{where}.{key}[{index}].skill", message)
    for key, flows in ("takes", step.takes), ("gives", step.gives):
        for index, flow in enumerate(flows):
            if flow.item not in problem.item_named:
                yield InputFault(f"{where}.{key}[{index}].item", unknown("item", flow.item, problem.item_named))


def _material_faults(problem: UncheckedProblem, order: Order) -> Iterator[InputFault]:
    """A material must be for a step of at least one lot."""
    usual = problem.job_type_named[order.job_type].routes
    route_sets = [lot.routes or usual for lot in order.lots] or [usual]
    for index, material in enumerate(order.materials):
        lengths = [len(routes[material.route].steps) for routes in route_sets if material.route < len(routes)]
        if not lengths:
            message = f"job type {order.job_type!r} has no route {material.route}; routes count from 0"
            yield InputFault(f"materials[{index}].route", message)
        elif material.step >= max(lengths):
            message = f"route {material.route} of job type {order.job_type!r} has no step {material.step}"
            yield InputFault(f"materials[{index}].step", f"{message}; steps count from 0")


def _own_faults(problem: UncheckedProblem, order: Order) -> Iterator[InputFault]:
    if order.job_type not in problem.job_type_named:
        yield InputFault("job_type", unknown("job type", order.job_type, problem.job_type_named))
    elif order.materials:
        yield from _material_faults(problem, order)
    if order.lots and (order.lot_size or order.quantity != 1):
        yield InputFault("lots", "an order has either lots, or quantity and lot_size")
    for name in order.after:
        if name not in problem.order_named:
            yield InputFault("after", unknown("order", name, problem.order_named))


def _order_faults(problem: UncheckedProblem) -> Iterator[InputFault]:
    for index, order in enumerate(problem.orders):
        for key, message in _own_faults(problem, order):
            yield InputFault(f"{place('orders', index, order.name)}.{key}", message)
    try:
        TopologicalSorter({order.name: order.after for order in problem.orders if order.after}).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        where = place("orders", problem.orders.index(problem.order_named[cycle[0]]), cycle[0])
        yield InputFault(f"{where}.after", f"orders wait for each other in a cycle: {' after '.join(map(repr, cycle))}")
