"""The rows in which a draft differs from its base. Only the machines that a move has touched are looked at."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from scheduler.services.runs.searches.outcome import Outcome, add_reasons, as_tables
from scheduler.translation.loads import Loads
from scheduler.translation.pegging import Pegging
from scheduler.translation.schedule import Columns, Schedule, operation_rows, order_rows, run_figures
from solvers.problem import Problem
from solvers.result import Operation, Result
from solvers.shop.timeline import changeovers, timings


class BaseRows:
    """What a base run has stored."""

    def __init__(self, problem: Problem, result: Result) -> None:
        self._problem = problem
        self._result = result
        self._operations = set(result.operations)
        self._orders = {row["reference"]: row for row in order_rows(problem, result)}
        self._proposals = _by_item(Pegging(problem, result.operations).proposals())

    def add_differences(self, outcome: Outcome, run_id: int, problem: Problem, result: Result) -> None:
        """Give a draft's outcome its own rows, and the names of those that they replace."""
        changed = self._operations.symmetric_difference(result.operations)
        operations, replaced, machines = self._on_touched_machines(problem, result.operations, changed)
        base = self._result
        names = {op.order for op in changed} | {name for name, _ in result.forecast.items() ^ base.forecast.items()}
        rows = order_rows(
            problem, replace(result, operations=tuple(op for op in result.operations if op.order in names))
        )
        orders = [row for row in rows if row != self._orders[row["reference"]]]
        all_orders = list((self._orders | {row["reference"]: row for row in orders}).values())
        add_reasons(orders, problem, result)
        proposals = _by_item(Pegging(problem, result.operations).proposals())
        items = [item for item in proposals | self._proposals if proposals.get(item) != self._proposals.get(item)]

        own = Schedule(operations, orders, machines, [row for item in items for row in proposals.get(item, ())])
        outcome.tables = as_tables(run_id, own)
        outcome.figures |= run_figures(problem, result, all_orders)
        outcome.replaced = {
            "operations": replaced,
            "orders": [row["reference"] for row in orders],
            "machines": [row["position"] for row in machines],
            "proposals": items,
        }

    def _on_touched_machines(
        self, problem: Problem, operations: Sequence[Operation], changed: set[Operation]
    ) -> tuple[list[Columns], list[int], list[Columns]]:
        """The new rows of operations, the `sequence` of each row of the base that goes, and the rows of machines.

        An operation that has kept its times gets a new row only if its changeover or its pin has changed.
        """
        base = self._problem
        repinned = {(pin.order, pin.lot, pin.step) for pin in set(base.fixed).symmetric_difference(problem.fixed)}
        touched = {op.machine for op in changed}
        touched |= {op.machine for op in operations if (op.order, op.lot, op.step) in repinned}
        stopped = {new.name for old, new in zip(base.machines, problem.machines, strict=True) if old is not new}
        touched |= stopped

        old = {op: place for place, op in enumerate(self._result.operations) if op.machine in touched}
        new = {op: place for place, op in enumerate(operations) if op.machine in touched}
        timed = list(timings(problem, new))
        setups = dict(zip(old, changeovers(base, old), strict=True))
        rewritten = []
        for timing in timed:
            op = timing.operation
            has_same_changeover = setups.get(op) == timing.setup and not (timing.setup and op.machine in stopped)
            if has_same_changeover and (op.order, op.lot, op.step) not in repinned:
                del old[op]
            else:
                rewritten.append((new[op], timing))

        loaded = touched | _helpers(problem, changed)
        timed += timings(problem, _elsewhere(problem, operations, loaded, touched))
        loads = Loads(problem, timed)
        machines = [loads.row(place) for place, machine in enumerate(problem.machines) if machine.name in loaded]
        return list(operation_rows(problem, rewritten)), list(old.values()), machines


def _helpers(problem: Problem, operations: Collection[Operation]) -> set[str]:
    """The crews and people that work on them."""
    crews = {name for step in {op[:4] for op in operations} for name in problem.step_of(*step).crew_names}
    return crews | {name for op in operations for stint in op.stints + op.changeover_stints for name in stint.people}


def _elsewhere(
    problem: Problem, operations: Sequence[Operation], loaded: set[str], touched: Collection[str]
) -> list[Operation]:
    """The operations off the `touched` machines that may add to the load of a `loaded` machine, crew or person."""
    steps = (step for routes in problem.route_sets for route in routes for step in route.steps if step.needs)
    crewed = {option.machine for step in steps if not loaded.isdisjoint(step.crew_names) for option in step.options}
    has_people = any(problem.machine_named[name].skills for name in loaded)
    return [
        op
        for op in operations
        if op.machine not in touched
        and (
            op.machine in loaded
            or (op.machine in crewed and problem.step_of(*op[:4]).needs)
            or (has_people and (op.stints or op.changeover_stints))
        )
    ]


def _by_item(proposals: Sequence[Columns]) -> dict[str, list[Columns]]:
    rows = defaultdict(list)
    for row in proposals:
        rows[row["item"]].append(row)
    return dict(rows)
