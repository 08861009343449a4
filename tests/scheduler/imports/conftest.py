import pytest

from scheduler.services.records.machines import upsert_machines
from tests.factories import make_job_type, make_plant, step


@pytest.fixture
def empty(db):
    return make_plant(time_zone="Europe/Berlin")


@pytest.fixture
def plant(db):
    plant = make_plant("works", time_zone="Europe/Berlin")
    upsert_machines(plant=plant, rows=[{"code": code} for code in ("LATHE", "DRILL", "CREW")], user=None)
    for code, name in [("AXLE", "Rear axle"), ("RØR-8", "Tube"), ("0042", "Bolt")]:
        make_job_type(plant, code, step(LATHE=5), name=name)
    return plant
