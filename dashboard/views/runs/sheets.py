"""A run's stored rows as a sheet for the Gantt chart. Only the rows that are drawn are read."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Min, Q

from dashboard import wording
from scheduler.models import Material, Run, StepOption
from scheduler.operation_names import operation_key
from solvers.charts.sheet import Bar, Breakdown, Helper, OrderDates, Resource, Sheet
from solvers.model.clock import Span

FEW_STOPS = 3

OPERATION_COLUMNS = (
    *("order_id", "lot", "route", "step_key", "order_reference", "step_number", "step_name", "machine_code", "unit"),
    *("quantity", "quantity_unit", "setup_start", "start", "end", "leave", "work_times", "setup_times"),
    *("needs", "crews", "people", "running"),
)
ORDER_COLUMNS = (
    *("order_id", "order__job_type_id", "reference", "shown_reference", "shown_job_type_code", "family", "lot_count"),
    *("start", "finish", "due", "on_time_chance", "likely_finish"),
)
MACHINE_COLUMNS = (
    *("machine_id", "machine__calendar_id", "person_id", "code", "shown_code", "shown_name"),
    *("capacity", "batch_size", "closed_times", "stops"),
)


class StepToday(NamedTuple):
    number: int
    max_wait_seconds: float | None
    machines: list[str]


def seconds(instant: datetime) -> int:
    return int(instant.timestamp())


class RunSheets:
    """Makes the sheets of one run. `rows` are the operations behind the last sheet's bars, in their order."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.machines = list(run.machines.labelled(run.follows_plant).values_list(*MACHINE_COLUMNS, named=True))
        self.rows: list[Any] = []
        self._machine_names = {row.code: row.shown_code for row in self.machines if row.person_id is None}
        self._person_names: dict[int, str] = {}
        taken = set(self._machine_names.values())
        for row in self.machines:
            if row.person_id is not None:  # A person may be called what a machine or another person is.
                name = row.shown_name or row.shown_code
                self._person_names[row.person_id] = f"{name} ({row.shown_code})" if name in taken else name
                taken.add(self._person_names[row.person_id])
        self.resources = [self._resource(row) for row in self.machines]

    @cached_property
    def span(self) -> Span:
        first = self.run.operations.aggregate(first=Min("setup_start"))["first"]
        return seconds(first or self.run.start), seconds(self.run.end or self.run.start)

    def by_machine(self, window: tuple[datetime, datetime] | None) -> Sheet:
        operations, orders = self.run.operations, self.run.orders
        if window:
            operations = operations.filter(leave__gte=window[0], setup_start__lte=window[1])
            orders = orders.filter(Q(reference__in=operations.values("order_reference")) | Q(due__range=window))
        sheet = self._sheet(operations, orders)
        sheet.window = (seconds(window[0]), seconds(window[1])) if window else None
        return sheet

    def by_order(self, ids: Sequence[int]) -> Sheet:
        """Of the run's order rows with these ids."""
        orders = self.run.orders.filter(pk__in=ids).order_by("start", "id")
        references = list(orders.values_list("reference", flat=True))
        sheet = self._sheet(self.run.operations.filter(order_reference__in=references), orders)
        sheet.span = min(bar.first for bar in sheet.bars), max(bar.leave for bar in sheet.bars)
        return sheet

    def has_nightly_stops(self, machine: Any) -> bool:
        """A machine that came from a problem file has no calendar, and a stop without a reason for each night."""
        return machine.person_id is None and machine.machine__calendar_id is None and len(machine.stops) > FEW_STOPS

    def _resource(self, row: Any) -> Resource:
        last = seconds(self.run.end or self.run.start)
        return Resource(
            name=self._person_names.get(row.person_id, row.shown_code),
            capacity=row.capacity,
            closed=[(start, end) for start, end in row.closed_times if start <= last],
            batch_size=row.batch_size and float(row.batch_size),
            is_person=row.person_id is not None,
            breakdowns=[] if self.has_nightly_stops(row) else [Breakdown(*stop[:2]) for stop in row.stops],
        )

    def _sheet(self, operations: Any, orders: Any) -> Sheet:
        self.rows = list(operations.values_list(*OPERATION_COLUMNS, named=True))
        found = orders.labelled(self.run.follows_plant).values_list(*ORDER_COLUMNS, named=True)
        order_rows = {row.reference: row for row in found}
        names = _distinct_names(order_rows)
        steps = _StepsToday(list(order_rows.values()))
        arrivals = self._arrivals()
        bars = []
        for row in self.rows:
            step = steps.of(order_rows[row.order_reference], row)
            bar = self._bar(row, names[row.order_reference], step)
            awaited = arrivals.get((row.order_id, row.step_key), ())
            bar.arrival = max(
                (at for route, at in awaited if route in (None, row.route) and at <= bar.start), default=None
            )
            bars.append(bar)
        return Sheet(
            resources=self.resources,
            orders={names[reference]: _dates(row) for reference, row in order_rows.items()},
            bars=bars,
            span=self.span,
            has_due_dates=bool(self.run.orders_with_due),
        )

    def _arrivals(self) -> dict[tuple[int, int], list[tuple[int | None, int]]]:
        arrivals = defaultdict(list)
        awaited = Material.objects.filter(order__plant=self.run.plant_id, at__gt=self.run.start)
        for order, step_key, route, at in awaited.values_list("order", "step_key", "route", "at"):
            arrivals[order, step_key].append((route, seconds(at)))
        return arrivals

    def _bar(self, row: Any, order: str, step: StepToday | None) -> Bar:
        first, start, end = seconds(row.setup_start), seconds(row.start), seconds(row.end)
        spans = row.work_times or ([(start, end)] if start < end else [])
        number = step.number if step and self.run.follows_plant else row.step_number
        unit = row.quantity_unit or ("piece" if row.quantity == 1 else "pieces")
        notes = []
        if step and step.max_wait_seconds is not None:
            when = f"within {wording.duration(step.max_wait_seconds)}" if step.max_wait_seconds else "at once"
            notes.append(f"The next step must start {when}")
        return Bar(
            order=order,
            lot=row.lot,
            step=f"{number} {row.step_name}".strip(),
            machine=self._machine_names[row.machine_code],
            unit=row.unit,
            start=start,
            end=end,
            leave=seconds(row.leave),
            spans=spans,
            changeover=row.setup_times or ([(first, start)] if first < start else []),
            quantity=f"{wording.number(row.quantity)} {unit}",
            size=float(row.quantity),
            helpers=self._helpers(row, spans) if row.needs or row.people else (),
            notes=notes,
            key=operation_key(order, row.lot, number),
            options=step.machines if step and not row.running else (),
        )

    def _helpers(self, row: Any, spans: Sequence[Span]) -> list[Helper]:
        parts = {code: (share, until) for code, share, until in row.crews}
        helpers = []
        for code in row.needs:
            share, until = parts.get(code, (1, seconds(row.end)))
            if held := [(start, min(end, until)) for start, end in spans if start < until]:
                helpers.append(Helper(self._machine_names[code], held, float(share)))
        stints = defaultdict(list)
        for stint in row.people:
            stints[self._person_names[stint["person_id"]]].append((stint["start"], stint["end"]))
        return helpers + [Helper(name, times) for name, times in stints.items()]


def _distinct_names(orders: dict[str, Any]) -> dict[str, str]:
    """The name to show for each reference. A deleted order's reference may have been given to another since."""
    taken = {row.shown_reference for reference, row in orders.items() if row.shown_reference != reference}
    return {
        reference: f"{reference} (deleted)"
        if row.shown_reference == reference and reference in taken
        else row.shown_reference
        for reference, row in orders.items()
    }


def _dates(row: Any) -> OrderDates:
    return OrderDates(
        product=row.shown_job_type_code or "One-off",
        family=row.family,
        lots=row.lot_count,
        start=seconds(row.start),
        finish=seconds(row.finish),
        due=row.due and seconds(row.due),
        chance=row.on_time_chance,
        likely_finish=row.likely_finish and seconds(row.likely_finish),
    )


class _StepsToday:
    """The steps of some orders as the plant has them now, from one query."""

    def __init__(self, orders: Sequence[Any]) -> None:
        own = Q(step__route__order__in={row.order_id for row in orders} - {None})
        usual = Q(step__route__job_type__in={row.order__job_type_id for row in orders} - {None})
        owner = ("step__route__order", "step__route__job_type", "step__route__position", "step__key")
        options = StepOption.objects.filter(own | usual)
        self._steps: dict[tuple[int | None, ...], StepToday] = {}
        for *key, number, max_wait, code in options.values_list(
            *owner, "step__number", "step__max_wait_seconds", "machine__code"
        ):
            self._steps.setdefault(tuple(key), StepToday(number, max_wait, [])).machines.append(code)

    def of(self, order: Any, operation: Any) -> StepToday | None:
        step = operation.route, operation.step_key
        return self._steps.get((order.order_id, None, *step)) or self._steps.get(
            (None, order.order__job_type_id, *step)
        )
