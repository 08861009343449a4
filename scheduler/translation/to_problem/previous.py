"""The plan that a problem stays near."""

from collections.abc import Iterable, Iterator, Sequence

from scheduler.instants import DAY, TickGrid
from scheduler.translation.run_context import Document, job_type_code
from scheduler.translation.snapshot import PlannedOperation
from scheduler.translation.to_problem.pins import PinnedWork
from solvers.problem import Planned
from solvers.result import Operation

REPAIR_ONLY = 1  # As a tolerance: nothing is planned afresh.


def operations_still_to_do(pinned: PinnedWork, published: Iterable[PlannedOperation]) -> Iterator[Operation]:
    """Published operations that the problem still has, in its ticks. Overdue ones have negative times."""
    for row in published:
        entry = pinned.work.get((row.order_reference, row.lot))
        if entry is None or job_type_code(pinned.context, entry.lot.order) != row.job_type_code:
            continue
        routes = pinned.step_numbers(row.order_reference)
        if row.route < len(routes) and row.step_number in routes[row.route]:
            step = routes[row.route].index(row.step_number)
            started = pinned.problem.started_lots.get((row.order_reference, row.lot))
            if not (started and step in started.done):
                times = map(pinned.grid.ceil, (row.start, row.end, row.leave))
                yield Operation(row.order_reference, row.lot, row.route, step, row.machine_code, row.unit, *times)


def previous_document(operations: Sequence[Operation], grid: TickGrid) -> Document:
    """The shop has prepared for a day from its next start, so on a Friday night that is Monday's work."""
    next_start = min((operation.start for operation in operations if operation.start >= 0), default=0)
    names = list(Planned.model_fields)
    return {
        "operations": [{name: getattr(operation, name) for name in names} for operation in operations],
        "horizon": next_start + grid.ceil(grid.start + DAY),
    }
