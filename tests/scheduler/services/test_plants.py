import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.apps import apps
from django.db import connections

from scheduler.errors import Conflict, Invalid, Stale
from scheduler.models import Plant
from scheduler.services.audit import writing
from scheduler.services.records.copying import COPIED
from scheduler.services.records.machines import upsert_machines
from scheduler.services.records.plants import copy_plant, create_plant, delete_plant, update_plant
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.queueing import queue_run
from tests.factories import at, change_order, make_calendar, make_shop, pin, report
from tests.run_factories import make_run

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    """Has a row in every table that a plant owns."""
    plant = make_shop("busy", orders=3, time_zone="Europe/Berlin", tick_seconds=30)
    make_calendar(plant, holidays=[{"first_day": "2027-03-02"}])
    change_order(plant, "SO-3", after=["SO-2"], due=at(9), weight=0.5)
    report(plant, "SO-1", 10, "done")
    report(plant, "SO-1", 20, "started")
    saw = {
        "code": "saw",
        "calendar": "days",
        "last_family": "brass",
        "changeovers": [{"from_family": "brass", "to_family": "bracket", "duration_seconds": 90}],
        "downtime": [{"start": at(9), "end": at(10)}],
    }
    upsert_machines(plant=plant, rows=[saw], user=None)
    pin(plant, "SO-2", 20, machine="mill", start=at(12))
    publish_run(run=make_run(plant), user=None)
    return plant


def test_new_plant_meets_due_dates_by_the_minute():
    plant = create_plant(data={"code": "new", "name": "New"}, user=None)
    assert (plant.objective, plant.tick_seconds, plant.time_zone) == ("weighted_tardiness", 60, "UTC")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"code": "taken"}, "code: There is already a plant"),
        ({"code": "a/b"}, "code: Use only letters"),
        ({"time_zone": "Europe/Berlim"}, "time_zone: .* Did you mean Europe/Berlin"),
        ({"tick_seconds": 0}, "tick_seconds: This must be at least 1"),
    ],
)
def test_bad_plant_is_refused(fields, message):
    create_plant(data={"code": "taken", "name": "Taken"}, user=None)
    with pytest.raises(Invalid, match=message):
        create_plant(data={"code": "new", "name": "New", **fields}, user=None)


def test_stale_settings_are_refused():
    plant = make_shop()
    assert update_plant(plant=plant, data={"name": "First"}, user=None, version=1).version == 2
    with pytest.raises(Stale):
        update_plant(plant=plant, data={"name": "Second"}, user=None, version=1)


def test_another_tick_leaves_durations_alone():
    plant = make_shop(orders=1)
    update_plant(plant=plant, data={"tick_seconds": 5}, user=None)
    assert make_run(plant).end == at(minute=40)


def without_ids(document):
    return json.loads(json.dumps(document, default=str), object_hook=lambda part: part | {"key": None})


def test_copy_has_the_same_problem_and_no_runs(plant):
    copy = copy_plant(plant=plant, data={"code": "what-if"}, user=None)
    assert not copy.runs.exists()
    assert without_ids(make_run(copy, afresh=True).data.problem) == without_ids(plant.runs.get().data.problem)


def test_copy_shares_nothing_with_its_original(plant):
    problem = plant.runs.get().data.problem
    copy = copy_plant(plant=plant, data={"code": "what-if"}, user=None)
    delete_plant(plant=plant)
    assert without_ids(make_run(copy).data.problem) == without_ids(problem)


def test_every_kind_of_record_is_copied_or_known_to_stay_behind():
    owned = {Plant, *COPIED}
    pointing = {m for m in apps.get_models() if any(field.related_model in owned for field in m._meta.concrete_fields)}
    left = {model.__name__ for model in pointing - owned if not model.__name__.startswith("Run")}
    assert left == {"Change", "Publication", "Quote", "Advice", "FirstPromise", "ImportAnswers", "Webhook"}


@pytest.mark.django_db(transaction=True)
def test_copying_does_not_wait_for_the_plants_lock():
    plant = make_shop()

    def copy():
        with closing(connections["default"]):
            return copy_plant(plant=plant, data={"code": "what-if"}, user=None)

    with ThreadPoolExecutor() as pool, writing(plant):
        change_order(plant, "SO-1", quantity=7)
        twin = pool.submit(copy).result(timeout=30)
    assert list(twin.orders.values_list("reference", "quantity")) == [("SO-1", 1), ("SO-2", 1)]


def test_deleted_plant_leaves_nothing_behind(plant):
    delete_plant(plant=plant)
    assert [model for model in apps.get_app_config("scheduler").get_models() if model.objects.exists()] == []


def test_plant_with_an_unfinished_run_is_not_deleted():
    plant = make_shop()
    queue_run(plant=plant, user=None)
    with pytest.raises(Conflict, match="Stop it first"):
        delete_plant(plant=plant)
