import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import requests
from django.db import connection, transaction

from scheduler.models import Change
from scheduler.services.access.tokens import create_token
from scheduler.web.server import THREADS
from tests.faults.site import Site
from tests.processes import PATIENCE, free_port, wait_until
from tests.run_factories import make_run

PLANT = "/api/v1/plants/shop"
ROWS = 200


def ask(query):
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_stat_clear_snapshot()")
        cursor.execute(query)
        return cursor.fetchone()[0]


def blocked():
    return ask("SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'")


def lock(table):
    with connection.cursor() as cursor:
        cursor.execute(f"LOCK TABLE {table} IN SHARE MODE")


def at_once(site, table, calls):
    """Hold the table until every request is waiting inside its transaction, so that they truly overlap."""
    with ThreadPoolExecutor() as pool, transaction.atomic():
        lock(table)
        answers = [pool.submit(site.call, "POST", path, json=body) for path, body in calls]
        wait_until(lambda: blocked() == len(calls) or any(answer.done() for answer in answers))
        assert blocked() == len(calls)
    return [answer.result() for answer in answers]


def test_an_import_that_is_killed_halfway_stores_nothing(processes, plant, site):
    job_type = plant.job_types.first().code
    text = "reference,job_type,quantity\n" + "".join(f"NEW-{row},{job_type},1\n" for row in range(ROWS))
    upload = {"data": {"kind": "orders"}, "files": {"file": ("orders.csv", text)}}
    imported = plant.orders.filter(reference__startswith="NEW-")

    with ThreadPoolExecutor() as pool, transaction.atomic():
        lock(Change._meta.db_table)  # The import writes this log after its orders.
        answer = pool.submit(site.call, "POST", f"{PLANT}/imports/", **upload)
        wait_until(lambda: blocked() or answer.done())
        assert not answer.done(), answer.result().text
        assert ask("SELECT pg_relation_size('scheduler_order')") > 8192  # Its rows are in the table, uncommitted.
        site.server.kill_group()

    assert isinstance(answer.exception(), requests.ConnectionError)
    wait_until(lambda: not ask("SELECT count(*) FROM pg_stat_activity WHERE backend_xid IS NOT NULL"))
    assert imported.count() == 0
    site.start(processes)
    assert site.call("POST", f"{PLANT}/imports/", **upload).status_code == 200
    assert imported.count() == ROWS


def test_two_upserts_of_the_same_orders_leave_one_or_the_other(plant, site):
    job_type = plant.job_types.first().code
    first = [{"reference": f"NEW-{row}", "job_type": job_type, "quantity": 1} for row in range(ROWS)]
    second = [{**order, "quantity": 2} for order in reversed(first)]

    answers = at_once(site, "scheduler_order", [(f"{PLANT}/orders/bulk/", rows) for rows in (first, second)])

    assert [answer.status_code for answer in answers] == [200, 200]
    quantities = list(plant.orders.filter(reference__startswith="NEW-").values_list("quantity", flat=True))
    assert quantities in ([1] * ROWS, [2] * ROWS)


def test_two_publishes_leave_the_later_one_as_the_schedule(plant, site):
    runs = [make_run(plant) for _ in range(2)]

    answers = at_once(site, "scheduler_publication", [(f"{PLANT}/runs/{run.pk}/publish/", None) for run in runs])

    assert [answer.status_code for answer in answers] == [200, 200]
    earlier, later = plant.publications.order_by("pk")
    assert {earlier.run, later.run} == set(runs)
    assert plant.publications.first() == later


def begin(site, text):
    line = socket.create_connection(("127.0.0.1", site.port), timeout=PATIENCE)
    line.sendall(text.encode())
    return line


def upload_head(site, length):
    headers = f"Host: localhost\r\nAuthorization: Bearer {site.token}\r\nContent-Type: application/json"
    return f"POST {PLANT}/orders/bulk/ HTTP/1.1\r\n{headers}\r\nContent-Length: {length}\r\n\r\n"


def test_slow_clients_hold_up_nobody(plant, site):
    download = "GET /static/plotly/plotly.min.js HTTP/1.1\r\nHost: localhost\r\n\r\n"
    with ExitStack() as stack:
        for text in ["", "POST /login/ HTT", download] * 20 * THREADS:
            stack.enter_context(begin(site, text))
        uploads = [stack.enter_context(begin(site, upload_head(site, 2) + "[")) for _ in range(2 * THREADS)]
        assert site.call("GET", f"{PLANT}/orders/").status_code == 200
        # The uploads are still waited for, so that answer did not need one of them to be given up.
        for line in uploads:
            line.sendall(b"]")
            assert line.recv(12) == b"HTTP/1.1 200"


def test_a_client_that_stalls_or_trickles_is_given_up_and_a_slow_one_is_not(processes, plant, admin):
    site = Site(free_port(), create_token(user=admin, name="tests", role="admin")[1])
    site.start(processes, PETRISHOP_CLIENT_TIMEOUT_SECONDS="2")
    with (
        begin(site, upload_head(site, 100) + "[") as in_body,
        begin(site, upload_head(site, 32) + "[") as trickling,
        begin(site, upload_head(site, 30_002) + "[") as slow,
    ):
        for last in [b""] * 29 + [b"]"]:
            time.sleep(0.1)
            slow.sendall(b" " * 1000 + last)
            with suppress(ConnectionError):
                trickling.sendall(b" " + last)
        assert slow.recv(12) == b"HTTP/1.1 200"
        assert b"did not arrive whole" in in_body.makefile("rb").read()
        assert trickling.recv(12) == b"HTTP/1.1 400"
