"""What holds for every route. The routes come from the schema, so a new one is tested without being listed here."""

from datetime import datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from jsonschema_rs import Draft202012Validator

from scheduler.models import Plant
from scheduler.services.runs.queueing import queue_run
from tests.scheduler.api.client import expect, faults
from tests.scheduler.api.world import Operation, openapi, operations

ROLES = ["viewer", "operator", "planner", "admin"]
MOST_QUERIES = 14

ALL = operations()
LISTS = [operation for operation in ALL if "cursor" in operation.parameters]
WITH_BODY = [operation for operation in ALL if operation.example]
CONDITIONAL = [operation for operation in ALL if "If-Match" in operation.parameters]


def each(selected):
    return pytest.mark.parametrize("operation", selected, ids=str)


def lowest_role(operation):
    if operation.route.startswith("/webhooks/") or str(operation) == "DELETE /plants/{code}/":
        return "admin"
    if operation.method == "GET":
        return "viewer"
    return "operator" if operation.route.startswith(("progress/", "breakdowns/")) else "planner"


def mismatches(schema, document):
    validator = Draft202012Validator({**schema, "components": openapi()["components"]}, validate_formats=True)
    return [error.message for error in validator.iter_errors(document)]


@each(ALL)
def test_the_lowest_role_gets_the_documented_answer_to_the_documented_example(world, operation):
    response = world.call(operation, world.as_role[lowest_role(operation)])
    assert response.status_code == operation.success, response.content
    assert f"the {lowest_role(operation)} role" in operation.described["description"]
    described = operation.described["responses"][str(operation.success)]
    assert all(header in response for header in described.get("headers", ()))
    if response.content:
        media_type = response["Content-Type"].split(";")[0]
        body = response.json() if media_type == "application/json" else response.content.decode("latin-1")
        assert mismatches(described["content"][media_type]["schema"], body) == []
    if "Location" in response:
        assert world.admin.read(response["Location"]).keys() == response.json().keys()


@each([operation for operation in ALL if operation.route.endswith("/csv/")])
def test_csv_has_an_operation_of_its_own_for_generated_clients(world, operation):
    listing = Operation("GET", operation.path.removesuffix("csv/"))
    query = {"ordering": "-" + listing.parameters["ordering"]["schema"]["default"]}
    assert world.call(operation, query=query).content == world.call(listing, query=query | {"format": "csv"}).content
    assert operation.described["responses"]["200"]["content"] == {"text/csv": {"schema": {"type": "string"}}}
    assert "format" not in listing.parameters


def test_every_example_fits_its_schema():
    schemas = openapi()["components"]["schemas"].values()
    examples = [(schema, example) for schema in schemas for example in schema.get("examples", ())]
    assert len(examples) > 25
    assert [problem for schema, example in examples for problem in mismatches(schema, example)] == []


@each(ALL)
def test_refusals(world, operation):
    anonymous = world.call(operation, authorization="")
    expect(401, anonymous)
    assert anonymous["WWW-Authenticate"].startswith("Bearer")
    for role in ROLES[: ROLES.index(lowest_role(operation))]:
        expect(403, world.call(operation, world.as_role[role]))
    assert faults(world.call(operation, query={"colour": "red"})) == ["colour"]
    if "{code}" in operation.path:
        expect(404, world.call(operation, plant="nowhere", ids="works"))
    if "{code}" in operation.path and operation.path.count("{") > 1 and "{kind}" not in operation.path:
        expect(404, world.call(operation, ids="other"))


@each(WITH_BODY)
def test_an_unknown_field_is_named(world, operation):
    if isinstance(operation.example, list):
        assert faults(world.call(operation, body=[operation.example[0] | {"colour": "red"}])) == [(0, "colour")]
    else:
        assert faults(world.call(operation, body=operation.example | {"colour": "red"})) == ["colour"]
    [media_type] = operation.described["requestBody"]["content"]
    assert media_type in expect(415, world.call(operation, body=b"<order/>", content_type="text/xml"))["detail"]


@each(CONDITIONAL)
def test_an_edit_holds_only_for_the_version_that_was_read(world, operation):
    read = Operation("GET", operation.path)
    before = world.call(read)
    expect(412, world.call(operation, if_match='"0-0"'))
    assert world.call(read).content == before.content
    edit = world.call(operation, if_match=before["ETag"])
    expect(operation.success, edit)
    if operation.method == "DELETE":
        expect(404, world.call(read))
    if operation.method == "PATCH" and not operation.route.startswith("families/"):  # Its one field is in its address.
        assert before["ETag"] != edit["ETag"] == world.call(read)["ETag"]
        expect(412, world.call(operation, if_match=before["ETag"]))


@each([operation for operation in ALL if operation.method == "PUT"])
def test_what_was_read_can_be_sent_back_and_changes_nothing(world, operation):
    before = world.call(Operation("GET", operation.path))
    after = world.call(operation, body=before.json())
    assert (expect(200, after), after["ETag"]) == (before.json(), before["ETag"])


def comparable(value):
    """An empty value is the largest."""
    if isinstance(value, str) and value[:2] == "20" and "T" in value:
        value = datetime.fromisoformat(value)
    return (value is None, value)


@each(LISTS)
def test_pages_give_each_row_once_in_every_order(world, operation):
    api, address = world.admin, world.address(operation)
    names = operation.parameters["ordering"]["description"].split("`")[1::2]
    # The step back walks each order in reverse, so only two are also asked for in reverse.
    for ordering in [*names, *(f"-{name}" for name in names if name in (names[0], "due"))]:
        whole = api.read(address, ordering=ordering)
        rows, name = whole["results"], ordering.lstrip("-")
        assert (len(rows) > 1, whole["next"], whole["previous"]) == (True, None, None)
        if name in rows[0]:
            values = [comparable(row[name]) for row in rows]
            assert values == sorted(values, reverse=ordering != name), ordering
        pages = [api.read(address, ordering=ordering, page_size=max(1, len(rows) // 3))]
        while pages[-1]["next"]:
            pages.append(api.read(pages[-1]["next"]))
        assert [row for page in pages for row in page["results"]] == rows, ordering
        assert api.read(pages[-1]["previous"])["results"] == pages[-2]["results"], ordering


@each(LISTS)
def test_bad_paging_is_refused(world, operation):
    for name, value in [("cursor", "x"), ("ordering", "colour"), ("page_size", "0"), ("page_size", "1001")]:
        assert faults(world.call(operation, query={name: value})) == [name]


@each(LISTS)
def test_more_rows_take_no_more_queries(world, operation):
    def cost(**options):
        with CaptureQueriesContext(connection) as queries:
            rows = expect(200, world.call(operation, **options))["results"]
        return len(rows), len(queries)

    small = {"plant": "other"} if "{code}" in operation.path else {"query": {"page_size": 1}}
    (few, queries_for_few), (many, queries_for_many) = cost(**small), cost()
    assert few < many or operation.route == "runs/{id}/machines/"
    # Saying whether a pin can hold takes the whole plant.
    assert queries_for_few == queries_for_many <= MOST_QUERIES * (4 if operation.route == "pins/" else 1)


def moment(row, field):
    return row[field] and datetime.fromisoformat(row[field])


# For each filter that is not "this field has this value": the fields that it reads, and when it keeps a row.
RANGES = {
    "updated_since": (("updated_at", "at", "finished_at", "published_at"), datetime.__ge__),
    "created_after": (("created_at",), datetime.__ge__),
    "created_before": (("created_at",), datetime.__le__),
    "due_after": (("due",), datetime.__gt__),
    "due_before": (("due",), datetime.__le__),
    "ends_after": (("end",), datetime.__gt__),
    "release_before": (("release_at",), datetime.__le__),
    "starts_before": (("setup_start",), datetime.__lt__),
}


def trials(name, rows):
    """Values for a filter, each with the rows that it should keep."""
    if name in RANGES:
        fields, keeps = RANGES[name]
        field = next(field for field in fields if field in rows[0])
        for limit in {moment(row, field) for row in (rows[0], rows[1], rows[-1])} - {None}:
            yield limit.isoformat(), [row for row in rows if row[field] and keeps(moment(row, field), limit)]
    elif name == "search":
        searched = ("reference", "job_type", "code", "name", "item")
        for word in ("EXTRA-1", "try 1", "axes", "Other", "unused"):
            yield word, [row for row in rows if any(word.lower() in row.get(key, "").lower() for key in searched)]
    elif name == "at_risk":
        risky = [row for row in rows if row["on_time_chance"] is not None and row["on_time_chance"] < 0.8]
        yield "true", [row for row in risky if not row["late_seconds"]]
    elif name == "skill":
        yield "turning", [row for row in rows if "turning" in row["skills"]]
    elif name == "late":
        yield "true", [row for row in rows if row["late_seconds"]]
    else:
        for value in list(dict.fromkeys(row[name] for row in rows if row[name] not in (None, "")))[:2]:
            yield value, [row for row in rows if row[name] == value]


@each(LISTS)
def test_each_filter_keeps_the_rows_that_it_says(world, operation):
    if operation.route == "runs/":
        queue_run(plant=Plant.objects.get(code="works"), user=None, solver="auto")
    api, address = world.admin, world.address(operation)
    rows = api.rows(address)
    filters = {name for name, parameter in operation.parameters.items() if parameter["in"] == "query"}
    for name in filters - {"cursor", "ordering", "page_size", "format", "at"}:
        sizes = []
        for value, kept in trials(name, rows):
            found = api.rows(address, **{name: value})
            if (operation.route, name) == ("runs/", "updated_since"):
                found = [row for row in found if row["finished_at"]]
            assert found == kept, (name, value)
            sizes.append(len(kept))
        assert any(0 < size < len(rows) for size in sizes), f"No trial of {name} could have failed."
        assert faults(api.get(address, **{name: "\x00"}))[0].startswith(name)


@each([operation for operation in LISTS if Operation("POST", operation.path) in ALL])
def test_a_row_of_a_list_is_what_its_own_address_gives(world, operation):
    one = next(other for other in CONDITIONAL if other.path.startswith(operation.path))._replace(method="GET")
    assert expect(200, world.call(one)) in world.admin.rows(world.address(operation))
