"""Keeping an ERP's orders in step."""

import pytest

from scheduler.models import Change
from tests.scheduler.api.client import expect, faults

pytestmark = pytest.mark.usefixtures("shop")


def order(reference, **fields):
    return {"reference": reference, "job_type": "bracket", "quantity": 1, **fields}


def test_a_bulk_call_adds_and_changes_by_reference_and_repeating_it_changes_nothing(api):
    rows = [order("000123", due="2027-03-05", weight=0.1), order("SO-1", quantity=7, after=["000123"]), order("SO-2")]
    assert expect(200, api.post("orders/bulk/", rows)) == {"created": 1, "updated": 1, "unchanged": 1}
    stored, changes = api.rows("orders/"), Change.objects.count()
    assert [(row["reference"], row["quantity"], row["weight"], row["after"]) for row in stored] == [
        ("000123", 1, 0.1, []),
        ("SO-1", 7, 1, ["000123"]),
        ("SO-2", 1, 1, []),
    ]
    assert expect(200, api.post("orders/bulk/", rows)) == {"created": 0, "updated": 0, "unchanged": 3}
    assert (api.rows("orders/"), Change.objects.count()) == (stored, changes)


def test_every_bad_row_is_reported_by_index_and_no_row_is_stored(api):
    before = api.rows("orders/")
    rows = [order("A"), order("B", quantity=0, due="soon"), order("SO-1", quantity=9), order("C", job_type="braket")]
    response = api.post("orders/bulk/", [*rows, order("A"), "D"])
    assert faults(response) == [(1, "quantity"), (1, "due"), (3, "job_type"), (4, "reference"), (5, "")]
    assert "Did you mean bracket?" in response.json()["errors"][2]["message"]
    assert api.rows("orders/") == before


def test_a_dry_run_counts_but_stores_nothing(api):
    assert expect(200, api.post("orders/bulk/", [order("A")], query={"dry_run": "true"}))["created"] == 1
    expect(404, api.get("orders/A/"))


def test_a_list_that_was_read_can_be_sent_back(api):
    for folder in ("orders", "machines", "job-types"):
        rows = api.rows(f"{folder}/")
        assert expect(200, api.post(f"{folder}/bulk/", rows))["unchanged"] == len(rows) > 0


def test_updated_since_gives_changes_and_cancellations_and_the_log_gives_deletions(api):
    since = expect(201, api.post("orders/", order("A")))["updated_at"]
    api.post("orders/bulk/", [{"reference": "SO-2", "status": "cancelled"}, order("SO-1")])
    expect(204, api.call("DELETE", "orders/A/"))
    # The + of the offset is left unescaped, as people do.
    changed = api.rows(f"orders/?updated_since={since}")
    assert [(row["reference"], row["status"]) for row in changed] == [("SO-2", "cancelled")]
    assert [row["record"] for row in api.rows("changes/", action="deleted", updated_since=since)] == ["A"]


def test_a_walk_through_pages_of_a_hundred_survives_changes_behind_it(api):
    api.post("orders/bulk/", [order(f"A-{number:03}") for number in range(148)])
    first = api.read("orders/")
    api.call("DELETE", "orders/A-000/")
    rows = first["results"] + api.rows(first["next"])
    assert (list(first), len(first["results"])) == (["next", "previous", "results"], 100)
    assert len(rows) == len({row["reference"] for row in rows}) == 150


@pytest.mark.parametrize("reference", ["WH/MO/00012", "000123", "bulk", "a b?c#d%2F", "Größe\n1", "SO-1/"])
def test_any_reference_has_an_address(api, reference):
    address = api.post("orders/", order(reference))["Location"]
    assert expect(200, api.patch(address, {"quantity": 3}))["reference"] == reference
    assert [row["quantity"] for row in api.rows("orders/", reference=reference)] == [3]
    expect(204, api.call("DELETE", address))


def test_put_resets_what_it_leaves_out_and_patch_keeps_it(api):
    api.patch("orders/SO-1/", {"weight": 5})
    assert expect(200, api.patch("orders/SO-1/", {"quantity": 2}))["weight"] == 5
    assert expect(200, api.call("PUT", "orders/SO-1/", order("SO-1")))["weight"] == 1
    assert faults(api.call("PUT", "orders/SO-1/", {"quantity": 2})) == ["job_type"]


def test_an_etag_does_not_outlive_its_record(api):
    etag = api.get("orders/SO-1/")["ETag"]
    api.call("DELETE", "orders/SO-1/")
    api.post("orders/", order("SO-1"))
    expect(412, api.patch("orders/SO-1/", {"quantity": 2}, if_match=etag))


def test_deleting_what_is_in_use_names_its_users(api):
    assert expect(409, api.call("DELETE", "machines/saw/"))["reasons"] == ["job type bracket"]


@pytest.mark.parametrize(
    ("sent", "read"),
    [
        ("2027-01-15T08:00", "2027-01-15T08:00:00+01:00"),
        ("2027-07-15 08:00:00", "2027-07-15T08:00:00+02:00"),
        ("2027-07-15T08:00:00Z", "2027-07-15T10:00:00+02:00"),
        ("2027-07-15", "2027-07-16T00:00:00+02:00"),
        ("2027-10-31T02:30:00+01:00", "2027-10-31T02:30:00+01:00"),
    ],
)
def test_an_instant_without_an_offset_is_in_the_plants_zone(api, sent, read):
    assert expect(200, api.patch("orders/SO-1/", {"due": sent}))["due"] == read


@pytest.mark.parametrize(("sent", "reason"), [("2027-10-31T02:30", "twice"), ("2027-03-28T02:30", "does not exist")])
def test_an_instant_in_a_change_of_the_clocks_is_refused(api, sent, reason):
    answers = [
        api.patch("orders/SO-1/", {"release": sent}),
        api.post("runs/", {"start": sent}),
        api.get("orders/", updated_since=sent),
        api.get("schedule/", at=sent),
    ]
    assert all(reason in expect(400, answer)["errors"][0]["message"] for answer in answers)


def test_a_change_is_logged_with_its_user_and_request(api):
    request_id = api.patch("orders/SO-1/", {"quantity": 4})["X-Request-ID"]
    change = api.rows("changes/", ordering="-id")[0]
    assert (change["fields"], change["user"]) == ({"quantity": [1, 4]}, api.user.username)
    assert change["request_id"] == request_id
