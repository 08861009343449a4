"""Telling which stored step each step of an edited route is, so that it keeps its key.

The route editor sends the keys back. A file or an ERP knows none, so its steps are matched: when "20 Wash" is put
before "20 Paint", which becomes "30 Paint", Paint keeps its key and Wash gets a new one.
"""

import secrets
from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any

from scheduler.services.fields import MAX_COUNT, MAX_KEY, Row
from scheduler.step_order import all_steps_before

Likeness = tuple[Any, ...] | None  # The larger the more alike. None: they cannot be the same.


def machines_of(step: Row) -> set[str]:
    return {option["machine"] for option in step["options"]}


def keys_before(route: Row) -> dict[int, set[int]]:
    """For the key of each step, the keys of the steps that it waits for, directly or through others."""
    keys = {step["number"]: step["key"] for step in route["steps"]}
    steps = [SimpleNamespace(number=step["number"], after=step["after"]) for step in route["steps"]]
    earlier = all_steps_before(steps, any_order=route["any_order"])
    return {keys[number]: {keys[other] for other in others} for number, others in earlier.items()}


def give_keys(routes: Sequence[Row], old_routes: Sequence[Row]) -> None:
    """Fill in the `key` of each step of `routes` that has none."""
    for route in routes:
        _drop_repeated_keys(route["steps"])
    if all(step["key"] is not None for route in routes for step in route["steps"]):
        return
    sources = {new: old for old, new in new_positions(old_routes, routes).items()}
    for position, route in enumerate(routes):
        if position in sources:
            _take_keys(route["steps"], old_routes[sources[position]]["steps"])
        elif old_routes and route.get("lot") is not None:
            model = max(old_routes, key=lambda old: _shared_steps(old, route))
            _take_keys(route["steps"], model["steps"])

    # Step 20 of a further route shares the key of step 20 in the others, so material for step 20 binds it too.
    by_number = {s["number"]: s["key"] for route in reversed(routes) for s in route["steps"] if s["key"] is not None}
    for position, route in enumerate(routes):
        taken = {step["key"] for step in route["steps"]}
        for step in (step for step in route["steps"] if step["key"] is None):
            key = _new_key() if old_routes else step["number"]
            if position not in sources:
                key = by_number.setdefault(step["number"], key)
            step["key"] = _new_key() if key in taken else key
            taken.add(step["key"])


def new_positions(old_routes: Sequence[Row], routes: Sequence[Row]) -> dict[int, int]:
    """Where each old route that remains now stands."""

    def likeness(old_position: int, position: int) -> Likeness:
        old, new = old_routes[old_position], routes[position]
        same_name = bool(old["name"]) and old["name"] == new["name"]
        shared = _shared_steps(old, new)
        if old.get("lot") != new.get("lot") or not (same_name or shared or old_position == position):
            return None
        return same_name, shared, old_position == position

    return _best_pairs(range(len(old_routes)), range(len(routes)), likeness)


def _new_key() -> int:
    """At random and above all step numbers, so that the key of a deleted step does not come back."""
    return MAX_COUNT + 1 + secrets.randbelow(MAX_KEY - MAX_COUNT)


def _drop_repeated_keys(steps: Sequence[Row]) -> None:
    """A step that a client copied, key and all, is a new step."""
    seen = set()
    for step in steps:
        if step["key"] in seen:
            step["key"] = None
        seen.add(step["key"])


def _shared_steps(old: Row, new: Row) -> int:
    before, after = ({(step["name"], frozenset(machines_of(step))) for step in r["steps"]} for r in (old, new))
    return len(before & after)


def _take_keys(steps: Sequence[Row], old_steps: Sequence[Row]) -> None:
    """Where some steps bring their keys, the sender knows keys, and only the name can match the others."""
    taken = {step["key"] for step in steps} - {None}
    free = [step for step in old_steps if step["key"] not in taken]
    keyless = [step for step in steps if step["key"] is None]

    def likeness(old_place: int, place: int) -> Likeness:
        old, new = free[old_place], keyless[place]
        both_named = bool(old["name"] and new["name"])
        same_name = both_named and old["name"].casefold() == new["name"].casefold()
        same_work = old["options"] == new["options"]
        same_number = old["number"] == new["number"]
        shares_machine = not machines_of(old).isdisjoint(machines_of(new))
        if both_named:
            is_alike = same_name or (not taken and shares_machine and (same_number or same_work))
        else:
            is_alike = not taken and (shares_machine or same_number)
        return (same_name, same_work, shares_machine, same_number) if is_alike else None

    for old_place, place in _best_pairs(range(len(free)), range(len(keyless)), likeness).items():
        keyless[place]["key"] = free[old_place]["key"]


def _best_pairs(olds: range, news: range, likeness: Callable[[int, int], Likeness]) -> dict[int, int]:
    """Pair old with new places, the most alike first. Pairs that are equally alike keep their order."""
    candidates = [(score, old, new) for old in olds for new in news if (score := likeness(old, new))]
    pairs: dict[int, int] = {}
    paired = set()
    for _, old, new in sorted(candidates, key=lambda candidate: candidate[0], reverse=True):
        if old not in pairs and new not in paired:
            pairs[old] = new
            paired.add(new)
    return pairs
