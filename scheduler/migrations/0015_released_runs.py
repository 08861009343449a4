"""Runs from before rows had ids get them, and their documents are packed."""

import json
from collections import defaultdict
from datetime import datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.db import migrations

from scheduler.migrations._released_ids import ReleasedIds
from scheduler.migrations._upgraded_problem import upgraded

Span = tuple[float, float]

MOST_WEEKS = 26

RUNS = """
UPDATE scheduler_run AS run
SET number = coalesce(number, id),
    unpacked_at = finished_at,
    kind = CASE WHEN moved_key = '' THEN 'plan' ELSE 'move' END,
    last_change = coalesce(
        (SELECT id FROM scheduler_change WHERE plant_id = run.plant_id AND at <= run.inputs_at ORDER BY at DESC, id DESC LIMIT 1),
        0
    ),
    orders_with_due = CASE WHEN late_orders IS NOT NULL THEN
        (SELECT count(due) FROM scheduler_runorder WHERE run_id = run.id)
    END
"""

OPERATIONS = """
UPDATE scheduler_runoperation
SET step_key = step_number,
    order_id = (%(orders)s::jsonb ->> order_reference)::bigint,
    machine_id = (%(machines)s::jsonb ->> machine_code)::bigint,
    needs = nullif(needs, '[]'),
    crews = NULL,
    people = NULL,
    work_times = nullif(work_times, '[]'),
    setup_times = nullif(setup_times, '[]')
WHERE run_id = %(run)s
"""

ORDERS = """
UPDATE scheduler_runorder SET order_id = (%(orders)s::jsonb ->> reference)::bigint WHERE run_id = %(run)s
"""

FIRST_PROMISES = """
INSERT INTO scheduler_firstpromise (order_id, finish)
SELECT DISTINCT ON (order_id) order_id, finish
FROM scheduler_runorder JOIN scheduler_publication USING (run_id)
WHERE order_id IS NOT NULL
ORDER BY order_id, published_at
"""

# Notices of a replan that tell of the schedule that it started from.
FROM_THE_PLAN = (" was moved ", "frozen window")


def upgrade_runs(apps: Any, editor: Any) -> None:
    for plant in apps.get_model("scheduler", "Plant").objects.all():
        ids = ReleasedIds(apps, plant.pk)
        borrowed: dict[int, int | None] = {}
        for run in plant.runs.select_related("baseline").order_by("pk"):
            borrowed[run.pk] = run.borrows_from = _borrowed_from(run, borrowed)
            run.save(update_fields=["borrows_from"])
            _upgrade(
                apps, editor, run, {kind: ids.at(kind, run.inputs_at) for kind in ("order", "machine", "job type")}
            )
        for quote in plant.quotes.all():
            quote.job_type_id = ids.at("job type", quote.created_at).get(quote.job_type_code)
            quote.save(update_fields=["job_type"])


def _borrowed_from(run: Any, borrowed: dict[int, int | None]) -> int | None:
    if run.baseline and run.baseline.plant_id != run.plant_id:
        return run.baseline.plant_id
    return borrowed.get(run.baseline_id if run.moved_key else run.source_id)


def _upgrade(apps: Any, editor: Any, run: Any, ids: dict[str, dict[str, int]]) -> None:
    data = apps.get_model("scheduler", "RunData").objects.get(run=run)
    problem, context = data.released_problem, data.context
    arguments = {"run": run.pk, "orders": json.dumps(ids["order"]), "machines": json.dumps(ids["machine"])}
    with editor.connection.cursor() as cursor:
        cursor.execute(OPERATIONS, arguments)
        cursor.execute(ORDERS, arguments)
    _describe_orders(run, problem, apps)
    _describe_machines(run, context, ids["machine"])

    if run.borrows_from:
        data.notices = [notice for notice in data.notices if not any(words in notice for words in FROM_THE_PLAN)]
    for move in context.get("moves", []):
        run.moves.create(
            order_id=ids["order"].get(move["order"]),
            machine_id=ids["machine"].get(move["machine"]),
            step_key=move["step_number"],
            order_reference=move["order"],
            lot=move["lot"],
            route=move["route"],
            step_number=move["step_number"],
            machine_code=move["machine"],
            start=move["start"] and datetime.fromisoformat(move["start"]),
        )

    clock = {"start": run.start, "tick_seconds": run.tick_seconds, "time_zone": run.time_zone}
    data.problem = upgraded(problem, context, ids=ids, **clock)
    data.result = data.released_result
    data.statistics = (data.result or {}).get("statistics", {})
    data.is_repeated = bool(problem.get("repeat"))
    data.save()


def _describe_orders(run: Any, problem: dict[str, Any], apps: Any) -> None:
    families = {job_type["name"]: job_type.get("family") or job_type["name"] for job_type in problem["job_types"]}
    orders = {order["name"]: order for order in problem["orders"]}
    rows = list(run.own_orders.all())
    for row in rows:
        order = orders[row.reference]
        quantity = order.get("quantity", 1)
        row.family = families[order["job_type"]][:200]
        row.lot_count = -(-quantity // (order.get("lot_size") or quantity))
    apps.get_model("scheduler", "RunOrder").objects.bulk_update(rows, ["family", "lot_count"], batch_size=200)


def _describe_machines(run: Any, context: dict[str, Any], ids: dict[str, int]) -> None:
    busy = _busy_spans(run)
    for position, row in enumerate(run.own_machines.order_by("pk")):
        note = context["machines"][row.code]
        row.position = position
        row.machine_id = ids.get(row.code)
        row.batch_size = note.get("batch_size")
        row.stops = note["stops"]
        row.weeks = _weeks(run, row, busy[row.code])
        row.save()


def _busy_spans(run: Any) -> dict[str, list[Span]]:
    """When each machine or crew works, is changed over or holds a finished lot, in Unix seconds. A batch counts once."""
    spans: dict[str, list[Span]] = defaultdict(list)
    seen = set()
    columns = ("machine_code", "unit", "needs", "start", "end", "leave", "work_times", "setup_times")
    for machine, unit, crews, start, end, leave, work, changeover in run.own_operations.values_list(*columns):
        for crew in crews:
            spans[crew] += work
        if (machine, unit, start, end) not in seen:
            seen.add((machine, unit, start, end))
            spans[machine] += [*changeover, *work, (end.timestamp(), leave.timestamp())]
    return spans


def _weeks(run: Any, machine: Any, busy: list[Span]) -> list[list[Any]]:
    """Rows do not say what share of a crew an operation held, so the weeks are scaled to the machine's own total."""
    zone = ZoneInfo(run.time_zone)
    first_day = run.start.astimezone(zone).date()
    monday = first_day - timedelta(days=first_day.weekday())
    total = machine.work_seconds + machine.setup_seconds + machine.blocked_seconds
    scale = total / max(1, sum(end - start for start, end in busy))
    weeks: list[list[Any]] = []
    while monday <= run.end.astimezone(zone).date() and len(weeks) < MOST_WEEKS:
        edges = (datetime.combine(monday + timedelta(days=days), time(), zone) for days in (0, 7))
        since, until = (min(max(edge, run.start), run.end).timestamp() for edge in edges)
        closed, worked = (_within(spans, since, until) for spans in (machine.closed_times, busy))
        units = machine.capacity
        weeks.append([monday.isoformat(), (until - since - closed) * units, closed * units, round(worked * scale)])
        monday += timedelta(days=7)
    return weeks


def _within(spans: list[Span], since: float, until: float) -> float:
    return sum(max(0, min(end, until) - max(start, since)) for start, end in spans)


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0014_run_rows")]

    operations = [migrations.RunSQL(RUNS), migrations.RunPython(upgrade_runs), migrations.RunSQL(FIRST_PROMISES)]
