import json
from dataclasses import replace
from datetime import UTC, datetime
from itertools import pairwise
from math import dist
from zoneinfo import ZoneInfo

import pytest
from plotly.graph_objects import Figure

from solvers.charts.closed import folds
from solvers.charts.colours import DISTINCT, PALETTE, order_colours
from solvers.charts.gantt import gantt_figure
from solvers.charts.of_result import sheet_of
from solvers.charts.page import gantt_page
from solvers.charts.rows import pack
from solvers.charts.scale import ClockScale, length_of_time
from solvers.charts.sheet import Breakdown, Mark, Resource
from solvers.result import Forecast, Stint
from tests.schedules import placed, schedule, shop, step

HOSTILE = "<img src=x onerror=alert(1)></script>"


def drawn(problem, result, *, scale=None, orders=None, now=None):
    sheet = sheet_of(problem, result, scale)
    if orders:
        sheet.orders = {name: sheet.orders[name] for name in orders}
        sheet.bars = [bar for bar in sheet.bars if bar.order in orders]
    return gantt_figure(sheet, scale=scale, by_order=bool(orders), now=now)


def trace(figure, kind):
    return next(trace for trace in figure["data"] if trace["meta"] == kind)


def bars(figure, kind):
    found = trace(figure, kind)
    return sorted((y, base, base + x) for y, base, x in zip(found["y"], found["base"], found["x"], strict=True))


@pytest.fixture
def busy_day():
    # A blocks the saw until the mill is set up, then pauses there through the break. B follows it, late.
    machines = {
        "saw": {"blocking": True},
        "mill": {"downtime": [[6, 8]], "last_family": "B", "setups": [{"from": "B", "to": "A", "duration": 4}]},
        "crew": {"capacity": 2},
    }
    routes = {"A": [step("saw", 2), step("mill", 3, needs=["crew"])], "B": [step("saw", 3, needs=["crew"])]}
    problem = shop(machines, routes, {"B": {"due": 5}})
    return problem, schedule(
        placed("A", 0, "saw", 0, 2, leave=4), placed("A", 1, "mill", 4, 9), placed("B", 0, "saw", 4, 7)
    )


def test_each_kind_of_time_is_drawn_apart_on_its_machines_line(busy_day):
    figure = drawn(*busy_day)
    # Line 0 holds the due dates; then saw, mill and the two crew members.
    assert figure["layout"]["yaxis"]["ticktext"][:3] == ["saw", "mill", "crew"]
    assert bars(figure, "work") == [(1, 0, 2), (2, 4, 6), (2, 8, 9)]
    assert bars(figure, "late") == [(1, 4, 7)]
    assert bars(figure, "blocked") == [(1, 2, 4)]
    assert bars(figure, "setup") == [(2, 0, 4)]
    assert bars(figure, "pause") == bars(figure, "closed") == [(2, 6, 8)]
    assert bars(figure, "assist") == [(3, 4, 7), (4, 4, 6), (4, 8, 9)]
    assert (trace(figure, "due")["x"], trace(figure, "due")["y"]) == ([5], [0])


def test_material_is_marked_over_its_step_and_a_longest_wait_is_told():
    routes = {"A": [step("saw", 2, max_wait=0), step("mill", 1, name=HOSTILE)]}
    materials = [{"step": 0, "at": 0}, {"step": 1, "at": 5}]
    problem = shop({"saw": {}, "mill": {}}, routes, {"A": {"materials": materials}})
    figure = drawn(problem, schedule(placed("A", 0, "saw", 3, 5), placed("A", 1, "mill", 5, 6)))
    marks = trace(figure, "material")
    assert (marks["x"], [round(line) for line in marks["y"]]) == ([5], [1])
    assert "&lt;img" in marks["hovertext"][0]
    assert ["must start at once" in text for text in trace(figure, "work")["hovertext"]] == [True, False]


def test_plotly_accepts_every_setting(busy_day):
    assert len(Figure(drawn(*busy_day, now=3)).data) == 8


def test_by_order_draws_only_the_orders_asked_for_labelled_by_machine(busy_day):
    figure = drawn(*busy_day, orders=["A"])
    assert bars(figure, "work") == [(0, 0, 2), (0, 4, 6), (0, 8, 9)]
    assert trace(figure, "work")["text"] == ["saw", "mill", "mill"]
    assert {"late", "closed"}.isdisjoint(trace["meta"] for trace in figure["data"])


def test_by_order_shades_only_the_time_when_every_machine_is_closed():
    problem = shop({"a": {"downtime": [[2, 6]]}, "b": {"downtime": [[4, 9]]}}, {"A": [step("a", 3)]})
    assert bars(drawn(problem, schedule(placed("A", 0, "a", 0, 7)), orders=["A"]), "closed") == [(0, 4, 6)]


def test_only_the_units_in_use_get_a_line():
    problem = shop({"rack": {"capacity": 10_000}}, {"A": [step("rack", 1)], "B": [step("rack", 1)]})
    result = schedule(placed("A", 0, "rack", 0, 1), placed("B", 0, "rack", 0, 1, unit=9_999))
    assert bars(drawn(problem, result), "work") == [(0, 0, 1), (1, 0, 1)]


def test_packing_reuses_the_lowest_free_lane():
    assert pack([(0, 5), (1, 2), (2, 9), (5, 6), (5, 7)]) == [0, 1, 1, 0, 2]


def test_names_stay_text_in_the_figure_and_the_page():
    problem = shop({HOSTILE: {}}, {HOSTILE: [step(HOSTILE, 1, name=HOSTILE)]}, {HOSTILE: {"due": 0}}, name=HOSTILE)
    result = schedule(placed(HOSTILE, 0, HOSTILE, 0, 1))
    figure = drawn(problem, result)
    shown = json.dumps([figure["data"], figure["layout"]["yaxis"]])
    assert "&lt;img src=x" in shown
    assert "<img" not in shown
    assert HOSTILE not in gantt_page(problem, result)


@pytest.mark.parametrize(
    ("start", "times"),
    [
        (datetime(2027, 3, 28, 0, 30, tzinfo=UTC), "Sun 28 Mar 01:30 – Sun 28 Mar 03:15"),
        (datetime(2027, 10, 31, 0, 30, tzinfo=UTC), "Sun 31 Oct 02:30 CEST – Sun 31 Oct 02:15 CET"),
    ],
)
def test_a_bar_keeps_its_length_while_the_clocks_change(start, times):
    scale = ClockScale(ZoneInfo("Europe/Berlin"), start, 60)
    figure = drawn(shop({"m": {}}, {"A": [step("m", 45)]}), schedule(placed("A", 0, "m", 0, 45)), scale=scale)
    assert bars(figure, "work") == [(0, start.timestamp(), start.timestamp() + 45 * 60)]
    assert times in trace(figure, "work")["hovertext"][0]


def test_a_periodic_schedule_is_drawn_again_after_its_setup():
    problem = shop({"m": {}}, {"A": [step("m", 3)]}, repeat={"cycles": 3, "setup": 2})
    assert bars(drawn(problem, schedule(placed("A", 0, "m", 0, 3))), "work") == [
        (0, 0, 3),
        (0, 5, 8),
        (0, 10, 13),
    ]


def test_cycles_of_a_flow_shop_overlap_and_follow_the_bottleneck():
    # The oven needs 4 a lot, so a cycle of two lots takes 8. Each lot blocks the saw until the oven is free.
    machines, route = {"saw": {"blocking": True}, "oven": {}}, [step("saw", 1), step("oven", 4)]
    problem = shop(machines, {"A": route, "B": route}, objective="cycle_time", permutation=True)
    first = [placed("A", 0, "saw", 0, 1), placed("A", 1, "oven", 1, 5), placed("B", 0, "saw", 1, 2, leave=5)]
    figure = drawn(problem, schedule(*first, placed("B", 1, "oven", 5, 9), objective=8))
    assert [start for line, start, _ in bars(figure, "work") if line == 1] == list(range(1, 33, 4))
    assert bars(figure, "blocked")[:3] == [(0, 2, 5), (0, 6, 9), (0, 10, 13)]


def test_a_schedule_without_operations_draws_its_machines():
    figure = drawn(shop({"m": {}}, {}), schedule())
    assert (figure["data"], figure["layout"]["yaxis"]["ticktext"]) == ([], ["m"])


@pytest.mark.parametrize(("seconds", "words"), [(0, "0 min"), (90, "1 min 30 s"), (3600, "1 h"), (97_260, "1 d 3 h")])
def test_a_length_of_time_has_at_most_two_units(seconds, words):
    assert length_of_time(seconds) == words


@pytest.mark.parametrize(("due", "words"), [(120, "Due Mon 28 Dec, on time"), (90, "Due Mon 28 Dec 23:30, on time")])
def test_a_due_date_at_midnight_is_named_by_the_day_that_it_ends(due, words):
    start = datetime(2026, 12, 28, 22, tzinfo=ZoneInfo("Europe/Berlin"))
    problem = shop({"m": {}}, {"A": [step("m", 45)]}, {"A": {"due": due}})
    scale = ClockScale(start.tzinfo, start, 60)
    figure = drawn(problem, schedule(placed("A", 0, "m", 0, 45)), scale=scale)
    assert trace(figure, "work")["hovertext"][0].endswith(words)


def test_bars_that_touch_have_distinct_colours():
    # Taking the palette in turn would give every neighbour here the same colour.
    names = [f"SO-{lap * len(PALETTE) + first}" for first in range(len(PALETTE)) for lap in range(4)]
    result = schedule(*(placed(name, 0, "m", tick, tick + 1) for tick, name in enumerate(names)))
    colours = order_colours(sheet_of(shop({"m": {}}, {name: [step("m", 1)] for name in names}), result).bars)
    shades = [bytes.fromhex(colours[name][1:]) for name in names]
    assert min(dist(*pair) for pair in pairwise(shades)) >= DISTINCT
    assert set(colours.values()) == set(PALETTE)


HOUR, DAY = 3_600, 86_400
NIGHTS = [(day * DAY + 16 * HOUR, day * DAY + 32 * HOUR) for day in range(3)]
SHORT_NIGHTS = [(start + 6 * HOUR, end - 2 * HOUR) for start, end in NIGHTS]
LUNCH = [(12 * HOUR, 13 * HOUR)]


@pytest.mark.parametrize(
    ("calendars", "folded"),
    [
        ([LUNCH + NIGHTS, LUNCH + NIGHTS], NIGHTS),
        ([NIGHTS, SHORT_NIGHTS], SHORT_NIGHTS),  # A second shift keeps the evening open.
        ([NIGHTS, NIGHTS, LUNCH], NIGHTS),  # One furnace runs round the clock, but for an hour's repair.
        ([NIGHTS, [], []], []),  # Most of the shop works at night.
        ([[], []], []),
    ],
)
def test_the_time_when_the_shop_is_closed_can_be_folded(calendars, folded):
    machines = [Resource(name=str(number), closed=closed) for number, closed in enumerate(calendars)]
    night_porter = Resource(name="porter", is_person=True)
    assert folds([*machines, night_porter], (0, 3 * DAY)) == folded


def test_a_whisker_runs_from_an_orders_finish_to_its_likely_finish(busy_day):
    problem, result = busy_day
    figure = drawn(problem, replace(result, forecast={"A": Forecast(None, 12)}), orders=["A", "B"])
    assert bars(figure, "whisker") == [(0, 9, 12)]
    assert "Four times in five by 12" in trace(figure, "likely")["hovertext"][0]


def test_the_floor_and_its_breakdowns_are_drawn_over_the_schedule(busy_day):
    sheet = sheet_of(*busy_day)
    sheet.bars[0].mark, sheet.bars[2].mark = Mark("done", "Done at dawn"), Mark("behind", HOSTILE)
    sheet.resources[1].breakdowns = [Breakdown(1, 3, "Spindle", end_is_known=False)]
    figure = gantt_figure(sheet)
    assert bars(figure, "done") == [(1, 0, 2)]
    assert bars(figure, "behind") == [(1, 4, 7)]
    assert bars(figure, "down") == [(2, 1, 3)]
    assert trace(figure, "work")["hovertext"][0].endswith("<b>Done at dawn</b>")
    assert trace(figure, "down")["hovertext"] == ["<b>Spindle</b>: mill<br>1 until further notice"]
    assert "<img" not in json.dumps(Figure(figure).to_plotly_json()["data"])


def test_the_lots_of_a_batch_lie_above_each_other_in_one_frame():
    problem = shop({"oven": {"batch_size": 4}}, {"A": [step("oven", 5)]}, {"A": {"quantity": 3, "lot_size": 1}})
    lots = [placed("A", 0, "oven", start, start + 5)._replace(lot=lot) for lot, start in enumerate([0, 0, 5])]
    figure = drawn(problem, schedule(*lots))
    assert bars(figure, "work") == [(0, 0, 5), (0.5, 5, 10), (1, 0, 5)]
    assert bars(figure, "batch") == [(0.5, 0, 5), (0.5, 5, 10)]
    assert "In a batch of 2 lots, 50% full" in trace(figure, "work")["hovertext"][0]


def test_a_setter_is_drawn_for_the_setup_alone():
    milling = {
        "options": [{"machine": "mill", "duration": 2, "per_piece": 8}],
        "needs": [{"machine": "setter", "share": 0.5, "during": "setup"}],
    }
    problem = shop({"mill": {}, "setter": {}}, {"A": [milling]}, {"A": {}})
    figure = drawn(problem, schedule(placed("A", 0, "mill", 0, 10)))
    assert bars(figure, "assist") == [(1, 0, 2)]
    assert trace(figure, "assist")["hovertext"][0].startswith("<b>setter × 0.5</b>, 0 – 2")


def test_each_person_has_a_line_with_their_stints_and_the_machine_stands_between_them():
    # Ann goes home at 4, and Bo comes at 6.
    people = {
        "ann": {"skills": ["turning"], "downtime": [[4, 20]]},
        "bo": {"skills": ["turning"], "downtime": [[0, 6]]},
    }
    problem = shop(people | {"lathe": {}}, {"A": [step("lathe", 7, needs=[{"skill": "turning"}])]})
    stints = (Stint(0, 4, ("ann",)), Stint(6, 9, ("bo",)))
    figure = drawn(problem, schedule(placed("A", 0, "lathe", 0, 9)._replace(stints=stints)))
    assert figure["layout"]["yaxis"]["ticktext"] == ["lathe", "ann", "bo", "<i>People</i>"]
    assert bars(figure, "work") == [(0, 0, 4), (0, 6, 9)]
    assert bars(figure, "pause") == [(0, 4, 6)]
    assert bars(figure, "stint") == [(2, 0, 4), (3, 6, 9)]
    assert "on lathe with ann, bo" in trace(figure, "work")["hovertext"][0]


def test_steps_that_run_side_by_side_get_a_line_each_in_the_chart_by_order():
    problem = shop({"saw": {}, "mill": {}}, {"A": [step("saw", 5), step("mill", 5) | {"after": []}]}, {"A": {}})
    figure = drawn(problem, schedule(placed("A", 0, "saw", 0, 5), placed("A", 1, "mill", 0, 5)), orders=["A"])
    assert bars(figure, "work") == [(0, 0, 5), (1, 0, 5)]
