"""Crews, batches, waits and steps that run side by side make sense where they are used."""

from collections.abc import Iterator

from solvers.errors import InputFault
from solvers.model.parts import Lot, Machine, Route, Step, UncheckedProblem
from solvers.validation.references import place, placed_routes


def faults(problem: UncheckedProblem) -> Iterator[InputFault]:
    for index, machine in enumerate(problem.machines):
        if machine.batch_size and machine.blocking:
            yield InputFault(
                f"{place('machines', index, machine.name)}.batch_size", "a blocking machine cannot treat batches"
            )
    for route_place, route in placed_routes(problem):
        for number, step in enumerate(route.steps):
            where = f"{route_place}.steps[{number}]"
            yield from _crew_faults(problem, where, step)
            if message := _max_wait_fault(route, step):
                yield InputFault(f"{where}.max_wait", message)
            if message := _after_fault(problem, route, number):
                yield InputFault(f"{where}.after", message)
    if problem.batch_machines:
        yield from _oversized_lots(problem)


def _crew_faults(problem: UncheckedProblem, where: str, step: Step) -> Iterator[InputFault]:
    for index, need in enumerate(step.crews):
        machine = problem.machine_named[need.machine]
        if reason := _why_not_a_crew(machine):
            yield InputFault(f"{where}.needs", f"machine {machine.name!r} {reason}, so it cannot be in needs")
        if need.share > machine.capacity:
            message = f"{need.share} is above the capacity of machine {machine.name!r}, which is {machine.capacity}"
            yield InputFault(f"{where}.needs[{index}].share", message)
    for option in step.options if step.crews else ():
        if problem.machine_named[option.machine].batch_size:
            message = f"machine {option.machine!r} has a batch_size, so a step that may run on it cannot have needs"
            yield InputFault(f"{where}.needs", message)


def _why_not_a_crew(machine: Machine) -> str | None:
    if machine.blocking:
        return "is blocking"
    if machine.setups:
        return "has setups"
    return "has a batch_size" if machine.batch_size else None


def _max_wait_fault(route: Route, step: Step) -> str | None:
    if step.max_wait is None:
        return None
    if route.any_order:
        return "an any_order route cannot have max_wait"
    if step.max_wait < step.wait:
        return f"{step.max_wait} is below the step's wait, which is {step.wait}"
    return None


def _after_fault(problem: UncheckedProblem, route: Route, number: int) -> str | None:
    after = route.steps[number].after
    if after is None:
        return None
    if route.any_order:
        return "a step of an any_order route cannot have after"
    if max(after, default=-1) >= number:
        return f"step {number} can only wait for earlier steps, not for step {max(after)}; steps count from 0"
    for other, step in enumerate(route.steps):
        for option in step.options:
            if problem.machine_named[option.machine].blocking:
                return f"a route with after cannot use a blocking machine, and step {other} may use {option.machine!r}"
    return None


def _oversized_lots(problem: UncheckedProblem) -> Iterator[InputFault]:
    """One fault for each order with a lot to which no route is open."""
    messages: dict[str, str] = {}
    fitting = set()
    for lot in problem.lots:
        started = problem.started_lots.get((lot.order.name, lot.number))
        kind = lot.job_type.name, lot.pieces
        if lot.order.name in messages or (kind in fitting and not started):
            continue
        routes = [started.route] if started else range(len(lot.job_type.routes))
        obstacles = [_obstacle(problem, lot, route, started.done if started else ()) for route in routes]
        if all(obstacles):
            messages[lot.order.name] = f"a lot of {lot.pieces} pieces is too large for {obstacles[0]}"
        elif not started:
            fitting.add(kind)
    for index, order in enumerate(problem.orders):
        if order.name in messages:
            yield InputFault(place("orders", index, order.name), f"{messages[order.name]}; give it a smaller lot_size")


def _obstacle(problem: UncheckedProblem, lot: Lot, route: int, done: tuple[int, ...]) -> str | None:
    """The first step left on the route for whose every option the lot is too large."""
    for number, step in enumerate(lot.job_type.routes[route].steps):
        machines = [problem.machine_named[option.machine] for option in step.options]
        if number not in done and not any(machine.takes(lot.pieces) for machine in machines):
            largest = max(machines, key=lambda machine: machine.batch_size or 0)
            name = f" ({step.name!r})" if step.name else ""
            return (
                f"step {number}{name} of job type {lot.job_type.name!r}, route {route}: "
                f"the largest batch_size there is {largest.batch_size}, on machine {largest.name!r}"
            )
    return None
