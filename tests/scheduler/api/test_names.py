"""Names that a client would resolve to another address."""

import pytest

from scheduler.models import Calendar, JobType, Machine, Order
from tests.factories import step
from tests.scheduler.api.client import expect, faults
from tests.scheduler.api.world import multipart

pytestmark = pytest.mark.usefixtures("shop")

KINDS = {
    "orders": (Order, "reference", {"job_type": "bracket", "quantity": 1}),
    "machines": (Machine, "code", {}),
    "calendars": (Calendar, "code", {"shifts": [{"weekday": 0, "start": "08:00", "end": "16:00"}]}),
    "job-types": (JobType, "code", {"routes": [{"steps": [step(saw=1)]}]}),
}


@pytest.mark.parametrize("folder", KINDS)
def test_a_new_name_with_a_part_of_dots_is_refused(api, folder):
    _, key, row = KINDS[folder]
    expect(201, api.post(f"{folder}/", {**row, key: "v1.../..a"}))
    for name in [".", "..", "../mill", "a/./b", "a/..", "a\\..\\b"]:
        assert faults(api.post(f"{folder}/", {**row, key: name})) == [key]
        assert faults(api.post(f"{folder}/bulk/", [{**row, key: name}])) == [(0, key)]
        assert faults(api.patch(f"{folder}/v1.../..a/", {key: name})) == [key]


def test_a_file_cannot_bring_one_in(api):
    upload = multipart(b"reference,job_type,quantity\n..,bracket,5\n", kind="orders")
    [fault] = expect(400, api.post("imports/", **upload))["errors"]
    assert (fault["row"], "no address" in fault["message"]) == (2, True)


@pytest.mark.parametrize("folder", KINDS)
def test_a_stored_one_can_be_edited_copied_and_renamed(api, folder):
    model, key, row = KINDS[folder]
    expect(201, api.post(f"{folder}/", {**row, key: "old"}))
    model.objects.filter(**{key: "old"}).update(**{key: ".."})

    assert api.read(f"{folder}/%2E%2E/") == api.read(f"{folder}/%252E%252E/")
    expect(200, api.post(f"{folder}/bulk/", [{key: ".."}]))
    expect(200, api.patch(f"{folder}/%252E%252E/", {key: ".."}))
    expect(201, api.post("copy/", {"code": "what-if", "name": "What if"}))
    assert expect(200, api.patch(f"{folder}/%252E%252E/", {key: "new"}))[key] == "new"
    expect(404, api.get(f"{folder}/%252E%252E/"))
