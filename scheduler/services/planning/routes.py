"""Routes as plain values, read without building a model for each of their many rows."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Context, Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from scheduler.models import Component, Route, Step, StepNeed, StepOption
from scheduler.services.floor.timings import Spreads
from scheduler.translation import snapshots
from scheduler.translation.timetable import WHOLE_DAYS, working_seconds

# A problem file keeps this many digits, and netting must count with the same amounts as the solver that reads it.
_IN_A_FILE = Context(prec=12)
_STEP_COLUMNS = [name for name in snapshots.Step._fields if name not in ("options", "needs", "components")]


class StoredRoutes(NamedTuple):
    of_job_type: dict[int, snapshots.Routes]
    of_order: dict[int, snapshots.Routes]  # Those that are open to every lot of an order that has its own.
    of_lot: dict[int, dict[int, snapshots.Route]]  # By order and lot number.


def load_routes(routes: QuerySet[Route], machines: Mapping[str, snapshots.Machine], spreads: Spreads) -> StoredRoutes:
    columns = ("pk", "job_type", "order", "lot", "order__job_type", "position", "name", "any_order")
    rows = list(routes.values_list(*columns))
    job_type_of = {row[0]: row[1] or row[4] for row in rows}
    steps = Step.objects.filter(route__in=routes.values("pk"))
    by_id = {machine.id: machine for machine in machines.values() if not machine.skills}

    options = defaultdict(list)
    times = ("step", "machine", "duration_seconds", "working_days", "per_piece_seconds", "cycle_quantity")
    for step, pk, seconds, days, *by_piece in StepOption.objects.filter(step__in=steps).values_list(*times):
        machine = by_id[pk]
        if days:
            seconds += working_seconds(days, table.shifts if (table := machine.calendar_timetable) else WHOLE_DAYS)
        options[step].append(snapshots.Option(machine.code, seconds, *by_piece))
    needs = defaultdict(list)
    helpers = StepNeed.objects.filter(step__in=steps)
    for step, code, skill, share, during in helpers.values_list(
        "step", "machine__code", "skill__name", "share", "during"
    ):
        needs[step].append(snapshots.Need(code, skill, share, during))
    components = defaultdict(list)
    taken = Component.objects.filter(step__in=steps)
    for step, item, per_lot, per_piece in taken.values_list("step", "item__code", "per_lot", "per_piece"):
        components[step].append(snapshots.Component(item, _IN_A_FILE.plus(per_lot), _IN_A_FILE.plus(per_piece)))

    of_route = defaultdict(list)
    for pk, route, *values in steps.values_list("pk", "route", *_STEP_COLUMNS):
        parts = tuple(options[pk]), tuple(needs[pk]), tuple(components[pk])
        step = snapshots.Step._make((*values[:3], *parts, *values[3:]))
        if step.quantity:
            step = step._replace(components=())  # Rework treats pieces that have their components already.
        if step.spread is None and spreads.of_machine:
            learnt = spreads.of(job_type_of[route], step.key, [machines[option.machine].id for option in step.options])
            step = step._replace(spread=None if learnt is None else Decimal(str(learnt)))
        of_route[route].append(step)

    found = StoredRoutes({}, {}, defaultdict(dict))
    for pk, job_type, order, lot, _, position, name, any_order in rows:
        one = snapshots.Route(position, name, any_order, tuple(of_route[pk]))
        if job_type:
            found.of_job_type[job_type] = (*found.of_job_type.get(job_type, ()), one)
        elif lot is None:
            found.of_order[order] = (*found.of_order.get(order, ()), one)
        else:
            found.of_lot[order][lot] = one
    return found
