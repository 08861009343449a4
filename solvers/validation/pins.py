"""Pins and started lots refer to real operations."""

from collections.abc import Iterator

from solvers.errors import InputFault, unknown
from solvers.model.parts import Pin, Route, Running, Started, Step, UncheckedProblem
from solvers.validation.references import place, repeats


def faults(problem: UncheckedProblem) -> Iterator[InputFault]:
    for index in repeats((started.order, started.lot) for started in problem.started):
        yield InputFault(place("started", index, problem.started[index].order), "this lot is listed twice")
    for index, started in enumerate(problem.started):
        if message := _lot_fault(problem, started) or _started_fault(problem, started):
            yield InputFault(place("started", index, started.order), message)
    for index, pin in enumerate(problem.fixed):
        if message := _lot_fault(problem, pin) or _pin_fault(problem, pin):
            yield InputFault(place("fixed", index, pin.order), message)


def _lot_fault(problem: UncheckedProblem, entry: Pin | Started) -> str | None:
    if entry.order not in problem.order_named:
        return unknown("order", entry.order, problem.order_named)
    if entry.lot >= problem.order_named[entry.order].lot_count:
        return f"the order has no lot {entry.lot}; lots count from 0"
    if (entry.route or 0) >= len(problem.routes_of(entry.order, entry.lot)):
        return f"its job type has no route {entry.route}; routes count from 0"
    return None


def _started_fault(problem: UncheckedProblem, started: Started) -> str | None:
    route = problem.routes_of(started.order, started.lot)[started.route]
    running = [on.step for on in started.on]
    if (last := max([0, *started.done, *running])) >= len(route.steps):
        return f"its route has no step {last}; steps count from 0"
    if problem.permutation and set(started.done) != set(range(len(set(started.done)))):
        return "with permutation, a lot cannot have skipped a step"
    if len(set(running)) < len(running):
        return "a step is listed twice in on"
    if len(running) > 1 and not route.forks and not any(route.steps[step].send_ahead for step in running):
        return "several steps are running, but its route has no steps that run side by side or send ahead"
    if started.by is not None and started.by < (started.ready or 0):
        return f"by ({started.by}) is before ready ({started.ready})"
    is_busy = any(on.remaining for on in started.on)
    if is_busy and not route.forks and (started.ready or started.by is not None):
        return f"step {running[0]} is still running; ready and by go with on only when remaining is 0"
    return next(filter(None, (_running_fault(problem, started, route, on) for on in started.on)), None)


def _running_fault(problem: UncheckedProblem, started: Started, route: Route, on: Running) -> str | None:
    if on.step in started.done:
        return f"step {on.step} is both done and running"
    before = route.steps_before(on.step) if route.forks or route.any_order else range(on.step)
    pieces = problem.order_named[started.order].pieces(started.lot)
    sending = {other.step for other in started.on if other.remaining and _sends_ahead(route.steps[other.step], pieces)}
    if not set(before) <= {*started.done, *sending}:
        return f"step {on.step} is running, but the steps before it are not all done, or running and sending ahead"
    if not route.steps[on.step].option_on(on.machine):
        return f"step {on.step} cannot run on machine {on.machine!r}"
    return _unit_fault(problem, on.machine, on.unit)


def _sends_ahead(step: Step, lot_pieces: int) -> bool:
    return step.send_ahead is not None and step.send_ahead < step.pieces_of(lot_pieces)


def _pin_fault(problem: UncheckedProblem, pin: Pin) -> str | None:
    routes = problem.routes_of(pin.order, pin.lot)
    routes = routes if pin.route is None else (routes[pin.route],)
    steps = [route.steps[pin.step] for route in routes if pin.step < len(route.steps)]
    if not steps:
        return f"its route has no step {pin.step}; steps count from 0"
    if (started := problem.started_lots.get((pin.order, pin.lot))) and pin.step in started.done:
        return f"step {pin.step} of lot {pin.lot} is already done"
    if pin.machine is None:
        return None
    if not any(step.option_on(pin.machine) for step in steps):
        return f"step {pin.step} cannot run on machine {pin.machine!r}"
    return _unit_fault(problem, pin.machine, pin.unit or 0)


def _unit_fault(problem: UncheckedProblem, machine: str, unit: int) -> str | None:
    if unit >= problem.machine_named[machine].capacity:
        return f"machine {machine!r} has no unit {unit}; units count from 0"
    return None
