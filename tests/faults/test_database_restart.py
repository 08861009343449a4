from django.db import connection

from tests.faults.site import JSON_LOGS, OPERATIONS, events, finished, long_run, quick_run, solving
from tests.processes import wait_until

ORDERS = "/api/v1/plants/shop/orders/"


def test_everything_reconnects_and_nothing_is_lost(processes, postgres, plant, site):
    worker = processes.start("worker", **JSON_LOGS)
    running = long_run(plant)
    solving(running)
    waiting = quick_run(plant)
    order = {"reference": "ACCEPTED", "job_type": plant.job_types.first().code, "quantity": 1}
    assert site.call("POST", ORDERS, json=order).status_code == 201

    connection.close()
    postgres.stop()
    try:
        answers = [site.call("GET", path, cookies={"sessionid": "x" * 32}) for path in ("/healthz", ORDERS, "/plants/")]
        worker.wait_for_output("The database is away")
    finally:
        postgres.start()

    assert [answer.status_code for answer in answers] == [503, 503, 503]
    assert answers[1].json()["status"] == 503
    assert answers[2].headers["Retry-After"] == "5"
    wait_until(site.is_healthy)
    assert "ACCEPTED" in site.call("GET", ORDERS).text
    assert site.call("POST", f"/api/v1/plants/shop/runs/{running.pk}/cancel/").status_code == 200
    assert finished(running).operations.count() == OPERATIONS
    assert finished(waiting).state == "succeeded"
    # The solver was never interrupted.
    assert [line["run_id"] for line in events(worker, "Run started")] == [running.pk, waiting.pk]
    assert site.token not in site.server.output
