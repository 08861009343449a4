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
from scheduler.imports.importing import KINDS
from scheduler.imports.layouts import LAYOUTS
from scheduler.services.records.job_types import upsert_job_types
from scheduler.services.records.machines import upsert_machines
from scheduler.services.records.orders import upsert_orders
from scheduler.services.runs.queueing import queue_run
from tests.factories import make_calendar, make_job_type, make_order, make_plant, make_run, make_shop, step
from tests.scheduler.imports.files import cells_of, load

AWKWARD = [
    *["=1+1", "<img src=x onerror=alert(1)>", "000123", "'=1", "'quoted'", " padded ", 'a;b,"c"', "two\r\nlines"],
    *["Total", "TOTAL", "#N/A", "1.2E+11", "2027-03-05", "-", "---", "@x", "\t=1", "e\u0301", "é", "[Total] x", "(m)"],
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
    plant = make_plant(time_zone="Europe/Berlin")
    make_calendar(plant, "=days")
    return plant


def plant_holding(names):
    """Every name stands in every place that takes one."""
    plant, machines, job_types, orders = empty_plant(), [], [], []
    for index, name in enumerate(names):
        seconds, instant = SECONDS[index % len(SECONDS)], INSTANTS[index % len(INSTANTS)]
        stop = {"start": instant, "end": instant + timedelta(days=1), "reason": name}
        machines.append({"code": name, "name": name, "calendar": "=days", "last_family": name, "downtime": [stop]})
        option = {"machine": "oven", "duration_seconds": seconds, "per_piece_seconds": seconds}
        first = {"number": 0, "name": name, "needs": [name, "crew"], "wait_seconds": seconds, "options": [option]}
        second = {"pausable": False, "options": [option, {"machine": name}]}
        routes = [{"name": name, "steps": [first, second]}, {"name": name, "any_order": True, "steps": [second]}]
        job_types.append({"code": name, "name": name, "family": name, "routes": [*routes, {"steps": [first]}]})
        order = {"reference": name, "job_type": name, "quantity": 1200, "due": instant, "release": instant}
        orders.append(order | {"weight": seconds % 1000, "after": names[:index][-2:], "status": "on_hold"})
    pairs = [{"from_family": name, "to_family": name, "duration_seconds": SECONDS[2]} for name in names]
    machines += [{"code": "crew", "capacity": 3}, {"code": "oven", "blocking": True, "changeovers": pairs}]
    upsert_machines(plant=plant, rows=machines, user=None)
    upsert_job_types(plant=plant, rows=job_types, user=None)
    upsert_orders(plant=plant, rows=orders, user=None)
    return plant


@pytest.mark.parametrize("format", FORMATS)
@settings(max_examples=5)
@example(names=AWKWARD)
@given(
    names=st.lists(st.text(st.characters(codec="utf-8", min_codepoint=1)).filter(str.strip), max_size=6, unique=True)
)
def test_an_export_imports_unchanged_here_and_in_an_empty_plant(db, format, names):
    with transaction.atomic():
        plant, twin = plant_holding(names), empty_plant()
        for kind in KINDS:
            content = export_list(plant=plant, kind=kind, format=format).content
            report = load(plant, content, kind)
            assert (report.created, report.updated, report.skipped) == (0, 0, [])
            load(twin, content, kind)
            assert LAYOUTS[kind].kind.rows(twin) == LAYOUTS[kind].kind.rows(plant)
        transaction.set_rollback(True)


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
@pytest.mark.parametrize("kind", KINDS)
def test_every_column_of_a_template_is_recognised(plant, kind, format):
    report = load(plant, export_template(kind=kind, format=format).content, kind)
    assert [match.field for match in report.columns] == [field.name for field in LAYOUTS[kind].template]


def test_the_templates_examples_make_a_plant(db):
    plant = make_plant()
    make_calendar(plant, "DAYS")
    for kind in KINDS:
        examples = ",".join(field.example for field in LAYOUTS[kind].template)
        assert load(plant, export_template(kind=kind, format="csv").content + examples.encode(), kind).created == 1
