"""Imports and exports. How a file is read is tested with the importer."""

import json

import pytest

from tests.run_factories import make_run
from tests.scheduler.api.client import expect, faults
from tests.scheduler.api.world import multipart

pytestmark = pytest.mark.usefixtures("shop")


def test_an_import_answers_with_a_summary_and_a_dry_run_stores_nothing(api):
    content = b"Order;Product;Qty;Colour\nSO-1;bracket;1;\nSO-2;bracket;2;\n000123;bracket;3;red\n"
    for dry_run, status in [("true", 404), ("false", 200)]:
        summary = expect(200, api.post("imports/", **multipart(content, kind="orders", dry_run=dry_run)))
        assert [summary[name] for name in ("rows", "created", "updated", "unchanged")] == [3, 1, 1, 1]
        expect(status, api.get("orders/000123/"))
    assert [column["field"] for column in summary["columns"]] == ["reference", "job_type", "quantity", None]


def test_bad_rows_are_named_as_the_file_numbers_them(api):
    content = b"reference,job_type,quantity\nA,bracket,1\nB,bracket,many\nC,gear,1\n"
    errors = expect(400, api.post("imports/", **multipart(content, kind="orders")))["errors"]
    assert [(error["row"], error["field"]) for error in errors] == [(3, "quantity"), (4, "job_type")]
    expect(404, api.get("orders/A/"))


def test_many_like_faults_are_counted_and_only_the_first_listed(api):
    rows = [f"A{number},gear {number},1" for number in range(2_000)] + ["Z,bracket,many"]
    answer = expect(
        400, api.post("imports/", **multipart("\n".join(["Order,Item,Qty", *rows]).encode(), kind="orders"))
    )
    assert [error["row"] for error in answer["errors"]] == [*range(2, 12), 2_002]
    assert [(group["field"], group["count"]) for group in answer["error_groups"]] == [("Item", 2_000), ("Qty", 1)]
    assert answer["error_count"] == 2_001


def test_a_whole_plant_is_one_workbook(api):
    summary = expect(200, api.post("imports/", **multipart(api.get("exports/plant/").content, kind="plant")))
    assert [(part["kind"], part["unchanged"]) for part in summary["parts"]][1:] == [
        ("machines", 2),
        ("routings", 1),
        ("orders", 2),
    ]
    assert faults(api.get("exports/plant/?format=csv")) == ["format"]


def test_what_a_file_leaves_open_is_said_beside_it(api):
    content = b"reference,job_type,quantity,Wanted\nA,bracket,1,03/04/2027 10:00\n"
    fields = {"kind": "orders", "columns": json.dumps({"Wanted": "due"})}
    assert "date_order" in expect(400, api.post("imports/", **multipart(content, **fields)))["detail"]
    expect(200, api.post("imports/", **multipart(content, date_order="dmy", **fields)))
    assert api.read("orders/A/")["due"] == "2027-04-03T10:00:00+02:00"


@pytest.mark.parametrize(
    "fields",
    [
        {"kind": ""},
        {"kind": "invoices"},
        {"kind": ["orders", "machines"]},
        {"dry_run": "perhaps"},
        {"encoding": "hex"},
        {"sheet": "\x00"},
        {"header_row": "9" * 5000},
        {"columns": "[" * 5000},
    ],
    ids=lambda fields: str(fields)[:30],
)
def test_a_bad_field_of_the_form_is_named(api, fields):
    assert faults(api.post("imports/", **multipart(**{"kind": "orders", **fields}))) == list(fields)


def test_a_form_that_is_empty_or_cut_short_is_refused(api):
    assert faults(api.post("imports/")) == ["kind", "file"]
    whole = multipart(kind="orders")
    expect(400, api.post("imports/", **whole | {"body": whole["body"][:-25]}))
    expect(400, api.post("imports/", **whole | {"content_type": "multipart/form-data"}))
    assert len(api.rows("orders/")) == 2


def test_a_repeated_upload_is_known_by_its_content(api):
    for _ in range(2):
        assert expect(200, api.post("imports/", **multipart(kind="orders"), idempotency_key="k"))["created"] == 1
    expect(422, api.post("imports/", **multipart(b"reference\nSO-1\n", kind="orders"), idempotency_key="k"))


@pytest.mark.parametrize("kind", ["machines", "routings", "orders"])
def test_an_export_imports_again_unchanged(api, kind):
    export = api.get(f"exports/{kind}/")
    assert export["Content-Disposition"] == f'attachment; filename="works-{kind}.xlsx"'
    summary = expect(200, api.post("imports/", **multipart(export.content, "export.xlsx", kind=kind)))
    assert summary["unchanged"] > summary["created"] == summary["updated"] == 0


def test_a_run_is_exported_in_the_format_that_is_asked_for(api, shop):
    address = f"runs/{make_run(shop).pk}/export/"
    assert api.get(address, format="csv").content.count(b"SO-1") == 2
    assert faults(api.get(address, format="pdf")) == ["format"]


@pytest.mark.parametrize("address", ["exports/orders/?format=csv", "runs/{}/orders/?format=csv"])
def test_no_separator_makes_a_formula_of_a_reference_and_it_imports_back(api, shop, address):
    expect(201, api.post("orders/", {"reference": "A;=1+1;", "job_type": "bracket", "quantity": 1}))
    content = api.get(address.format(make_run(shop).pk)).content
    assert b"A;'=1+1;" in content
    summary = expect(200, api.post("imports/", **multipart(content, kind="orders", dry_run="true")))
    assert (summary["rows"], summary["created"]) == (3, 0)
