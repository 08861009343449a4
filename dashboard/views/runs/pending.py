# ruff: noqa
from scheduler.services.runs.delays import Delays
from scheduler.services.runs.loads import weekly_loads as _weekly
from scheduler.services.runs.stored import stored_problem, stored_result


def reasons_of(order):
    return []


def delays_of(run, order):
    found = Delays(stored_problem(run), stored_result(run), run.data.context).of(run.orders.get(pk=order.pk).reference)
    for delay in found:
        delay.seconds = delay.ticks * run.tick_seconds
        delay.orders = {name: ticks * run.tick_seconds for name, ticks in delay.orders.items()}
    return found


def weekly_loads(run):
    return _weekly(run, stored_problem(run), stored_result(run)) if run.has_schedule else {}


def skill_loads(run):
    return {}


def why_stale(*, quote):
    return ""


apply_advice = request_advice = None
