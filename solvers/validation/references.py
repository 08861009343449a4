"""Names are unique, and each one that is used is defined."""

from collections.abc import Hashable, Iterable, Iterator
from graphlib import CycleError, TopologicalSorter

from solvers.errors import InputFault, unknown
from solvers.model.parts import JobType, Machine, Order, Route, Step, UncheckedProblem


def place(section: str, index: int, name: str) -> str:
    return f"{section}[{index}] ({name!r})"


def placed_routes(problem: UncheckedProblem) -> Iterator[tuple[str, Route]]:
    for index, job_type in enumerate(problem.job_types):
        for number, route in enumerate(job_type.routes):
            yield f"{place('job_types', index, job_type.name)}.routes[{number}]", route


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
    for section in ("machines", "job_types", "orders"):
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


def _step_faults(problem: UncheckedProblem, where: str, step: Step) -> Iterator[InputFault]:
    names = [*(option.machine for option in step.options), *step.crew_names]

    def at(index: int) -> str:
        need = index - len(step.options)
        return f"{where}.options[{index}].machine" if need < 0 else f"{where}.needs[{need}]"

    for index, name in enumerate(names):
        if name not in problem.machine_named:
            yield InputFault(at(index), unknown("machine", name, problem.machine_named))
    for index in repeats(names):
        yield InputFault(at(index), f"the step names machine {names[index]!r} twice")


def _material_faults(where: str, order: Order, job_type: JobType) -> Iterator[InputFault]:
    for index, material in enumerate(order.materials):
        if material.route >= len(job_type.routes):
            message = f"job type {job_type.name!r} has no route {material.route}; routes count from 0"
            yield InputFault(f"{where}.materials[{index}].route", message)
        elif material.step >= len(job_type.routes[material.route].steps):
            message = f"route {material.route} of job type {job_type.name!r} has no step {material.step}"
            yield InputFault(f"{where}.materials[{index}].step", f"{message}; steps count from 0")


def _order_faults(problem: UncheckedProblem) -> Iterator[InputFault]:
    for index, order in enumerate(problem.orders):
        where = place("orders", index, order.name)
        if order.job_type not in problem.job_type_named:
            yield InputFault(f"{where}.job_type", unknown("job type", order.job_type, problem.job_type_named))
        else:
            yield from _material_faults(where, order, problem.job_type_named[order.job_type])
        for name in order.after:
            if name not in problem.order_named:
                yield InputFault(f"{where}.after", unknown("order", name, problem.order_named))
    try:
        TopologicalSorter({order.name: order.after for order in problem.orders if order.after}).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        where = place("orders", problem.orders.index(problem.order_named[cycle[0]]), cycle[0])
        yield InputFault(f"{where}.after", f"orders wait for each other in a cycle: {' after '.join(map(repr, cycle))}")
