"""What a planner does and sees in Petrishop, between two syncs."""

from django.utils import timezone

from scheduler.models import Progress
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.runs.publishing import publish_run
from tests.run_factories import make_run

QUIET = ["In step: no changes, no notices."]
TIMED = "--new-step-minutes=30"


def route(plant, code="Bracket"):
    """Each step's number and name, and its seconds on each machine."""
    row = JOB_TYPES.row(JOB_TYPES.stored(plant).get(code=code))
    return [
        (step["number"], step["name"], {option["machine"]: option["duration_seconds"] for option in step["options"]})
        for step in row["routes"][0]["steps"]
    ]


def enter_times(plant, **seconds):
    """As the planner does. A machine that is not named is struck off."""
    record = JOB_TYPES.stored(plant).get(code="Bracket")
    routes = JOB_TYPES.row(record)["routes"]
    for step in routes[0]["steps"]:
        times = {option["machine"]: seconds.get(option["machine"].replace(" ", "_")) for option in step["options"]}
        step["options"] = [{"machine": code, "duration_seconds": time} for code, time in times.items() if time]
    JOB_TYPES.save(plant, {"routes": routes}, user=None, record=record)


def publish(plant):
    run = make_run(plant, start=timezone.now())
    publish_run(run=run, user=None)
    return run


def orders(plant):
    return dict(plant.orders.values_list("reference", "status"))


def reports():
    return set(Progress.objects.values_list("lot", "step_number", "state"))


def notices(lines):
    return [line for line in lines if line.startswith("Notice")]


def to_plan(plant):
    return list(publish(plant).operations.order_by("start").values_list("step_name", flat=True))
