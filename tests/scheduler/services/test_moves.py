"""Moving an operation. In the shop here the saw runs 0:00-0:10 and 0:10-0:20, and the mill 0:10-0:40 and 0:40-1:10."""

from datetime import timedelta
from random import Random

import pytest

from scheduler.errors import Conflict, Invalid
from scheduler.models import Run
from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.orders import ORDERS
from scheduler.services.runs.deleting import put_away_unread_rows
from scheduler.services.runs.loads import weekly_loads
from scheduler.services.runs.moves import move_operation, published_moves, release_move
from scheduler.services.runs.publishing import DropsMoves, publication_at, publish_run
from scheduler.services.runs.queueing import solve_again
from scheduler.services.runs.stored import stored_problem, stored_result
from scheduler.translation.schedule import to_schedule
from solvers.verify import verify
from tests.factories import (
    at,
    change_order,
    make_job_type,
    make_machine,
    make_order,
    make_plant,
    make_plant_with_every_rule,
    make_shop,
    pin,
    report,
    step,
)
from tests.run_factories import make_run, solve_here, times

pytestmark = pytest.mark.django_db


@pytest.fixture
def run(time_machine):
    time_machine.move_to(at(-1))
    plant = make_shop()
    make_machine(plant, "lathe")
    add_downtime(plant=plant, machines=[plant.machines.get(code="mill")], start=at(5), end=at(6), user=None)
    return publish_run(run=make_run(plant), user=None).run


def move(run, key, **place):
    return solve_here(move_operation(run=run, user=None, key=key, **place))


def test_a_move_is_a_new_run_in_which_the_rest_makes_way(run):
    before = times(run)
    draft = move(run, "SO-2/0/10", start=at(2))
    assert times(draft) == before | {"SO-2/0/10": (at(2), at(2, 10)), "SO-2/0/20": (at(2, 10), at(2, 40))}
    assert (draft.baseline, draft.moved_key, draft.inputs_at) == (run, "SO-2/0/10", run.inputs_at)
    assert times(run) == before
    assert publication_at(plant=run.plant).run == run


def test_moves_add_up_and_the_last_of_one_operation_holds(run):
    draft = move(move(move(run, "SO-2/0/20", start=at(3)), "SO-1/0/20", start=at(1)), "SO-2/0/20", start=at(4))
    assert [times(draft)[key][0] for key in ("SO-1/0/20", "SO-2/0/20")] == [at(1), at(4)]
    assert len(stored_problem(draft).fixed) == 2


def test_a_move_to_a_machine_of_another_route_changes_the_route():
    plant = make_plant()
    for code in ("saw", "laser"):
        make_machine(plant, code)
    make_job_type(plant, "bracket", routes=[{"steps": [step(saw=10)]}, {"steps": [step(laser=50)]}])
    make_order(plant, "WH/MO/1")
    draft = move(make_run(plant), "WH/MO/1/0/10", machine="laser")
    assert [(op.machine_code, op.route) for op in draft.operations.all()] == [("laser", 1)]
    assert draft.disturbed_operations == 1


@pytest.mark.parametrize(
    ("key", "place", "reason"),
    [
        ("SO-1/0/20", {"machine": "lathe"}, "only mill can do that step"),
        ("SO-1/0/20", {"start": at(0, 5)}, "its lot cannot be ready before 2027-03-01 00:10"),
        ("SO-1/0/20", {"start": at(5, 30)}, "closed or down then"),
        ("SO-1/0/10", {"start": at(-1)}, "before this schedule starts"),
        ("SO-1/0/20", {"start": at(3, 15)}, "mill is taken then by SO-2, lot 1, step 20"),
        ("SO-2/0/10", {"start": at(4)}, "would not be done in time for the pin of SO-2, lot 1, step 20"),
        ("SO-1/0/10", {"start": "8000-01-01"}, "far beyond the end of this schedule"),
    ],
)
def test_a_move_that_cannot_hold_is_refused_with_the_reason(run, key, place, reason):
    draft = move(run, "SO-2/0/20", start=at(3))
    with pytest.raises(Conflict, match=reason):
        move(draft, key, **place)
    assert Run.objects.count() == 2


@pytest.mark.parametrize(
    ("request_", "field"),
    [
        ({"key": "SO-1/0/10"}, "machine"),
        ({"key": "SO-1/0/10", "machine": "sow"}, "machine"),
        ({"key": "SO-1/0/30", "machine": "saw"}, "key"),
        ({"key": f"SO-1/{'9' * 30}/10", "machine": "saw"}, "key"),
        ({"key": "SO-1/0/10", "start": "soon"}, "start"),
    ],
)
def test_bad_input_names_its_field(run, request_, field):
    with pytest.raises(Invalid) as refusal:
        move_operation(run=run, user=None, **request_)
    assert [fault.field for fault in refusal.value.faults] == [field]


def test_work_that_has_begun_or_is_pinned_stays(run):
    report(run.plant, "SO-1", 10, "started")
    pin(run.plant, "SO-2", 20, start=at(2))
    with pytest.raises(Conflict, match="already started"):
        move(run, "SO-1/0/10", start=at(1))
    with pytest.raises(Conflict, match="it is pinned"):
        move(run, "SO-2/0/20", start=at(1))


def test_the_past_stays_as_it_is_and_takes_no_more_work(run, time_machine):
    time_machine.move_to(at(0, 20) + timedelta(minutes=15), tick=False)
    with pytest.raises(Conflict, match="that time has passed"):
        move(run, "SO-2/0/20", start=at(0, 19))
    # The saw falls free at 0:00, but that is over, so SO-2 is not drawn forward.
    draft = move(run, "SO-1/0/10", start=at(2))
    assert times(draft)["SO-2/0/10"][0] == at(0, 10)


def test_a_replan_keeps_a_published_move_until_it_cannot_hold(run):
    publish_run(run=move(run, "SO-2/0/20", start=at(3)), user=None)
    publish_run(run=make_run(run.plant), user=None)
    assert times(make_run(run.plant))["SO-2/0/20"][0] == at(3)
    assert times(make_run(run.plant, afresh=True))["SO-2/0/20"][0] == at(0, 40)
    late = make_run(run.plant, start=at(4))
    assert late.data.notices == [
        "SO-2, lot 1, step 20 was moved to mill at 2027-03-01 03:00, but that time has passed."
        " It is no longer held there."
    ]


def test_a_draft_stores_only_the_rows_that_changed(run):
    draft = move(move(run, "SO-2/0/20", start=at(3)), "SO-2/0/20", start=at(2))
    assert draft.base == run
    assert [op.key for op in draft.own_operations.all()] == ["SO-2/0/20"]
    assert [order.reference for order in draft.own_orders.all()] == ["SO-2"]
    assert (draft.operations.count(), draft.orders.count(), draft.machines.count()) == (4, 2, 3)
    verify(stored_problem(draft), stored_result(draft))
    assert times(solve_here(solve_again(run=draft, user=None, time_limit=0.1)))["SO-2/0/20"][0] == at(2)


def test_after_any_moves_a_draft_reads_as_if_it_were_stored_whole(time_machine):
    time_machine.move_to(at(-1))
    draft = make_run(make_plant_with_every_rule())
    random = Random(1)
    for _ in range(12):
        operation = random.choice(list(draft.operations))
        try:
            moved = move(draft, operation.key, start=operation.start + timedelta(hours=random.choice([1, 24, 48])))
        except Conflict:
            continue
        draft = moved if moved.has_schedule else draft
        problem, result = stored_problem(draft), stored_result(draft)
        verify(problem, result)
        whole = to_schedule(problem, result)
        for stored, rows, columns in [
            (
                draft.operations,
                whole.operations,
                ("order_id", "lot", "step_key", "setup_start", "start", "end", "pinned", "work_times", "setup_times"),
            ),
            (draft.orders, whole.orders, ("order_id", "start", "finish", "late_seconds")),
            (
                draft.machines,
                whole.machines,
                ("code", "work_seconds", "open_seconds", "setup_seconds", "weeks", "closed_times"),
            ),
        ]:
            assert sorted(stored.values_list(*columns)) == sorted(tuple(map(row.get, columns)) for row in rows)
    assert draft.moves.count() >= 3


def test_a_draft_knows_of_a_breakdown_that_was_entered_since(run):
    add_downtime(plant=run.plant, machines=[run.plant.machines.get(code="mill")], start=at(2), end=at(3), user=None)
    with pytest.raises(Conflict, match="closed or down then"):
        move(run, "SO-2/0/20", start=at(2, 10))
    assert times(move(run, "SO-2/0/20", start=at(1, 50)))["SO-2/0/20"] == (at(1, 50), at(3, 20))
    # Work that is only pushed along keeps out of it too.
    draft = move(run, "SO-2/0/10", start=at(2))
    assert times(draft)["SO-2/0/20"][0] == at(3)
    assert draft.data.notices == ["It also plans around stops that were entered since: mill."]


def test_a_move_is_made_by_todays_labels(run):
    ORDERS.save(run.plant, {"reference": "NEW"}, None, record=run.plant.orders.get(reference="SO-2"))
    draft = move(run, "NEW/0/20", start=at(3))
    assert [op.key for op in draft.operations.labelled(draft.follows_plant)][-1] == "NEW/0/20"


def test_publishing_drops_no_move_that_the_run_has_never_heard_of(run):
    mine, replan = move(run, "SO-1/0/20", start=at(2)), make_run(run.plant)
    publish_run(run=move(run, "SO-2/0/20", start=at(3)), user=None)
    for older in (mine, replan):
        with pytest.raises(DropsMoves) as refusal:
            publish_run(run=older, user=None)
        assert refusal.value.moves == ["SO-2, lot 1, step 20 was moved to mill at 2027-03-01 03:00."]
    assert publish_run(run=mine, user=None, drop_moves=True).run == mine
    # Moving the same operation again, or planning afresh, lets the move go knowingly.
    publish_run(run=move(mine, "SO-1/0/20", start=at(4)), user=None)
    publish_run(run=make_run(run.plant, afresh=True), user=None)
    assert published_moves(run.plant) == []


def test_a_replan_from_a_draft_keeps_its_moves(run):
    replan = make_run(run.plant, revises=move(run, "SO-2/0/20", start=at(3)))
    assert times(replan)["SO-2/0/20"][0] == at(3)
    publish_run(run=replan, user=None)
    assert [held.key for held in published_moves(run.plant)] == ["SO-2/0/20"]


def test_a_published_move_is_released_by_itself(run):
    draft = move(move(run, "SO-2/0/20", start=at(3)), "SO-1/0/20", start=at(1))
    publish_run(run=draft, user=None)
    first, second = published_moves(run.plant)
    release = {"plant": run.plant, "order_id": first.order_id, "lot": 0, "step_key": first.step_key, "user": None}
    release_move(**release)
    with pytest.raises(Conflict, match="no longer holds"):
        release_move(**release)
    assert published_moves(run.plant) == [second]
    assert [op.key for op in make_run(run.plant).operations.filter(pinned=True)] == ["SO-1/0/20"]
    assert [pin.order for pin in stored_problem(move(draft, "SO-1/0/10", start=at(0, 30))).fixed] == ["SO-1"] * 2


def test_a_move_beyond_the_end_leaves_the_rows_of_other_machines_alone(run):
    draft = move(run, "SO-2/0/20", start=at(3) + timedelta(days=8))
    assert [machine.code for machine in draft.own_machines.all()] == ["mill"]
    assert [week.busy_seconds for week in weekly_loads(draft)["saw"]] == [1200, 0]
    assert [week.busy_seconds for week in weekly_loads(draft)["mill"]] == [1800, 1800]


def test_a_draft_ends_with_the_forecast_and_reasons_of_the_orders_that_it_shifts(time_machine):
    time_machine.move_to(at(-1))
    plant = make_shop(spread=0.3)
    change_order(plant, "SO-2", due=at(2))
    order = move(make_run(plant), "SO-2/0/20", start=at(3)).orders.get(reference="SO-2")
    assert (order.on_time_chance, order.reasons[0][:2]) == (0, ["pinned", "mill"])
    assert order.likely_finish > order.finish == at(3, 30)


def test_rows_that_nobody_reads_are_put_away_and_come_back_for_a_read(run, time_machine):
    other = make_run(run.plant)
    draft = move(other, "SO-2/0/20", start=at(3))
    publish_run(run=move(run, "SO-2/0/20", start=at(2)), user=None)
    before = times(draft)
    put_away_unread_rows()
    assert other.own_operations.count() == 4
    time_machine.shift(timedelta(hours=1))
    put_away_unread_rows()
    assert (other.own_operations.count(), run.own_operations.count()) == (0, 4)
    assert times(Run.objects.get(pk=draft.pk)) == before
