"""What holds for calendars, machines, job types and orders alike."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone

from scheduler.errors import InUse, Invalid, Stale
from scheduler.models import Change
from scheduler.services.records.calendars import CALENDARS
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.orders import ORDERS, delete_orders
from tests.factories import at, change_order, make_calendar, make_machine, make_shop, make_user, step

pytestmark = pytest.mark.django_db

STOP = {"start": at(1), "end": at(2), "reason": "Service"}
# Each kind, a row that uses every nested list, and a change to it.
KINDS = {
    "calendar": (
        CALENDARS,
        {
            "code": "NEW",
            "shifts": [
                {"weekday": 1, "start": "22:00", "end": "24:00"},
                {"weekday": 0, "start": "06:00", "end": "14:00"},
            ],
            "holidays": [{"first_day": "2027-12-24"}],
            "downtime": [STOP],
        },
        {"name": "Other"},
    ),
    "machine": (
        MACHINES,
        {
            "code": "NEW",
            "changeovers": [{"from_family": "a", "to_family": "b", "duration_seconds": 0.1}],
            "downtime": [STOP, STOP],
        },
        {"name": "Other"},
    ),
    "job type": (JOB_TYPES, {"code": "NEW", "routes": [{"steps": [step("mill", saw=(1, 0.1))]}]}, {"name": "Other"}),
    "order": (
        ORDERS,
        {"reference": "NEW", "job_type": "bracket", "quantity": 3, "due": "2027-03-05", "after": ["SO-2", "SO-1"]},
        {"quantity": 4},
    ),
}
each_kind = pytest.mark.parametrize(("kind", "row", "change"), KINDS.values(), ids=KINDS)


@pytest.fixture
def plant():
    return make_shop(time_zone="Europe/Berlin")


@each_kind
def test_repeated_upsert_writes_nothing(plant, kind, row, change):
    assert kind.upsert(plant, [row], None, dry_run=False).created == 1
    changes, rows = Change.objects.count(), kind.rows(plant)

    assert kind.upsert(plant, [row], None, dry_run=False).unchanged == 1
    assert kind.upsert(plant, rows, None, dry_run=False).unchanged == len(rows)
    assert (Change.objects.count(), kind.rows(plant)) == (changes, rows)


@each_kind
def test_fields_that_are_left_out_keep_their_values(plant, kind, row, change):
    before = kind.row(kind.save(plant, row, None, None, None))
    [entry] = kind.upsert(plant, [{kind.key: "NEW", **change}], None, dry_run=False).entries
    assert kind.row(kind.stored(plant).get(pk=entry.record.pk)) == before | change


@each_kind
def test_dry_run_stores_nothing(plant, kind, row, change):
    before = kind.rows(plant)
    assert kind.upsert(plant, [row], None, dry_run=True).created == 1
    assert kind.rows(plant) == before


@each_kind
def test_every_bad_row_is_named_and_the_good_ones_are_not_stored(plant, kind, row, change):
    before = kind.rows(plant)
    rows = [row, row | {kind.key: "a\0b"}, row, "text", row | {kind.key: "B", "colour": "red"}, row | {kind.key: " "}]
    with pytest.raises(Invalid) as refusal:
        kind.upsert(plant, rows, None, dry_run=False)
    places = [(fault.row, fault.field) for fault in refusal.value.faults]
    assert places == [(1, kind.key), (2, kind.key), (3, ""), (4, "colour"), (5, kind.key)]
    assert kind.rows(plant) == before


@each_kind
def test_second_editor_is_told_who_came_first(plant, kind, row, change):
    record = kind.save(plant, row, None, None, None)
    kind.save(plant, change, make_user(username="first"), record, record.version)
    with pytest.raises(Stale, match="NEW was changed by first"):
        kind.save(plant, row, None, record, record.version)
    with pytest.raises(Stale):
        kind.delete(plant, [record], None, record.version)
    kind.delete(plant, [record], None, record.version + 1)
    with pytest.raises(Stale, match="has been deleted"):
        kind.save(plant, row, None, record, None)


@each_kind
def test_name_is_unique_within_its_plant_alone(plant, kind, row, change):
    kind.save(plant, row, None, None, None)
    assert kind.save(make_shop(), row, None, None, None).plant != plant
    with pytest.raises(Invalid, match="NEW already exists"):
        kind.save(plant, row, None, None, None)


@each_kind
def test_changes_say_who_and_when_and_outlive_both_record_and_user(plant, kind, row, change):
    user, began = make_user(username="planner"), timezone.now()
    record = kind.save(plant, row, user, None, None)
    [(name, value)], before = change.items(), kind.row(record)
    changed = kind.save(plant, change, user, record, None)
    assert (changed.updated_by, changed.created_at) == (user, record.created_at)
    assert changed.updated_at > record.updated_at
    kind.delete(plant, [record], user)
    user.delete()

    trail = plant.changes.filter(label="NEW", username="planner", at__range=(began, timezone.now())).reverse()

    assert [(entry.action, entry.fields) for entry in trail] == [
        ("created", {}),
        ("updated", {name: [before[name], value]}),
        ("deleted", {}),
    ]


@each_kind
def test_many_rows_take_few_queries(plant, kind, row, change, django_assert_max_num_queries):
    for given in (row, change):
        with django_assert_max_num_queries(25):
            kind.upsert(plant, [given | {kind.key: f"N{number}"} for number in range(40)], None, dry_run=False)


def test_too_many_rows_are_refused_at_once(plant, settings, django_assert_num_queries):
    settings.PETRISHOP_MAX_ROWS = 2
    with pytest.raises(Invalid, match="at most 2"), django_assert_num_queries(0):
        MACHINES.upsert(plant, [{}] * 3, None, dry_run=False)


def test_deleting_something_in_use_says_what_uses_it(plant):
    calendar = make_calendar(plant)
    make_machine(plant, "lathe", calendar="days")
    change_order(plant, "SO-2", after=["SO-1"])
    with pytest.raises(InUse, match=r"^days is used by machine lathe\.$"):
        CALENDARS.delete(plant, [calendar], None)
    with pytest.raises(InUse, match=r"^saw is used by job type bracket\.$"):
        MACHINES.delete(plant, [plant.machines.get(code="saw")], None)
    with pytest.raises(InUse, match=r"^bracket is used by order SO-1, order SO-2\.$"):
        JOB_TYPES.delete(plant, [plant.job_types.get()], None)
    with pytest.raises(InUse, match=r"^SO-1 is used by the later order SO-2\.$"):
        ORDERS.delete(plant, [plant.orders.get(reference="SO-1")], None)
    delete_orders(plant=plant, orders=plant.orders.all(), user=None)
    assert not plant.orders.exists()


def test_long_list_of_uses_is_cut_short():
    plant = make_shop(orders=30)
    with pytest.raises(InUse, match="and 22 more"):
        JOB_TYPES.delete(plant, [plant.job_types.get()], None)


@pytest.mark.django_db(transaction=True)
def test_of_two_edits_at_the_same_moment_one_wins(plant):
    order, together = plant.orders.first(), Barrier(2)

    def edit(quantity):
        together.wait()
        try:
            return ORDERS.save(plant, {"quantity": quantity}, user=None, record=order, version=1).quantity
        except Stale:
            return None
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        outcomes = set(pool.map(edit, [5, 6]))
    order.refresh_from_db()
    assert outcomes == {order.quantity, None}
