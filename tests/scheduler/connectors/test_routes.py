"""Merging an ERP's steps into a route, without any server."""

from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from scheduler.connectors.erp import Step
from scheduler.connectors.journal import Journal
from scheduler.connectors.machines import Machines
from scheduler.connectors.routes import merge_steps

LONG_AGO = datetime(2020, 1, 1, tzinfo=UTC)
MACHINES = Machines({"1": "saw", "2": "mill"}, {"saw": LONG_AGO, "mill": LONG_AGO})
CUT = Step(1, "Cut", ("1",), ("1",))
MILL = Step(2, "Mill", ("2",), ("2",))
CHECK = Step(3, "Check", ("1", "2"), ("1",))


def row(number, name, machine, seconds, key=None):
    options = [{"machine": machine, "duration_seconds": seconds}]
    return {"key": key or 100 + seconds, "number": number, "name": name, "options": options, "untimed": not seconds}


def merge(steps, stored):
    return merge_steps(steps, stored, MACHINES, edited_at=datetime.now(UTC), new_seconds=Decimal(0))


def test_steps_that_change_places_take_their_times_along():
    stored = [row(10, "Cut", "saw", 5), row(20, "Mill", "mill", 7)]
    assert merge([MILL, CUT], stored) == [row(10, "Mill", "mill", 7), row(20, "Cut", "saw", 5)]


def test_a_step_that_becomes_the_last_sends_nothing_ahead():
    stored = [row(10, "Cut", "saw", 5) | {"send_ahead": 2}, row(20, "Mill", "mill", 7)]
    assert [merge(steps, stored)[0]["send_ahead"] for steps in ([CUT, MILL], [CUT])] == [2, None]


def test_the_second_step_of_a_name_keeps_its_own_time():
    stored = [row(10, "Cut", "saw", 5), row(20, "Cut", "saw", 9)]
    assert merge([CUT, MILL, CUT], stored) == [stored[0], row(15, "Mill", "mill", 0, key=2), stored[1]]


def test_rework_that_is_listed_first_does_not_take_the_place_of_the_step_that_it_repeats():
    first, rework = replace(CUT, key=7, made_as=7), replace(CUT, key=9, made_as=9)
    stored = [row(10, "Cut", "saw", 5)]
    assert merge([rework, first], stored) == [row(5, "Cut", "saw", 0, key=9), stored[0]]


def test_a_step_on_a_machine_that_the_erp_does_not_know_stays_in_its_place():
    stored = [row(10, "Cut", "saw", 5), row(20, "Cool", "rack", 60), row(30, "Mill", "mill", 7)]
    assert merge([CUT, MILL], stored) == stored


@given(st.lists(st.lists(st.sampled_from([CUT, MILL, CHECK]), min_size=1, max_size=6), min_size=1, max_size=4))
def test_whatever_the_routing_was_before_a_merge_follows_it_and_a_second_changes_nothing(versions):
    stored = []
    for steps in versions:
        steps = [replace(step, key=10 * step.key + steps[:place].count(step)) for place, step in enumerate(steps)]
        stored = merge(steps, stored)
        numbers = [step["number"] for step in stored]
        assert [step["name"] for step in stored] == [step.name for step in steps]
        assert numbers == sorted(set(numbers))
        assert numbers[0] > 0
        assert merge(steps, stored) == stored


def test_a_name_from_the_erp_cannot_start_a_line_or_steer_the_terminal():
    said = []
    Journal(said.append).changed("Petrishop", "added machine Säge\n\x1b[2J")
    assert said == ["Petrishop: added machine Säge\\n\\u001b[2J"]
