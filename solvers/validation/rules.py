"""Crews, people, batches, waits, overlap and steps that run side by side make sense where they are used."""

from collections.abc import Iterable, Iterator

from solvers.errors import InputFault
from solvers.model.forbidden import NOT_IN_ANY_ORDER, UNFIT_MACHINES
from solvers.model.parts import Lot, Machine, Route, Step, UncheckedProblem
from solvers.validation.combinations import is_used
from solvers.validation.references import place, placed_routes

_TRAIT_WORDS = {"blocking": "is blocking", "changeovers": "has setups", "batch_size": "has a batch_size"}


def faults(problem: UncheckedProblem) -> Iterator[InputFault]:
    for index, machine in enumerate(problem.machines):
        where = place("machines", index, machine.name)
        if machine.batch_size and _unfit(machine, "batch_size"):
            yield InputFault(f"{where}.batch_size", "a blocking machine cannot treat batches")
        if machine.skills and (reason := _unfit(machine, "needed")):
            yield InputFault(f"{where}.skills", f"machine {machine.name!r} {reason}, so it cannot be a person")
    for where, route in placed_routes(problem):
        for number in range(len(route.steps)):
            for key, message in _step_faults(problem, route, number):
                yield InputFault(f"{where}.steps[{number}].{key}", message)
    if problem.batch_machines:
        yield from _oversized_lots(problem)


def _unfit(machine: Machine, role: str) -> str | None:
    """Why the machine cannot play this role."""
    has = {
        "blocking": machine.blocking,
        "changeovers": machine.setups or machine.longest_changeover,
        "batch_size": machine.batch_size,
    }
    return next((_TRAIT_WORDS[trait] for trait in UNFIT_MACHINES[role] if has[trait]), None)


def _unfit_options(problem: UncheckedProblem, steps: Iterable[Step], role: str) -> Iterator[str]:
    for step in steps:
        for option in step.options:
            if reason := _unfit(problem.machine_named[option.machine], role):
                yield f"machine {option.machine!r} {reason}"


def _step_faults(problem: UncheckedProblem, route: Route, number: int) -> Iterator[InputFault]:
    step = route.steps[number]
    if step.needs or step.changeover_needs:
        yield from _need_faults(problem, step)
    if route.any_order:
        for key in NOT_IN_ANY_ORDER:
            if is_used(step, key):
                field = key.removeprefix("step.")
                yield InputFault(field, f"a step of an any_order route cannot have {field}")
        return
    if step.max_wait is not None and step.max_wait < step.wait:
        yield InputFault("max_wait", f"{step.max_wait} is below the step's wait, which is {step.wait}")
    if step.after is not None and (message := _after_fault(problem, route, number, step.after)):
        yield InputFault("after", message)
    if step.send_ahead:
        if step.max_wait is not None:
            yield InputFault("send_ahead", "send_ahead cannot be combined with max_wait")
        receivers = [other for later, other in enumerate(route.steps) if number in route.steps_before(later)]
        for reason in _unfit_options(problem, [step, *receivers], "send_ahead"):
            yield InputFault("send_ahead", f"{reason}, so pieces cannot be sent ahead from it or to it")


def _need_faults(problem: UncheckedProblem, step: Step) -> Iterator[InputFault]:
    for index, need in enumerate(step.needs):
        if need.skill:
            if need.share > 1:
                yield InputFault(f"needs[{index}].share", "must be at most 1; list the skill twice for two people")
            continue
        machine = problem.machine_named[need.machine]
        if reason := _unfit(machine, "needed"):
            yield InputFault("needs", f"machine {machine.name!r} {reason}, so it cannot be in needs")
        if need.share > machine.capacity:
            message = f"{need.share} is above the capacity of machine {machine.name!r}, which is {machine.capacity}"
            yield InputFault(f"needs[{index}].share", message)
    for index, need in enumerate(step.changeover_needs):
        if not need.skill or need.during or need.share > 1:
            yield InputFault(f"changeover_needs[{index}]", "must have a skill, a share of at most 1, and no during")
    for reason in _unfit_options(problem, [step], "needs"):
        key = "needs" if step.needs else "changeover_needs"
        yield InputFault(key, f"{reason}, so a step that may run on it cannot have {key}")


def _after_fault(problem: UncheckedProblem, route: Route, number: int, after: tuple[int, ...]) -> str | None:
    if max(after, default=-1) >= number:
        return f"step {number} can only wait for earlier steps, not for step {max(after)}; steps count from 0"
    for other, step in enumerate(route.steps):
        for option in step.options:
            if _unfit(problem.machine_named[option.machine], "forks"):
                return f"a route with after cannot use a blocking machine, and step {other} may use {option.machine!r}"
    return None


def _oversized_lots(problem: UncheckedProblem) -> Iterator[InputFault]:
    """One fault for each order with a lot to which no route is open."""
    messages: dict[str, str] = {}
    fitting = set()
    for lot in problem.lots:
        started = problem.started_lots.get((lot.order.name, lot.number))
        kind = id(lot.routes), lot.pieces
        if lot.order.name in messages or (kind in fitting and not started):
            continue
        routes = [started.route] if started else range(len(lot.routes))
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
    for number, step in enumerate(lot.routes[route].steps):
        machines = [problem.machine_named[option.machine] for option in step.options]
        if number not in done and not any(machine.takes(step.pieces_of(lot.pieces)) for machine in machines):
            largest = max(machines, key=lambda machine: machine.batch_size or 0)
            name = f" ({step.name!r})" if step.name else ""
            return (
                f"step {number}{name} of job type {lot.job_type.name!r}, route {route}: "
                f"the largest batch_size there is {largest.batch_size}, on machine {largest.name!r}"
            )
    return None
