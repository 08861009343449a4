"""A run's operations as a table, and as dispatch lists to print."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import F, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from dashboard.forms.runs import DispatchFilter, OperationFilter
from dashboard.views.common.access import plant_view
from dashboard.views.common.paging import paginate
from dashboard.views.runs.run_pages import render_tab, run_of
from dashboard.wording.runs import label_of
from scheduler.models import OrderStatus, Plant, Run, RunMachine, RunOperation
from scheduler.models.runs import published_run

MOST_TO_PRINT = 2_000  # About sixty sheets.


class Duty(NamedTuple):
    """The part of a machine, a crew or a person in an operation."""

    who: RunMachine
    operation: RunOperation
    start: datetime
    end: datetime
    is_host: bool


class Staff:
    """A run's machines and people with the labels to show. Operations name crews by their code on the run's day."""

    def __init__(self, form: OperationFilter) -> None:
        rows = form.staff.values()
        self._machines = {row.own_code: row for row in rows if row.person_id is None}
        self._people = {row.person_id: row for row in rows if row.person_id is not None}

    def duties(self, operation: Any) -> Iterator[Duty]:
        yield Duty(self._machines[operation.own_machine_code], operation, operation.start, operation.end, True)
        for code in operation.needs:
            yield Duty(self._machines[code], operation, operation.start, operation.end, False)
        for stint in operation.stints:
            yield Duty(self._people[stint.person_id], operation, stint.start, stint.end, False)

    def helpers(self, operation: Any) -> list[str]:
        return list(dict.fromkeys(label_of(duty.who) for duty in self.duties(operation) if not duty.is_host))


def _shown(run: Run, operations: QuerySet[RunOperation]) -> Iterable[RunOperation]:
    rows = operations.labelled(run.follows_plant).defer("work_times", "setup_times")  # type: ignore[attr-defined]
    return rows.annotate(
        own_machine_code=F("machine_code"), customer=F("order__customer"), sales_order=F("order__sales_order")
    )


@plant_view()
def operations(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    form = OperationFilter(request.GET, run=run, with_people=True)
    staff = Staff(form)
    page = paginate(request, form.found_in(run.operations).values_list("pk", flat=True))
    rows = [(row, staff.helpers(row)) for row in _shown(run, run.operations.filter(pk__in=list(page)))]
    return render_tab(request, run, "operations", form=form, page=page, rows=rows)


@plant_view()
def dispatch_lists(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """What each machine and each person is to do, in sequence, a sheet for each."""
    run = run_of(plant, pk)
    form = DispatchFilter(request.GET, run=run, with_people=True)
    staff = Staff(form)
    to_do = run.operations
    if run.follows_plant:  # Nobody is to work on an order that has been cancelled, held or deleted since.
        to_do = to_do.filter(Q(order=None) | Q(order__status=OrderStatus.OPEN))
    first = list(form.found_in(to_do).values_list("pk", "start")[: MOST_TO_PRINT + 1])
    work = defaultdict(list)
    for operation in _shown(run, run.operations.filter(pk__in=[pk for pk, _ in first[:MOST_TO_PRINT]])):
        helpers = staff.helpers(operation)
        for duty in staff.duties(operation):
            work[duty.who.pk].append((duty, helpers))
    context = {
        "plant": plant,
        "run": run,
        "form": form,
        "sheets": [
            (row, sorted(work[row.pk], key=lambda each: each[0].start)) for row in form.chosen() if work[row.pk]
        ],
        "cut_at": first[-1][1] if len(first) > MOST_TO_PRINT else None,
        "is_published": published_run(plant) == run,
        "was_published": run.publications.exists(),
    }
    return render(request, "dashboard/runs/dispatch.html", context)
