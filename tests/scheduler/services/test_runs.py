"""A run's life, and publishing."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta

import pytest
from django.db import connection

from scheduler.errors import Conflict, Invalid
from scheduler.models import Run, RunData, RunOperation, RunState
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.orders import ORDERS, delete_orders
from scheduler.services.records.plants import update_plant
from scheduler.services.runs import queueing
from scheduler.services.runs.deleting import delete_run, put_away_unread_rows
from scheduler.services.runs.finishing import cancel_run, fail_run, finish_run
from scheduler.services.runs.moves import move_operation
from scheduler.services.runs.publishing import promise_history, publication_at, publish_run, with_plan
from scheduler.services.runs.queueing import describe_run, queue_run, solve_again
from scheduler.services.runs.searches.outcome import bare_outcome
from scheduler.services.runs.staleness import changes_since, publish_warnings
from scheduler.services.runs.stored import stored_result
from solvers.result import Result
from tests.factories import (
    MONDAY,
    at,
    change_order,
    make_order,
    make_shop,
    make_user,
    report,
)
from tests.run_factories import make_run, solve_here, times

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    return make_shop(orders=1)


def everything(run):
    tables = [Run.objects.filter(pk=run.pk), RunData.objects.filter(run=run), run.operations, run.orders, run.machines]
    return [list(table.values()) for table in tables]


def queued_runs():
    with connection.cursor() as cursor:
        cursor.execute("SELECT (args->>'run_id')::int FROM procrastinate_jobs")
        return [run_id for (run_id,) in cursor.fetchall()]


def test_run_is_queued_with_its_author_and_defaults(plant):
    user = make_user()
    run = queue_run(plant=plant, user=user)
    assert (run.state, run.author, run.solver, run.time_limit) == ("queued", user, "auto", 10)
    assert run.objective == "weighted_tardiness"
    assert abs(run.start - run.created_at) <= timedelta(minutes=1)
    assert queued_runs() == [run.pk]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"solver": "dispach"}, "solver: .*did you mean 'dispatch'"),
        ({"time_limit": 3601}, "time_limit: A run may take at most 3600"),
        ({"time_limit": float("inf")}, "time_limit"),
        ({"parameters": {"colour": 1}}, "colour"),
        ({"parameters": {"iterations": "\0"}}, "cannot be stored"),
        ({"objective": "cycle_time"}, "needs permutation"),
    ],
)
def test_bad_request_queues_nothing(plant, asked, message):
    with pytest.raises(Invalid, match=message):
        queue_run(plant=plant, user=None, **asked)
    assert (Run.objects.count(), queued_runs()) == (0, [])


def test_scheduling_and_publishing_change_no_order(plant):
    before = list(ORDERS.stored(plant).values())
    publish_run(run=make_run(plant), user=None)
    assert list(ORDERS.stored(plant).values()) == before


def test_run_solves_the_plant_as_it_was_when_queued(plant):
    run = queue_run(plant=plant, user=None, solver="dispatch", start=MONDAY)
    delete_orders(plant=plant, orders=plant.orders.all(), user=None)
    assert times(solve_here(run)) == {"SO-1/0/10": (at(), at(minute=10)), "SO-1/0/20": (at(minute=10), at(minute=40))}


def test_finished_run_outlives_what_it_scheduled_and_can_be_solved_again(plant):
    run = make_run(plant, seed=7)
    before = everything(run)
    delete_orders(plant=plant, orders=plant.orders.all(), user=None)
    JOB_TYPES.delete(plant, [plant.job_types.get()], None)
    MACHINES.delete(plant, [plant.machines.first()], None)
    update_plant(plant=plant, data={"time_zone": "Asia/Tokyo", "tick_seconds": 1}, user=None)

    again = solve_here(solve_again(run=run, user=None))

    assert everything(run) == before
    assert (again.source, again.seed, again.time_zone, times(again)) == (run, 7, "UTC", times(run))


def test_finished_run_ignores_a_second_ending(plant):
    run = make_run(plant)
    before = everything(run)
    finish_run(run_id=run.pk, outcome=bare_outcome(replace(stored_result(run), objective=99)))
    fail_run(run_id=run.pk, reason="Too late")
    cancel_run(run=run)
    assert everything(run) == before


def test_only_name_and_notes_can_be_given_afterwards(plant):
    run = make_run(plant, notes="Kept")
    named = describe_run(run=run, name="Week 9")
    assert (named.name, named.notes) == ("Week 9", "Kept")
    with pytest.raises(Invalid, match="no such field"):
        describe_run(run=run, state="queued")


def test_cancelled_queued_run_ends_at_once_and_cannot_be_published(plant):
    run = cancel_run(run=queue_run(plant=plant, user=None))
    assert run.state == RunState.CANCELLED
    with pytest.raises(Conflict, match="no schedule to publish"):
        publish_run(run=run, user=None)


def test_stopped_run_keeps_its_best_and_can_be_published(plant):
    run = queue_run(plant=plant, user=None, solver="dispatch")
    Run.objects.update(state=RunState.RUNNING)
    run = solve_here(cancel_run(run=run))
    assert (run.state, run.operation_count) == (RunState.CANCELLED, 2)
    assert publish_run(run=run, user=None).run == run


def test_run_without_a_schedule_says_why(plant):
    run = queue_run(plant=plant, user=None)
    finish_run(
        run_id=run.pk, outcome=bare_outcome(Result(status="infeasible", solver="auto", message="The pins clash."))
    )
    assert Run.objects.values_list("state", "status", "error").get() == ("failed", "infeasible", "The pins clash.")


def test_published_schedule_as_of_any_instant(plant):
    one, other = make_run(plant), make_run(plant)
    first, second, back = (publish_run(run=run, user=None) for run in (one, other, one))
    moment = timedelta(microseconds=1)
    assert publication_at(plant=plant, at=first.published_at - moment) is None
    assert publication_at(plant=plant, at=second.published_at - moment) == first
    assert publication_at(plant=plant, at=second.published_at) == second
    assert publication_at(plant=plant) == back == publish_run(run=one, user=None)
    assert publication_at(plant=make_shop()) is None


def test_promise_moves_with_each_publication_and_not_with_drafts(plant):
    for hour, published in [(0, True), (9, False), (3, True), (2, True)]:
        run = make_run(plant, start=at(hour), afresh=True)
        if published:
            publish_run(run=run, user=None)
    make_order(plant, "NEW")

    assert [promise.moved_seconds for promise in promise_history(plant=plant, reference="SO-1")] == [None, 10800, -3600]
    planned = with_plan(plant.orders.all(), plant).values_list("reference", "planned_finish")
    assert dict(planned) == {"SO-1": at(2, 40), "NEW": None}


def test_changes_count_from_when_the_problem_was_read(plant):
    run = make_run(plant)
    change_order(plant, "SO-1", quantity=2)
    again = solve_again(run=run, user=None)
    assert [str(change) for change in changes_since(run=again)] == ["Order SO-1 updated"]


def test_a_run_says_what_it_does_not_know(plant):
    make_order(plant, "SO-2")
    run = make_run(plant)
    assert publish_warnings(run=run) == []
    change_order(plant, "SO-2", status="cancelled")
    report(plant, "SO-1", 10, "started", machine="saw")
    assert publish_warnings(run=run) == [
        "It still plans orders that have been cancelled, held or deleted since: SO-2.",
        "It does not know 1 newer report from the floor.",
        "It does not know 1 newer change to the plant (order).",
    ]


def test_a_run_that_was_never_published_is_deleted_with_its_drafts(plant):
    kept, run = make_run(plant), make_run(plant)
    shown, _ = (solve_here(move_operation(run=one, user=None, key="SO-1/0/20", start=at(2))) for one in (kept, run))
    publish_run(run=shown, user=None)
    queued = queue_run(plant=plant, user=None)
    for refused, reason in [(shown, "has been published"), (kept, "shares the schedule"), (queued, "Stop it first")]:
        with pytest.raises(Conflict, match=reason):
            delete_run(run=refused, user=None)
    delete_run(run=run, user=None)
    assert set(plant.runs.all()) == {kept, shown, queued}
    assert set(RunOperation.objects.values_list("run", flat=True)) == {kept.pk, shown.pk}
    with pytest.raises(Conflict, match="deleted"):
        publish_run(run=run, user=None)


@pytest.mark.django_db(transaction=True)
def test_the_plant_is_read_at_one_instant_and_holds_up_no_write(plant, monkeypatch):
    def write():
        make_order(plant, "MEANWHILE")
        connection.close()

    def load_after_a_write(*arguments, **options):
        with ThreadPoolExecutor(1) as other_request:
            other_request.submit(write).result(timeout=30)
        return load_plant(*arguments, **options)

    load_plant = queueing.load_plant
    monkeypatch.setattr(queueing, "load_plant", load_after_a_write)
    run = queue_run(plant=plant, user=None)
    assert run.order_count == 1
    assert [str(change) for change in changes_since(run=run)] == ["Order MEANWHILE created"]


def test_operations_have_rows_only_while_their_run_is_in_use(plant, time_machine):
    time_machine.move_to(at())
    old, unread = make_run(plant), make_run(plant)
    before = times(publish_run(run=old, user=None).run)
    time_machine.move_to(at(day=2))
    new = publish_run(run=make_run(plant), user=None).run
    # The replan has just read the old run.
    assert set(RunOperation.objects.values_list("run", flat=True)) == {old.pk, new.pk}
    time_machine.move_to(at(1, day=2))
    put_away_unread_rows()
    assert set(RunOperation.objects.values_list("run", flat=True)) == {new.pk}
    assert [times(Run.objects.get(pk=run.pk)) for run in (old, unread, old)] == [before] * 3
