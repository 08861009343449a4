import signal
import socket
from datetime import timedelta

import psutil
from django.db import connection

from scheduler.models import Delivery, Quote, Run
from scheduler.services.runs.finishing import cancel_run
from scheduler.services.runs.moves import move_operation
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.quotes import request_quote
from scheduler.services.webhooks.subscriptions import save_webhook
from scheduler.workers.status import live_workers
from tests.factories import make_shop
from tests.faults.site import (
    JSON_LOGS,
    OPERATIONS,
    events,
    finished,
    is_gone,
    long_run,
    quick_run,
    shorten,
    skip_the_silence,
    solver_of,
    solving,
    when,
)
from tests.processes import PATIENCE, wait_until
from tests.run_factories import make_run, times

QUICK_RECOVERY = {"PETRISHOP_WORKER_TIMEOUT_SECONDS": "8", **JSON_LOGS}


def test_several_workers_take_runs_at_once_and_each_run_once(processes, plant):
    workers = [processes.start("worker", **JSON_LOGS) for _ in range(2)]
    slow = long_run(plant)
    solving(slow)
    quick = [quick_run(plant) for _ in range(2)]

    assert [finished(run).state for run in quick] == ["succeeded"] * 2
    assert Run.objects.get(pk=slow.pk).state == "running"
    assert live_workers() == 2
    started = [[line["run_id"] for line in events(worker, "Run started")] for worker in workers]
    assert sorted(started) == [[slow.pk], [run.pk for run in quick]]


def test_another_worker_finishes_the_run_of_a_killed_one(processes, plant):
    doomed = processes.start("worker", **QUICK_RECOVERY)
    run = long_run(plant)
    solving(run)
    solver = solver_of(doomed, run)
    shorten(run)

    doomed.kill()
    processes.start("worker", **QUICK_RECOVERY)

    run = finished(run)
    assert (run.state, run.attempts, run.operations.count()) == ("succeeded", 2, OPERATIONS)
    assert is_gone(solver)


def test_a_run_fails_when_its_worker_has_died_three_times(processes, plant):
    run = long_run(plant)
    for attempt in (1, 2, 3):
        worker = processes.start("worker", **QUICK_RECOVERY)
        when(run, state="running", attempts=attempt)
        worker.kill_group()
        skip_the_silence()
    processes.start("worker", **QUICK_RECOVERY)

    run = finished(run)
    assert run.state == "failed"
    assert "died 3 times" in run.error


def test_a_worker_that_was_given_up_for_dead_leaves_the_run_to_its_successor(processes, plant):
    frozen = processes.start("worker", **QUICK_RECOVERY)
    run = long_run(plant)
    solver = solver_of(frozen, run)
    frozen.send_signal(signal.SIGSTOP)
    skip_the_silence()
    processes.start("worker", **QUICK_RECOVERY)
    claimed = when(run, state="running", attempts=2)

    frozen.send_signal(signal.SIGCONT)
    wait_until(lambda: is_gone(solver))
    solving(run)
    cancel_run(run=run)

    run = finished(run)
    assert (run.started_at, run.operations.count()) == (claimed.started_at, OPERATIONS)
    assert frozen.poll() is None


def test_sigterm_puts_the_run_back_in_the_queue(processes, plant):
    worker = processes.start("worker", **JSON_LOGS)
    run = long_run(plant)
    solver = solver_of(worker, run)

    worker.terminate()

    assert worker.wait(PATIENCE) == 0
    assert Run.objects.get(pk=run.pk).state == "queued"
    assert is_gone(solver)
    assert live_workers() == 0
    shorten(run)
    processes.start("worker")
    run = finished(run)
    assert (run.state, run.attempts) == ("succeeded", 1)


def test_a_solver_that_dies_fails_its_run_and_the_worker_goes_on(processes, plant):
    worker = processes.start("worker", **JSON_LOGS)
    for blow, reason in [(signal.SIGSEGV, "crashed (Segmentation fault)"), (signal.SIGKILL, "ran out of memory")]:
        run = long_run(plant)
        solver_of(worker, run).send_signal(blow)
        run = finished(run)
        assert run.state == "failed"
        assert reason in run.error

    assert finished(quick_run(plant)).state == "succeeded"


def test_a_long_solve_holds_up_no_webhook_and_a_cancel_keeps_its_best(processes, plant, admin, settings):
    settings.PETRISHOP_WEBHOOK_ALLOWED_NETWORKS = ["127.0.0.0/8"]
    processes.start("worker", PETRISHOP_WEBHOOK_ALLOWED_NETWORKS="127.0.0.0/8")
    run = long_run(plant)
    best = solving(run).progress["objective"]

    with socket.create_server(("127.0.0.1", 0)) as receiver:
        receiver.settimeout(PATIENCE)
        save_webhook(data={"url": f"http://127.0.0.1:{receiver.getsockname()[1]}/hook"}, user=admin)
        cancel_run(run=quick_run(plant))
        with receiver.accept()[0] as call:
            assert call.recv(10) == b"POST /hook"
    assert Run.objects.get(pk=run.pk).state == "running"

    cancel_run(run=run)

    run = finished(run)
    assert (run.state, run.operations.count()) == ("cancelled", OPERATIONS)
    assert run.objective_value <= best
    assert run.data.curve[-1][1] == run.objective_value


def test_a_busy_worker_keeps_to_the_ten_connections_of_the_manual(processes, plant, settings):
    def others():
        with connection.cursor() as cursor:
            cursor.execute("SELECT count(*) - 1 FROM pg_stat_activity WHERE datname = current_database()")
            return cursor.fetchone()[0]

    def is_through():
        counts.append(others())
        return not Delivery.objects.filter(attempts=0).exists()

    counts = []
    settings.PETRISHOP_WEBHOOK_ALLOWED_NETWORKS = ["127.0.0.1"]
    with socket.create_server(("127.0.0.1", 0)) as silent:
        for _ in range(6):
            save_webhook(data={"url": f"http://127.0.0.1:{silent.getsockname()[1]}/"}, user=None)
        processes.start("worker", PETRISHOP_WEBHOOK_ALLOWED_NETWORKS="127.0.0.1", PETRISHOP_WEBHOOK_TIMEOUT="1")
        solving(long_run(plant))
        cancel_run(run=quick_run(plant))
        wait_until(is_through)

    assert 6 <= max(counts) <= 10


def test_moves_share_one_process_and_wait_for_no_quote(processes):
    busy, plant = make_shop(), make_shop()
    _, run = (publish_run(run=make_run(one, start=None), user=None).run for one in (busy, plant))
    worker = processes.start("worker", **JSON_LOGS)
    wait_until(lambda: len(events(worker, "Solver started")) == 2)  # Each published run is compiled.
    quote = request_quote(plant=busy, user=None, job_type="bracket", quantity=1)
    wait_until(lambda: len(events(worker, "Solver started")) == 3)
    quoting = psutil.Process(events(worker, "Solver started")[2]["pid"])
    quoting.suspend()

    for hours in (2, 3):
        start = run.start + timedelta(hours=hours)
        run = finished(move_operation(run=run, user=None, key="SO-1/0/20", start=start))
        assert times(run)["SO-1/0/20"][0] == start
    pids = [line["pid"] for line in events(worker, "Solver started")]
    assert pids[3] == pids[4] in pids[:2]

    quoting.resume()
    wait_until(lambda: Quote.objects.get(pk=quote.pk).state == "succeeded")
    worker.terminate()
    assert worker.wait(PATIENCE) == 0
    assert not any(map(psutil.pid_exists, pids))
