import csv
import io
import zipfile
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import example, given, settings
from hypothesis import strategies as st

from scheduler.errors import Conflict
from scheduler.imports.exports import FORMATS, export_list, export_schedule, export_template
from scheduler.imports.layouts import LAYOUTS, USUAL_KINDS
from scheduler.services.fields import folded
from scheduler.services.records.calendars import upsert_calendars
from scheduler.services.records.items import DELIVERIES, ITEMS
from scheduler.services.records.job_types import upsert_job_types
from scheduler.services.records.machines import upsert_machines
from scheduler.services.records.orders import upsert_orders
from scheduler.services.records.people import PEOPLE
from scheduler.services.records.plants import update_plant
from scheduler.services.runs.queueing import queue_run
from tests.factories import make_job_type, make_order, make_plant, make_shop, step
from tests.run_factories import make_run
from tests.scheduler.imports.files import cells_of, faults, load, workbook

AWKWARD = [
    *[
        "A;=1+1;",
        "B,'=1",
        "=1+1",
        "<img src=x onerror=alert(1)>",
        "000123",
        "'=1",
        "'quoted'",
        " padded ",
        'a;b,"c"',
        "two\r\nlines",
    ],
    *["Total", "#N/A", "1.2E+11", "2027-03-05", "-", "---", "@x", "\t=1", "e\u0301", "[Total] x", "(m)"],
    *["<r><t>x</t></r>", "_x000D_", "\x01\x1a", "\uffff", "{=1}", "http://example.com", "Machine", '="7"', "👩‍🔧"],
]
SECONDS = [Decimal(text) for text in ("0", "20", "67.5", "1.125", "0.1", "99999999999.000000000000000000000001")]
INSTANTS = [
    datetime(2027, 3, 27, 23, tzinfo=UTC),  # Midnight before the clocks go forward.
    datetime(2027, 3, 28, 1, tzinfo=UTC),
    datetime(2027, 10, 31, 0, 30, tzinfo=UTC),  # Half past two, twice.
    datetime(2027, 10, 31, 1, 30, tzinfo=UTC),
    datetime(2027, 6, 1, 1, 2, 3, 456, tzinfo=UTC),
    datetime(1900, 2, 1, tzinfo=UTC),
    datetime(8999, 1, 1, 5, 6, 7, tzinfo=UTC),
]


def empty_plant():
    return make_plant(time_zone="Europe/Berlin")


def rows_of(plant):
    return {kind: layout.kind.rows(plant) for kind, layout in LAYOUTS.items() if kind != "bills"}


def with_every_rule(name, seconds, instant):
    """An order whose own routes use each shop rule, with `name` as a crew. Its material is for a step of the second."""
    needs = [{"machine": name, "share": Decimal("0.25"), "during": "setup"}, {"machine": "crew", "share": 2}]
    steps = [
        {
            "number": 1,
            "max_wait_seconds": seconds,
            "needs": needs,
            "options": [{"machine": "press", "duration_seconds": 0}],
        },
        {"number": 2, "after": [], "options": [{"machine": "bath", "duration_seconds": seconds}]},
        {
            "number": 3,
            "after": [1, 2],
            "options": [{"machine": "plater", "working_days": Decimal("2.5"), "cycle_quantity": 12}],
        },
    ]
    rework = [{"number": 7, "name": name, "quantity": Decimal("1.125"), "options": [step(press=0)["options"][0]]}]
    return {
        "reference": f"{name[:100]} one-off",
        "quantity": Decimal("12.345"),
        "completed_quantity": Decimal("0.5"),
        "lot_size": Decimal("6.5"),
        "unit": "pcs",
        "shortfall": "close_short",
        "family": name,
        "early_weight": Decimal("0.1"),
        "materials": [{"step_number": 2, "at": instant, "name": name}, {"step_number": 7, "at": instant, "route": 1}],
        "routes": [{"name": name, "steps": steps}, {"lot": 1, "steps": rework}],
    }


def plant_holding(names):
    """Every name stands in every place that takes one."""
    plant, machines, job_types, orders = empty_plant(), [], [], []
    overtime = [{"day": "2027-03-06", "start": "22:00", "end": "00:00", "replaces_shifts": True, "reason": "rush"}]
    shifts = [{"weekday": day, "start": "06:00", "end": "14:30:15"} for day in (0, 1, 2, 4)]
    rota = [shifts[0] | {"week": 2}, shifts[1] | {"valid_from": "2027-05-01", "valid_until": "2027-09-30"}]
    people, items, deliveries = [], [], []
    calendars = [{"code": "=days", "shifts": shifts, "overtime": overtime}, {"code": "always"}]
    calendars.append({"code": "rota", "shifts": rota, "rota_weeks": 4, "rota_start": "2027-03-01"})
    for index, name in enumerate(names):
        seconds, instant = SECONDS[index % len(SECONDS)], INSTANTS[index % len(INSTANTS)]
        stop = {"start": instant, "end": instant + timedelta(days=1), "reason": name}
        holidays = [{"first_day": "2027-12-24", "last_day": "2027-12-26", "name": name}]
        calendars.append({"code": name, "name": name, "shifts": shifts[:3], "holidays": holidays, "downtime": [stop]})
        machines.append({"code": name, "name": name, "calendar": "=days", "last_family": name, "downtime": [stop]})
        option = {"machine": "oven", "duration_seconds": seconds, "per_piece_seconds": seconds}
        first = {"number": 0, "name": name, "needs": [name, "crew"], "wait_seconds": seconds, "options": [option]}
        part = f"{name[:100]} part"
        people.append({"code": name, "name": name, "calendar": "rota", "skills": [name, "welding"], "absences": [stop]})
        items.append({"code": part, "name": name, "unit": "kg", "stock": 1.125, "counted_at": "2020-03-01T08:00"})
        items.append({"code": name, "counted_at": "2020-03-01", "lead_time_days": 3, "order_multiple": 5})
        deliveries.append({"reference": name, "item": part, "quantity": 1.125, "at": instant})
        first["needs"] += [{"skill": name, "share": 0.5, "during": "setup"}, {"skill": "welding"}, {"skill": "welding"}]
        first |= {"planned_scrap": Decimal("0.005"), "spread": Decimal("1.25")}
        first["components"] = [{"item": part, "per_piece": Decimal("1.125"), "per_lot": 2}]
        second = {"pausable": False, "options": [option, {"machine": name, "duration_seconds": 0}]}
        routes = [{"name": name, "steps": [first, second]}, {"name": name, "any_order": True, "steps": [second]}]
        job_types.append({"code": name, "name": name, "family": name, "routes": [*routes, {"steps": [first]}]})
        order = {"reference": name, "job_type": name, "quantity": 1200, "due": instant, "release": instant}
        orders.append(with_every_rule(name, seconds, instant))
        orders.append(order | {"weight": seconds % 1000, "after": names[:index][-2:], "status": "on_hold"})
        orders[-1] |= {"to_stock": True, "customer": name, "sales_order": name, "notes": name, "promised": instant}
    pairs = [{"from_family": name, "to_family": name, "duration_seconds": SECONDS[2]} for name in names]
    machines += [{"code": "crew", "capacity": 3}, {"code": "oven", "blocking": True, "changeovers": pairs}]
    machines.append({"code": "mixer", "default_changeover_seconds": 90})
    machines += [{"code": "bath", "batch_size": Decimal("20.5")}, {"code": "plater", "subcontractor": True}]
    machines.append(
        {"code": "press", "calendar": "=days", "overtime": overtime, "downtime": [{"start": INSTANTS[0], "end": None}]}
    )
    job_types.append(
        {
            "code": "wire",
            "unit": "m",
            "lot_size": 2.5,
            "routes": [
                {
                    "steps": [
                        step(press=(1, 1)) | {"send_ahead": 1.5},
                        {"untimed": True, "options": [{"machine": "mixer"}]},
                    ]
                }
            ],
        }
    )
    orders.append({"reference": "wire", "job_type": "wire", "quantity": 1.5, "unit": "km"})
    upsert_calendars(plant=plant, rows=calendars, user=None)
    upsert_machines(plant=plant, rows=machines, user=None)
    PEOPLE.upsert(plant, people, None, False)
    ITEMS.upsert(plant, items, None, False)
    upsert_job_types(plant=plant, rows=job_types, user=None)
    DELIVERIES.upsert(plant, deliveries, None, False)
    upsert_orders(plant=plant, rows=orders, user=None)
    return plant


@pytest.mark.parametrize("format", FORMATS)
@settings(max_examples=1)
@example(names=AWKWARD)
@given(
    names=st.lists(
        st.text(st.characters(codec="utf-8", min_codepoint=1)).filter(str.strip), max_size=6, unique_by=folded
    )
)
def test_an_export_imports_unchanged_here_and_in_an_empty_plant(db, format, names):
    with transaction.atomic():
        plant, twin = plant_holding(names), empty_plant()
        for kind in LAYOUTS:
            content = export_list(plant=plant, kind=kind, format=format).content
            report = load(plant, content, kind)
            assert (
                [entry.changes for entry in report.outcome.entries if entry.changes],
                report.created,
                report.skipped,
            ) == ([], 0, [])
            load(twin, content, kind)
            assert LAYOUTS[kind].kind.rows(twin) == LAYOUTS[kind].kind.rows(plant)
        transaction.set_rollback(True)


def test_one_workbook_carries_a_whole_plant_with_its_settings(db):
    plant = update_plant(
        plant=plant_holding(AWKWARD[:7]),
        data={"tick_seconds": 30, "setup_weight": 2.5, "spread": 0.125, "start_late": True, "margin_seconds": 60},
        user=None,
    )
    content = export_list(plant=plant, kind="plant", format="xlsx").content
    twin = make_plant(time_zone="Asia/Tokyo")

    preview = load(twin, content, "plant", dry_run=True)
    assert [(part.kind, part.created) for part in preview.parts] == [
        (kind, len(rows)) for kind, rows in rows_of(plant).items()
    ]
    twin.refresh_from_db()
    assert (twin.time_zone, any(rows_of(twin).values()), twin.changes.count()) == ("Asia/Tokyo", False, 0)

    load(twin, content, "plant")
    twin.refresh_from_db()
    assert (twin.time_zone, twin.tick_seconds, twin.setup_weight) == ("Europe/Berlin", 30, 2.5)
    assert (twin.spread, twin.start_late, twin.margin_seconds) == (0.125, True, 60)
    assert rows_of(twin) == rows_of(plant)


@pytest.mark.parametrize("format", FORMATS)
def test_full_changeover_tables_are_a_matrix_that_imports_again(db, format, settings):
    settings.PETRISHOP_MAX_ROWS = 100
    families = [*AWKWARD, *(f"colour {number}" for number in range(10)), "Name", "5 h"]
    pairs = [
        {"from_family": before, "to_family": after, "duration_seconds": 20 * ((row * column) % 7)}
        for row, before in enumerate(families)
        for column, after in enumerate(families)
    ]
    plant, twin = empty_plant(), empty_plant()
    machines = [{"code": "mixer", "changeovers": pairs}, {"code": "saw"}, {"code": "mill", "changeovers": pairs[5:7]}]
    upsert_machines(plant=plant, rows=machines, user=None)
    content = export_list(plant=plant, kind="machines", format=format).content
    assert load(plant, content, "machines").unchanged == 3
    load(twin, content, "machines")
    assert rows_of(twin) == rows_of(plant)


def test_a_fault_on_the_last_sheet_keeps_the_others_out(db):
    plant = make_plant()
    content = workbook(
        Maschinen=[["Machine"], ["SAW"]],
        Tabelle2=[["Item", "Machine", "Minutes"], ["HUB", "SAW", 5]],
        Orders=[["Order", "Item", "Qty"], ["A", "HUB", 1], ["B", "HUB", -1]],
    )
    assert [fault[:2] for fault in faults(plant, content, "plant")] == [(3, "Orders: Qty")]
    assert not any(rows_of(plant).values())


def test_a_shop_that_uses_no_rule_gets_no_columns_for_them(db):
    plant = make_shop()
    headers = {kind: csv_rows(export_list(plant=plant, kind=kind, format="csv"))[0] for kind in LAYOUTS}
    assert [headers[kind][-1] for kind in USUAL_KINDS] == [
        "Down because",
        "Down because",
        "Steps in any order",
        "Completed",
    ]


def csv_rows(export):
    return list(csv.reader(io.StringIO(export.content.decode("utf-8-sig"), newline="")))


@pytest.mark.parametrize("name", ["=1+1", "<img src=x onerror=alert(1)>", "000123"])
def test_text_stays_text_in_every_export(db, name):
    plant = make_shop(orders=0)
    make_job_type(plant, name, step(saw=5))
    make_order(plant, name, name)
    run = make_run(plant)
    for export in [
        lambda format: export_list(plant=plant, kind="routings", format=format),
        lambda format: export_list(plant=plant, kind="orders", format=format),
        lambda format: export_schedule(run=run, format=format),
    ]:
        book = export("xlsx").content
        assert cells_of(book)[-1][0] == name
        assert b"<f>" not in zipfile.ZipFile(io.BytesIO(book)).read("xl/worksheets/sheet1.xml")
        assert csv_rows(export("csv"))[-1][0] == name.replace("=1", "'=1")


@pytest.mark.parametrize(
    ("start", "times", "cell"),
    [
        ("2027-03-28T00:55Z", ["2027-03-28T01:55:00+01:00", "2027-03-28T03:05:00+02:00"], "2027-03-28 03:05:00"),
        ("2027-10-31T00:55Z", ["2027-10-31T02:55:00+02:00", "2027-10-31T02:05:00+01:00"], "2027-10-31T02:05:00+01:00"),
    ],
)
def test_a_schedule_is_in_the_plants_zone_while_the_clocks_change(db, start, times, cell):
    run = make_run(make_shop(orders=1, time_zone="Europe/Berlin"), start=datetime.fromisoformat(start))
    headers, sawing, milling = csv_rows(export_schedule(run=run, format="csv"))
    sawing = dict(zip(headers, sawing, strict=True))
    assert [sawing[name] for name in ("Machine", "Start", "End", "Working minutes")] == ["saw", *times, "10"]
    book = export_schedule(run=run, format="xlsx").content
    assert str(cells_of(book)[1][headers.index("End")]) == cell
    assert [[row[0] for row in cells_of(book, sheet)[1:]] for sheet in (1, 2)] == [["SO-1"], ["saw", "mill"]]
    assert milling[headers.index("Start")] == times[1]


def test_a_run_without_a_schedule_is_not_exported(db):
    with pytest.raises(Conflict):
        export_schedule(run=queue_run(plant=make_shop(), user=None), format="csv")


def test_a_cell_that_a_workbook_would_cut_short_is_refused(plant):
    earlier = [{"reference": f"{number:0200}", "job_type": "AXLE", "quantity": 1} for number in range(170)]
    upsert_orders(plant=plant, rows=earlier, user=None)
    make_order(plant, "last", "AXLE", after=[row["reference"] for row in earlier])
    with pytest.raises(Conflict, match="Export it as CSV"):
        export_list(plant=plant, kind="orders", format="xlsx")
    assert load(plant, export_list(plant=plant, kind="orders", format="csv").content).unchanged == 171


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("kind", LAYOUTS)
def test_every_column_of_a_template_is_recognised(plant, kind, format):
    report = load(plant, export_template(kind=kind, format=format).content, kind)
    assert [match.field for match in report.columns] == [field.name for field in LAYOUTS[kind].template]


def test_the_templates_examples_make_a_plant(db):
    plant = make_plant()
    for kind in LAYOUTS:
        examples = ",".join(field.example for field in LAYOUTS[kind].template)
        report = load(plant, export_template(kind=kind, format="csv").content + examples.encode(), kind)
        assert (report.created, report.updated) == ((0, 1) if kind == "bills" else (1, 0))
