"""Work that the first release had queued, or had been told of, goes on after an upgrade."""

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from scheduler.backups.restoring import restore_backup
from scheduler.models import Plant, Progress, Run, Webhook
from scheduler.services.floor.undo import undo_progress
from tests.factories import MONDAY, report
from tests.processes import wait_until
from tests.releases.test_releases import HERE, empty_database
from tests.run_factories import make_run

__all__ = ["empty_database"]


def test_worker_takes_the_job_that_the_release_queued(empty_database, request):
    restore_backup(HERE / "0001" / "backup.zip")
    queued = Run.objects.filter(pk=Run.objects.get(state="queued").pk)
    request.getfixturevalue("worker")
    wait_until(lambda: queued.get().is_finished)
    assert queued.get().has_schedule


@pytest.fixture
def upgraded(empty_database):
    """An order of 100 in lots of 30: 10 were booked with no report, lot 0 is finished, and lot 1 is being milled."""
    release = ("scheduler", "0001_initial")
    executor = MigrationExecutor(connection)
    executor.migrate([release])
    apps = executor.loader.project_state(release).apps

    def create(model, **columns):
        return apps.get_model("scheduler", model).objects.create(**columns)

    plant = create("Plant", code="shop", name="Shop")
    mill = create("Machine", plant=plant, code="mill", name="Mill [Tryton 3]")
    job_type = create("JobType", plant=plant, code="plate", name="Plate [Tryton 1]")
    step = create("Step", route=create("Route", job_type=job_type, position=0), number=10)
    create("StepOption", step=step, machine=mill, per_piece_seconds=60)
    order = create(
        "Order", plant=plant, reference="P", job_type=job_type, quantity=100, lot_size=30, completed_quantity=40
    )
    lot = {"order": order, "step_number": 10, "machine": mill, "lot_size": 30, "quantity": 30}
    create("Progress", lot=0, state="done", finished_at=MONDAY, closed_lot=True, **lot)
    create("Progress", lot=1, state="started", started_at=MONDAY, **lot)
    for reference in ("draft-7", "17"):
        create("Order", plant=plant, reference=reference, job_type=job_type, quantity=1, status="done")
    for name in ("stayed", "left"):
        owner = create("User", username=name, role="admin", is_active=name == "stayed")
        create("Webhook", name=name, url="https://erp.example.com/", events=["run.finished"], updated_by=owner)
    executor = MigrationExecutor(connection)
    executor.migrate(executor.loader.graph.leaf_nodes())
    return Plant.objects.get()


def test_reports_completed_quantities_links_and_webhooks_keep_their_meaning(upgraded):
    finished = Progress.objects.get(lot=0)
    assert finished.good_quantity == 30
    assert dict(make_run(upgraded).operations.values_list("lot", "quantity")) == {1: 30, 2: 30}
    report(upgraded, "P", 10, "done", lot=1)
    assert upgraded.orders.get(reference="P").completed_quantity == 70
    undo_progress(progress=finished, user=None)
    assert upgraded.orders.get(reference="P").completed_quantity == 40

    assert (upgraded.machines.get().erp_id, upgraded.job_types.get().erp_id) == ("Tryton 3", "Tryton 1")
    assert set(upgraded.orders.values_list("erp_id", flat=True)) == {"Tryton number P", "Tryton 7", "Tryton number 17"}
    assert dict(Webhook.objects.values_list("owner__username", "active")) == {"stayed": True, "left": False}
