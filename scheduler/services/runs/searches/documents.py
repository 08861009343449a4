"""A run's problem and result as they are stored. A move stores its edits, and the operations that differ."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from scheduler.packing import unpack
from solvers.formats.documents import dump_result, parse_problem, parse_result
from solvers.problem import Problem
from solvers.result import Operation, Result

Document = dict[str, Any]

NO_LIMIT = 2**62  # A limit that has been lowered since does not lock a stored run away.
_BY_ORDER = ("forecast", "releases")


def problem_in(stored: bytes | Document) -> Problem:
    return parse_problem(unpack(stored) if isinstance(stored, bytes) else stored, max_operations=NO_LIMIT)


def result_differences(base: Result, result: Result) -> Document:
    """In its `operations`, [7, 100] stands for the base's operations 7 to 99."""
    stretches = _stretches(base.operations, result.operations)
    own = tuple(part for part in stretches if isinstance(part, Operation))
    changed: dict[str, Any] = {}
    for name in _BY_ORDER:
        old = getattr(base, name)
        changed[name] = {order: value for order, value in getattr(result, name).items() if old.get(order) != value}
    document = dump_result(replace(result, operations=own, **changed))
    written = iter(document["operations"])
    return document | {"operations": [next(written) if isinstance(part, Operation) else part for part in stretches]}


def patched_result(base: Document, differences: Document) -> Document:
    """The document of a draft's whole result."""
    operations: list[Document] = []
    for part in differences["operations"]:
        operations += base["operations"][slice(*part)] if isinstance(part, list) else [part]
    by_order = {name: base.get(name, {}) | differences.get(name, {}) for name in _BY_ORDER}
    return differences | {"operations": operations} | {name: values for name, values in by_order.items() if values}


def patched_operations(base: Sequence[Operation], differences: Document) -> tuple[Operation, ...]:
    parts = differences["operations"]
    own = iter(
        parse_result(differences | {"operations": [part for part in parts if isinstance(part, dict)]}).operations
    )
    operations: list[Operation] = []
    for part in parts:
        operations += base[slice(*part)] if isinstance(part, list) else [next(own)]
    return tuple(operations)


def _stretches(base: Sequence[Operation], operations: Sequence[Operation]) -> list[Operation | list[int]]:
    places = dict(zip(base, count()))
    parts: list[Operation | list[int]] = []
    for operation in operations:
        if (place := places.get(operation)) is None:
            parts.append(operation)
        elif parts and isinstance(last := parts[-1], list) and last[1] == place:
            last[1] += 1
        else:
            parts.append([place, place + 1])
    return parts


def without_frozen_window(problem: Problem) -> Problem:
    """As a draft starts from it. Each move freezes the window anew, around itself."""
    return problem.replace(previous=None, fixed=tuple(pin for pin in problem.fixed if pin.reason != "frozen"))


def problem_around(document: Document, orders: set[str]) -> Problem:
    """As much of a problem as can stand in the way of a move in these orders. It is read in a fraction of the time.

    That is the work that is pinned or running, the orders that any of these come after, and whatever gives an item.
    """
    fixed = [pin for pin in document.get("fixed", []) if pin.get("reason") != "frozen"]
    running = [lot for lot in document.get("started", []) if lot.get("on")]
    named = {order["name"]: order for order in document["orders"]}
    waiting = [*orders, *(part["order"] for part in (*fixed, *running))]
    givers = set()
    if document.get("items"):
        givers = {job_type["name"] for job_type in document["job_types"] if _gives(job_type)}
        waiting += (name for name, order in named.items() if any(map(_gives, order.get("lots", ()))))
    kept: dict[str, Document] = {}
    while waiting:
        if (name := waiting.pop()) not in kept:
            kept[name] = named[name]
            waiting += named[name].get("after", ())
    job_types = givers | {order["job_type"] for order in kept.values()}
    parts = {
        "orders": list(kept.values()),
        "job_types": [job_type for job_type in document["job_types"] if job_type["name"] in job_types],
        "started": [lot for lot in document.get("started", []) if lot["order"] in kept],
        "fixed": fixed,
        "previous": None,
    }
    return problem_in(document | parts)


def _gives(owner: Document) -> bool:
    return any(step.get("gives") for route in owner.get("routes") or () for step in route["steps"])
