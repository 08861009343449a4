from datetime import UTC, datetime, timedelta

import pytest
import time_machine

from scheduler.demo import load_demo, machine_shop
from scheduler.models import Plant, Run
from scheduler.services.runs.publishing import publication_at
from tests.factories import MONDAY, make_user
from tests.run_factories import make_run

pytestmark = pytest.mark.django_db


def test_each_plant_has_two_runs_of_which_the_better_is_published():
    user = make_user()
    for _ in range(2):
        load_demo(user=user, search_seconds=0.2)

    assert list(Plant.objects.values_list("code", flat=True)) == ["machine-shop", "robot-cell"]
    for plant in Plant.objects.all():
        runs = plant.runs.all()
        assert [run.state for run in runs] == ["succeeded", "succeeded"]
        assert publication_at(plant=plant).run.objective_value == min(run.objective_value for run in runs)
    assert Run.objects.filter(plant__code="machine-shop", setup_seconds__gt=0).count() == 2
    assert not Plant.objects.get(code="robot-cell").machines.filter(blocking=False).exists()


@pytest.mark.parametrize("now", [(2027, 3, 1, 5), (2027, 3, 26, 23), (2027, 10, 30, 15), (2029, 1, 1, 9)], ids=str)
def test_machine_shop_has_one_or_two_weeks_of_work_whenever_it_is_loaded(now):
    now = datetime(*now, tzinfo=UTC)
    with time_machine.travel(now):
        run = make_run(machine_shop.build(None, now), start=now)
    assert now + timedelta(days=3) < run.end < now + timedelta(days=18)
    assert 0 < run.late_orders < 25


@time_machine.travel(MONDAY)
def test_machine_shop_shows_the_shop_rules_at_work():
    run = make_run(machine_shop.build(None, MONDAY))
    hardened = run.operations.filter(machine_code="FURNACE")
    assert len({operation.start for operation in hardened}) < len(hardened)
    loads = dict(run.machines.values_list("code", "work_seconds"))
    assert min(loads[code] for code in ("ANA", "BEN", "ANODISER")) > 0
    proposed = set(run.proposals.values_list("kind", "item_code"))
    assert proposed == {("make", "OUT-025"), ("make", "HSG-310"), ("make", "SFT-025"), ("buy", "BRG-6205")}
    assert run.orders.get(reference="SO-2435").finish > run.plant.deliveries.get().at
