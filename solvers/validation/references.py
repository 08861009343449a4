"""Names are unique, and each one that is used is defined."""

from collections.abc import Hashable, Iterable, Iterator
from graphlib import CycleError, TopologicalSorter

from solvers.errors import Fault, unknown
from solvers.model.parts import Machine, Step, UncheckedProblem


def place(section: str, index: int, name: str) -> str:
    return f"{section}[{index}] ({name!r})"


def placed_steps(problem: UncheckedProblem) -> Iterator[tuple[str, Step]]:
    for index, job_type in enumerate(problem.job_types):
        for route_index, route in enumerate(job_type.routes):
            for step_index, step in enumerate(route.steps):
                yield f"{place('job_types', index, job_type.name)}.routes[{route_index}].steps[{step_index}]", step


def repeats(keys: Iterable[Hashable]) -> Iterator[int]:
    """The index of each key that came before."""
    seen = set()
    for index, key in enumerate(keys):
        if key in seen:
            yield index
        seen.add(key)


def faults(problem: UncheckedProblem) -> Iterator[Fault]:
    for section in ("machines", "job_types", "orders"):
        names = [entry.name for entry in getattr(problem, section)]
        for index in repeats(names):
            yield Fault(place(section, index, names[index]), "this name is used twice")
    for index, machine in enumerate(problem.machines):
        yield from _machine_faults(place("machines", index, machine.name), machine)
    for where, step in placed_steps(problem):
        yield from _step_faults(problem, where, step)
    yield from _order_faults(problem)


def _machine_faults(where: str, machine: Machine) -> Iterator[Fault]:
    for index, (start, end) in enumerate(machine.downtime):
        if end <= start:
            yield Fault(f"{where}.downtime[{index}]", f"must end after it starts, not run from {start} to {end}")
    for index in repeats((setup.from_family, setup.to_family) for setup in machine.setups):
        setup = machine.setups[index]
        yield Fault(f"{where}.setups[{index}]", f"{setup.from_family!r} to {setup.to_family!r} is listed twice")


def _step_faults(problem: UncheckedProblem, where: str, step: Step) -> Iterator[Fault]:
    names = [*(option.machine for option in step.options), *step.needs]

    def at(index: int) -> str:
        need = index - len(step.options)
        return f"{where}.options[{index}].machine" if need < 0 else f"{where}.needs[{need}]"

    for index, name in enumerate(names):
        if name not in problem.machine_named:
            yield Fault(at(index), unknown("machine", name, problem.machine_named))
    for index in repeats(names):
        yield Fault(at(index), f"the step names machine {names[index]!r} twice")


def _order_faults(problem: UncheckedProblem) -> Iterator[Fault]:
    for index, order in enumerate(problem.orders):
        where = place("orders", index, order.name)
        if order.job_type not in problem.job_type_named:
            yield Fault(f"{where}.job_type", unknown("job type", order.job_type, problem.job_type_named))
        for name in order.after:
            if name not in problem.order_named:
                yield Fault(f"{where}.after", unknown("order", name, problem.order_named))
    try:
        TopologicalSorter({order.name: order.after for order in problem.orders if order.after}).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        where = place("orders", problem.orders.index(problem.order_named[cycle[0]]), cycle[0])
        yield Fault(f"{where}.after", f"orders wait for each other in a cycle: {' after '.join(map(repr, cycle))}")
