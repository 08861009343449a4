from datetime import timedelta

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from scheduler.models import Run
from scheduler.monitoring.health import Readiness
from scheduler.services.access.tokens import create_token
from scheduler.tasks import solve_run
from tests.factories import MONDAY, make_plant, make_user


def test_health_needs_no_login_and_no_tls(db, client, settings):
    settings.SECURE_SSL_REDIRECT = True

    assert client.get("/healthz").json() == {"status": "ok"}


def test_a_database_that_lacks_a_migration_is_not_ready(db):
    [latest] = MigrationLoader(connection).graph.leaf_nodes("scheduler")
    MigrationRecorder(connection).record_unapplied(*latest)

    assert Readiness().status() == "database not migrated"


def test_metrics_count_the_queue_the_run_times_and_the_failures(db, client):
    plant = make_plant()
    for fields in [
        {"state": "queued", "created_at": timezone.now() - timedelta(hours=1)},
        {"state": "failed"},
        {"state": "succeeded", "solve_seconds": 10},
        {"state": "succeeded", "solve_seconds": 60},
    ]:
        run = Run.objects.create(plant=plant, number=plant.runs.count() + 1, start=MONDAY, **fields)
    solve_run.defer(run_id=run.pk)
    with connection.cursor() as cursor:  # Two lanes of a living worker, and two of a dead one.
        cursor.execute(
            "INSERT INTO procrastinate_workers (last_heartbeat) "
            "SELECT now() - minutes * interval '1 minute' FROM unnest(ARRAY[0, 0, 5, 5]) AS minutes"
        )
    _, token = create_token(user=make_user("viewer"), name="prometheus", role="viewer")

    assert client.get("/metrics").status_code == 401
    text = client.get("/metrics", headers={"Authorization": f"Bearer {token}", "Accept": "text/plain"}).text

    samples = [sample for family in text_string_to_metric_families(text) for sample in family.samples]
    values = {(sample.name.removeprefix("petrishop_"), *sample.labels.values()): sample.value for sample in samples}
    assert values[("workers",)] == values[("runs_queued",)] == values["queue_depth", "solving"] == 1
    assert values[("queue_wait_seconds",)] >= 3600
    assert (values["runs_finished_total", "failed"], values["runs_finished_total", "succeeded"]) == (1, 2)
    assert [values["run_seconds_bucket", limit, "auto"] for limit in ("3", "12", "70")] == [0, 1, 2]
    assert values["run_seconds_sum", "auto"] == 70
