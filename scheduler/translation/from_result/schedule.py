"""A result as a run's rows in real time, with the figures that lists show."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from scheduler.instants import Clock
from scheduler.models import Run, RunMachine, RunOperation, RunOrder
from scheduler.models.bulk import note_growth
from scheduler.translation.run_context import Legend
from solvers.model.clock import Span
from solvers.problem import Problem
from solvers.result import Result
from solvers.shop.timeline import Timing, step_of, timings

BATCH = 10_000


def store_schedule(run: Run, problem: Problem, result: Result, legend: Legend) -> None:
    """Write the rows, and set the figures on `run` for the caller to save."""
    clock, makespan = Clock(run.start, run.tick_seconds), result.makespan or 0
    timed = list(timings(problem, result.operations))
    operations = list(_operations(run, clock, problem, timed, legend))
    orders = list(_orders(run, problem, operations, legend))
    machines = list(_machines(run, clock, problem, timed, legend, makespan))
    RunOperation.objects.bulk_create(operations, batch_size=BATCH)
    RunOrder.objects.bulk_create(orders, batch_size=BATCH)
    RunMachine.objects.bulk_create(machines)
    note_growth(operations)
    note_growth(orders)
    run.end = clock.instant(makespan)
    run.operation_count = len(operations)
    run.late_orders = sum(order.is_late for order in orders)
    run.tardiness_seconds = sum(order.late_seconds for order in orders)
    run.setup_seconds = sum(machine.setup_seconds for machine in machines)
    run.blocked_seconds = sum(machine.blocked_seconds for machine in machines)
    open_seconds = sum(machine.open_seconds for machine in machines)
    run.utilisation = sum(machine.work_seconds for machine in machines) / open_seconds if open_seconds else 0.0


def _unix(clock: Clock, spans: list[Span]) -> list[list[int]]:
    return [[clock.unix(start), clock.unix(end)] for start, end in spans]


def _operations(
    run: Run, clock: Clock, problem: Problem, timed: list[Timing], legend: Legend
) -> Iterator[RunOperation]:
    pinned = {(pin.order, pin.lot, pin.step) for pin in problem.fixed}
    for sequence, timing in enumerate(timed):
        op = timing.operation
        step, job_type = step_of(problem, op), problem.order_named[op.order].job_type
        yield RunOperation(
            run_id=run.pk,
            sequence=sequence,
            order_reference=op.order,
            job_type_code=job_type,
            lot=op.lot,
            route=op.route,
            step=op.step,
            step_number=legend["step_numbers"][job_type][op.route][op.step],
            step_name=step.name or "",
            machine_code=op.machine,
            unit=op.unit,
            needs=list(step.needs),
            quantity=timing.pieces,
            setup_start=clock.instant(timing.setup_start),
            start=clock.instant(op.start),
            end=clock.instant(op.end),
            leave=clock.instant(op.leave),
            work_times=_unix(clock, timing.working_spans),
            setup_times=_unix(clock, timing.setup_spans),
            pinned=(op.order, op.lot, op.step) in pinned,
            running=problem.running(op.order, op.lot, op.step) is not None,
        )


def _orders(run: Run, problem: Problem, operations: list[RunOperation], legend: Legend) -> Iterator[RunOrder]:
    starts: dict[str, datetime] = {}
    finishes: dict[str, datetime] = {}
    for operation in operations:
        name = operation.order_reference
        starts[name] = min(operation.start, starts.get(name, operation.start))
        finishes[name] = max(operation.end, finishes.get(name, operation.end))
    for order in problem.orders:
        if finish := finishes.get(order.name):
            note = legend["orders"][order.name]
            release, due = (datetime.fromisoformat(text) if text else None for text in (note["release"], note["due"]))
            yield RunOrder(
                run_id=run.pk,
                reference=order.name,
                job_type_code=order.job_type,
                quantity=note["quantity"],
                weight=float(order.weight),
                release=release,
                due=due,
                start=starts[order.name],
                finish=finish,
                late_seconds=max(0, Clock(due, 1).ceil(finish)) if due else 0,
            )


def _machines(
    run: Run, clock: Clock, problem: Problem, timed: list[Timing], legend: Legend, makespan: int
) -> Iterator[RunMachine]:
    work, setup, blocked = Counter[str](), Counter[str](), Counter[str]()
    for timing in timed:
        op = timing.operation
        for name in (op.machine, *step_of(problem, op).needs):
            work[name] += sum(end - start for start, end in timing.working_spans)
        setup[op.machine] += timing.setup
        blocked[op.machine] += problem.clock(op.machine).worked(op.end, op.leave)
    for machine in problem.machines:
        working = problem.clock(machine.name)
        closed = [(start, end) for start, end in working.downtime if start <= makespan]
        yield RunMachine(
            run_id=run.pk,
            code=machine.name,
            name=legend["machines"][machine.name]["name"],
            capacity=machine.capacity,
            blocking=machine.blocking,
            open_seconds=min(working.worked(0, makespan) * machine.capacity * clock.tick_seconds, 2**62),
            work_seconds=work[machine.name] * clock.tick_seconds,
            setup_seconds=setup[machine.name] * clock.tick_seconds,
            blocked_seconds=blocked[machine.name] * clock.tick_seconds,
            closed_times=_unix(clock, closed),
        )
