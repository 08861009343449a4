"""A little of every kind of stored data, and a way to read it back."""

from datetime import timedelta

from django.apps import apps
from django.db import connection
from django.test import override_settings

from scheduler.services.access.tokens import create_token
from scheduler.services.floor.pins import pin_operation
from scheduler.services.floor.progress import report_progress
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.queueing import queue_run
from scheduler.services.webhooks.subscriptions import save_webhook
from tests.factories import MONDAY, make_calendar, make_job_type, make_machine, make_order, make_shop, make_user, step
from tests.run_factories import make_run

AWKWARD = 'Größe \\N "7"\tand a second\nline \\.'


def fill():
    """Returns the admin. The plant is `shop`."""
    admin = make_user("admin", "admin")
    create_token(user=admin, name="erp", role="planner")
    plant = make_shop("shop", time_zone="Europe/Berlin")
    make_calendar(plant, holidays=[{"first_day": "2027-03-02", "name": "Stocktaking"}])
    make_machine(plant, "oven", calendar="days", capacity=2)
    changeover = {"from_family": "brass", "to_family": "steel", "duration_seconds": 900}
    repair = {"start": MONDAY + timedelta(hours=2), "end": MONDAY + timedelta(hours=3)}
    make_machine(plant, "lathe", changeovers=[changeover], downtime=[repair])
    make_machine(plant, "fitter")
    make_job_type(plant, "shaft", step("fitter", lathe=(5, 0.5), mill=20, wait=10), family="steel")
    with override_settings(PETRISHOP_WEBHOOK_ALLOWED_NETWORKS=["127.0.0.0/8"]):
        save_webhook(data={"url": "http://127.0.0.1/never-called"}, user=admin)
    make_order(plant, "000123", quantity=5, lot_size=2, due=MONDAY + timedelta(hours=1), after=["SO-1"])
    publish_run(run=make_run(plant, admin, name="Monday", notes=AWKWARD), user=admin)
    done = {"order": "SO-1", "lot": 0, "step_number": 10, "state": "done", "at": MONDAY + timedelta(minutes=10)}
    report_progress(plant=plant, rows=[done], user=admin)
    pin_operation(plant=plant, data={"order": "SO-2", "lot": 0, "step_number": 20, "machine": "mill"}, user=admin)
    make_run(plant, admin, start=MONDAY + timedelta(minutes=10))
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM procrastinate_jobs")  # As a worker would have.
    queue_run(plant=plant, user=admin, solver="dispatch", start=MONDAY + timedelta(minutes=10))
    return admin


def all_rows():
    models = apps.get_app_config("scheduler").get_models(include_auto_created=True)
    return {model.__name__: list(model.objects.order_by("pk").values()) for model in models}
