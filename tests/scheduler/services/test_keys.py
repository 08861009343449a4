"""Steps and families are known by key, so editing their labels loses nothing."""

import random

import pytest

from scheduler.errors import InUse, Invalid
from scheduler.services.records.changeovers import changeover_times
from scheduler.services.records.families import FAMILIES
from scheduler.services.records.job_types import JOB_TYPES, upsert_job_types
from scheduler.services.records.machines import MACHINES, upsert_machines
from scheduler.services.records.orders import ORDERS, routes_in_use
from scheduler.services.records.plants import copy_plant
from tests.factories import at, change_machine, change_order, make_job_type, make_order, make_plant, step

pytestmark = pytest.mark.django_db

MACHINE_OF = {"Cut": "saw", "Wash": "booth", "Paint": "booth", "Pack": "bench", "Check": "bench"}


def route(*names, **fields):
    return {"steps": [step(**{MACHINE_OF[name]: 10}) | {"name": name} for name in names], **fields}


def reroute(plant, *routes):
    return upsert_job_types(plant=plant, rows=[{"code": "door", "routes": list(routes)}], user=None)


def keys(plant, position=0):
    return {each["name"]: each["key"] for each in JOB_TYPES.rows(plant)[0]["routes"][position]["steps"]}


def awaited(plant):
    return [(row["route"], row["step_number"]) for row in ORDERS.rows(plant)[0]["materials"]]


@pytest.fixture
def plant():
    """A door is cut, painted and packed, and the paint for the order SO-1 is still to come."""
    plant = make_plant()
    upsert_machines(plant=plant, rows=[{"code": code} for code in ("saw", "booth", "bench")], user=None)
    reroute(plant, route("Cut", "Paint", "Pack"))
    make_order(plant, "SO-1", "door", materials=[{"step_number": 20, "at": at(day=1)}])
    return plant


def test_a_step_put_before_another_on_the_same_machine_does_not_take_its_key(plant):
    reroute(plant, route("Cut", "Wash", "Paint", "Pack"))

    assert keys(plant) | {"Wash": None} == {"Cut": 10, "Wash": None, "Paint": 20, "Pack": 30}
    assert awaited(plant) == [(None, 30)]
    assert reroute(plant, route("Cut", "Wash", "Paint", "Pack")).unchanged == 1


def test_steps_keep_their_keys_through_any_edits_and_a_deleted_key_never_returns(plant):
    rng = random.Random(1)
    before = keys(plant)
    retired = set()
    for _ in range(12):
        names = ["Paint", *rng.sample(["Cut", "Pack"], rng.randint(0, 2))]
        rng.shuffle(names)
        reroute(plant, route(*names))
        after = keys(plant)
        assert all(after[name] == before[name] for name in after.keys() & before.keys())
        assert retired.isdisjoint(after.values())
        assert awaited(plant) == [(None, 10 * (names.index("Paint") + 1))]
        retired |= set(before.values()) - set(after.values())
        before = after


def test_steps_without_names_are_known_by_their_machines(plant):
    reroute(plant, {"steps": [step(bench=10), step(saw=10), step(booth=12)]})

    assert [each["key"] for each in JOB_TYPES.rows(plant)[0]["routes"][0]["steps"]] == [30, 10, 20]


def test_a_key_that_is_sent_back_outweighs_name_and_machine(plant):
    cut, paint, pack = JOB_TYPES.rows(plant)[0]["routes"][0]["steps"]
    reroute(plant, {"steps": [cut, paint | {"name": "Check", "options": pack["options"]}, cut | {"number": 40}]})

    first, second, copied = JOB_TYPES.rows(plant)[0]["routes"][0]["steps"]
    assert (first["key"], second["key"]) == (10, 20)
    assert copied["key"] not in (10, 20, 30)


def test_the_step_of_a_material_cannot_be_replaced_by_another_with_its_number(plant):
    with pytest.raises(Invalid, match="SO-1: Material arrives for step 20, which the order's route does not"):
        reroute(plant, route("Cut", "Check", "Pack"))


def test_a_material_follows_its_step_in_the_orders_own_route_and_into_a_copy(plant):
    change_order(plant, "SO-1", routes=[route("Wash", "Cut", "Pack", "Paint")])
    copy = copy_plant(plant=plant, data={"code": "copy"}, user=None)

    assert awaited(plant) == awaited(copy) == [(None, 40)]
    assert routes_in_use(copy.orders.get())[0]["steps"][3]["key"] == 20
    change_order(plant, "SO-1", routes=[])
    assert awaited(plant) == [(None, 20)]


def test_a_material_follows_its_route_when_another_is_put_first(plant):
    change_order(plant, "SO-1", materials=[{"step_number": 20, "route": 0, "at": at(day=1)}])
    reroute(plant, route("Wash", "Check", name="bought in"), route("Cut", "Paint", "Pack"))

    assert awaited(plant) == [(1, 20)]
    assert keys(plant, 1) == {"Cut": 10, "Paint": 20, "Pack": 30}


def pairs(plant):
    return next(iter(changeover_times(list(plant.machines.all())).values()))


@pytest.fixture
def with_changeovers(plant):
    make_job_type(plant, "frame", step(booth=5), family="white")
    listed = [{"from_family": "door", "to_family": "White", "duration_seconds": 900}]
    change_machine(plant, "booth", changeovers=listed, last_family="door")
    return plant


def rename(kind, plant, old, new):
    return kind.save(plant, {kind.key: new}, None, kind.named(plant, old, field=""))


def test_renaming_a_job_type_or_a_family_keeps_the_changeovers(with_changeovers):
    plant = with_changeovers
    door = rename(JOB_TYPES, plant, "door", "front door")
    rename(FAMILIES, plant, "white", "RAL 9010")

    assert pairs(plant) == {("front door", "RAL 9010"): 900}
    assert MACHINES.rows(plant)[1]["last_family"] == door.family_name == "front door"
    assert [row["family"] for row in JOB_TYPES.rows(plant)] == ["", "RAL 9010"]
    with pytest.raises(InUse, match="job type frame, machine booth"):
        FAMILIES.delete(plant, [plant.families.get(name="RAL 9010")], None)


def test_a_job_type_that_takes_the_name_of_another_family_stays_in_its_own(with_changeovers):
    door = rename(JOB_TYPES, with_changeovers, "door", "white")

    assert JOB_TYPES.row(door)["family"] == "door"
    assert pairs(with_changeovers) == {("door", "white"): 900}


def test_a_full_table_is_packed_and_only_its_changed_pairs_are_logged(plant):
    names = [f"F{number}" for number in range(60)]
    table = [{"from_family": a, "to_family": b, "duration_seconds": 60} for a in names for b in names]
    booth = change_machine(plant, "booth", changeovers=table)

    assert len(booth.changeover_table.packed) == 12 * 3600
    assert change_machine(plant, "booth", changeovers=table[::-1]).version == booth.version
    change_machine(plant, "booth", changeovers=[table[0] | {"duration_seconds": 90}, *table[1:]])
    assert [len(rows) for rows in plant.changes.first().fields["changeovers"]] == [1, 1]
    with pytest.raises(Invalid, match=r"changeovers\.7\.duration_seconds: Give a number"):
        change_machine(plant, "booth", changeovers=[*table[:7], table[7] | {"duration_seconds": True}])
