"""Rules that cannot go together, in the planner's words. They are refused when the second of them is entered.

These functions read rows and nothing else. `stored_clashes` applies them to the records that a change affects.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

from scheduler.models import During, OrderStatus
from scheduler.models.base import Quantity
from scheduler.services.fields import Row
from scheduler.translation.timetable import Shifts, shortest_handover

UNFINISHED = (OrderStatus.OPEN, OrderStatus.ON_HOLD)
TIMES = ("duration_seconds", "per_piece_seconds", "working_days")  # Of an option.

_ONE_SEQUENCE = "the plant keeps one sequence on all machines"
_CYCLIC = "the plant's goal is the shortest repeating cycle"

Path = tuple[str | int, ...]


class Traits(NamedTuple):
    """What a route must know of a machine. The fields are named as in the machine's row."""

    capacity: int
    blocking: bool
    changeovers: bool
    batch_size: Quantity | None
    subcontractor: bool
    calendar: str | None


@dataclass(frozen=True)
class PlantTraits:
    machines: Mapping[str, Traits]
    permutation: bool
    is_cyclic: bool
    shifts: Mapping[str, Shifts]
    """By the calendar's code."""

    @property
    def has_batches(self) -> bool:
        return any(machine.batch_size for machine in self.machines.values())


class Clash(NamedTuple):
    """`path` leads to the field at fault. `machine` and `trait` name the other party, where that is a machine."""

    path: Path
    message: str
    machine: str = ""
    trait: str = ""

    @property
    def field(self) -> str:
        return ".".join(map(str, self.path))


def need_in_full(need: str | Row) -> Row:
    """With both `machine` and `skill`, one of them None. A bare code is one unit of a machine for the whole step."""
    given = {"machine": need} if isinstance(need, str) else need
    return {"machine": None, "skill": None, "share": 1, "during": During.STEP.value} | given


def has_changeovers(machine: Row) -> bool:
    return bool(machine["changeovers"] or machine["default_changeover_seconds"])


def machine_clashes(machine: Row, shop: PlantTraits) -> Iterator[Clash]:
    code = machine["code"]
    if machine["batch_size"]:
        if machine["blocking"]:
            yield Clash(("batch_size",), f"{code} is blocking, so it cannot treat lots in batches.")
        if shop.permutation or shop.is_cyclic:
            reason = _CYCLIC if shop.is_cyclic else _ONE_SEQUENCE
            yield Clash(("batch_size",), f"{code} cannot treat lots in batches while {reason}.")
    if machine["subcontractor"]:
        limits = {
            "capacity": (machine["capacity"] != 1, "its number of units must be left at 1"),
            "blocking": (machine["blocking"], "it cannot be blocking"),
            "batch_size": (machine["batch_size"], "it has no batch size"),
            "changeovers": (has_changeovers(machine), "it has no changeovers"),
        }
        for field, (is_set, consequence) in limits.items():
            if is_set:
                yield Clash((field,), f"A subcontractor takes any number of lots at once, so {consequence}.")


def route_clashes(routes: Sequence[Row], shop: PlantTraits | None) -> Iterator[Clash]:
    """Without a shop, only what is wrong with the routes in themselves."""
    for position, route in enumerate(routes):
        fork = next((step for step in route["steps"] if step["after"] is not None), None)
        for index, step in enumerate(route["steps"]):
            clashes = list(_own_clashes(step, route))
            if shop:
                clashes += [*_crew_clashes(step, shop), *_machine_clashes(step, fork, shop), *_goal_clashes(step, shop)]
                clashes += _wait_clashes(step, route, shop)
            for clash in clashes:
                yield clash._replace(path=(position, "steps", index, *clash.path))


def _own_clashes(step: Row, route: Row) -> Iterator[Clash]:
    name = f"Step {step['number']}"
    if route["any_order"] and step["after"] is not None:
        yield Clash(("after",), f"{name} cannot say which steps it waits for: its route runs in any order.")
    elif step["after"]:
        numbers = {other["number"] for other in route["steps"]}
        for number in step["after"]:
            if number not in numbers:
                yield Clash(("after",), f"{name} waits for step {number}, which its route does not have.")
            elif number >= step["number"]:
                yield Clash(("after",), f"{name} can wait only for steps with a lower number, and not for {number}.")
    if step["max_wait_seconds"] is not None:
        if route["any_order"]:
            yield Clash(("max_wait_seconds",), f"{name} cannot have a longest wait: its route runs in any order.")
        elif step["max_wait_seconds"] < step["wait_seconds"]:
            yield Clash(("max_wait_seconds",), f"{name} has a longest wait that is shorter than the wait it must have.")
    if step["quantity"] is not None and route.get("lot") is None:
        yield Clash(("quantity",), f"{name} can treat part of a lot only in the route of one lot, as rework does.")


def _crew_clashes(step: Row, shop: PlantTraits) -> Iterator[Clash]:
    for index, need in enumerate(map(need_in_full, step["needs"])):
        if (code := need["machine"]) is None:
            continue
        crew = shop.machines[code]
        unfit = {"blocking": "is blocking", "changeovers": "has changeovers", "batch_size": "treats lots in batches"}
        for trait, reason in unfit.items():
            if getattr(crew, trait):
                message = f"Step {step['number']} needs {code} as a crew or tool, which it cannot be if it {reason}."
                yield Clash(("needs", index), message, code, trait)
        if need["share"] > crew.capacity:
            message = f"Step {step['number']} needs {need['share']} of {code}, which has only {crew.capacity}."
            yield Clash(("needs", index, "share"), message, code, "capacity")


def _machine_clashes(step: Row, fork: Row | None, shop: PlantTraits) -> Iterator[Clash]:
    name = f"Step {step['number']}"
    for index, option in enumerate(step["options"]):
        code = option["machine"]
        path = ("options", index, "machine")
        if shop.machines[code].batch_size and step["needs"]:
            message = f"{name} needs a crew or tool, so it cannot run on {code} if that treats lots in batches."
            yield Clash(path, message, code, "batch_size")
        if shop.machines[code].subcontractor and option["working_days"] and not step["pausable"]:
            message = f"{name} takes working days at the subcontractor {code}, so it must be allowed to pause."
            yield Clash(("pausable",), message, code, "subcontractor")
        if shop.machines[code].blocking and fork:
            message = (
                f"{name} cannot run on {code} if that is blocking: step {fork['number']} says which steps it waits for,"
                " so the lot may have several next steps."
            )
            yield Clash(path, message, code, "blocking")


def _wait_clashes(step: Row, route: Row, shop: PlantTraits) -> Iterator[Clash]:
    """Longest waits before this step that no schedule could keep."""
    limited = [other for other in route["steps"] if other["max_wait_seconds"] is not None]
    if not limited or route["any_order"]:
        return
    name = f"Step {step['number']}"
    lower = sorted(other["number"] for other in route["steps"] if other["number"] < step["number"])
    waited_for = lower[-1:] if step["after"] is None else step["after"]
    limited = [other for other in limited if other["number"] in waited_for]

    for earlier in limited:
        pairs = list(product(earlier["options"], step["options"]))
        seconds = min((_handover(before, after, shop) for before, after in pairs), default=0)
        if seconds > earlier["max_wait_seconds"]:
            codes = dict.fromkeys(option["machine"] for option in earlier["options"] + step["options"])
            message = (
                f"{name} cannot start within the longest wait of step {earlier['number']}:"
                f" the shifts of {' and '.join(codes)} leave at least {seconds / 60:g} minutes between them."
            )
            yield from (Clash(("options", 0, "machine"), message, code, "calendar") for code in codes)

    for first, second in combinations(limited, 2):
        code, *others = {option["machine"] for option in first["options"] + second["options"]}
        takes_one_lot = shop.machines[code].capacity == 1 and not shop.machines[code].batch_size
        if takes_one_lot and not others and _outlasts(first, second) and _outlasts(second, first):
            message = (
                f"{name} cannot start within the longest waits of both steps {first['number']} and {second['number']}:"
                f" {code} does them one after the other."
            )
            yield Clash(("after",), message, code, "capacity")


def _handover(before: Row, after: Row, shop: PlantTraits) -> int:
    """The fewest seconds that the shifts put between two options. Work that takes no time needs no shift."""
    shifts = [shop.shifts.get(shop.machines[option["machine"]].calendar or "", ()) for option in (before, after)]
    return shortest_handover(*shifts) if all(shifts) and _takes_time(before) and _takes_time(after) else 0


def _takes_time(option: Row) -> bool:
    return any(option[field] for field in TIMES)


def _outlasts(step: Row, other: Row) -> bool:
    """Whether a step with one option takes longer than the other's longest wait, however small the lot."""
    option = step["options"][0]
    limit = other["max_wait_seconds"]
    return bool(option["duration_seconds"] > limit) if limit else _takes_time(option)


def _goal_clashes(step: Row, shop: PlantTraits) -> Iterator[Clash]:
    name = f"Step {step['number']}"
    if step["after"] is not None and (shop.permutation or shop.is_cyclic):
        reason = _CYCLIC if shop.is_cyclic else _ONE_SEQUENCE
        yield Clash(("after",), f"{name} cannot say which steps it waits for while {reason}.")
    if step["max_wait_seconds"] is not None and shop.is_cyclic:
        yield Clash(("max_wait_seconds",), f"{name} cannot have a longest wait while {_CYCLIC}.")


def order_clashes(
    order: Row, routes: Sequence[Row], usual_lot_size: Quantity | None, shop: PlantTraits
) -> Iterator[Clash]:
    """Between an order and the routes that it takes. `usual_lot_size` is its job type's."""
    for index, material in enumerate(order["materials"]):
        meant = [route for position, route in enumerate(routes) if material["route"] in (None, position)]
        if not meant:
            yield Clash(("materials", index, "route"), "Material arrives for a route that the order does not have.")
        elif not any(step["number"] == material["step_number"] for route in meant for step in route["steps"]):
            message = f"Material arrives for step {material['step_number']}, which the order's route does not have."
            yield Clash(("materials", index, "step_number"), message)
    if shop.is_cyclic and order["materials"]:
        yield Clash(("materials",), f"An order cannot wait for material while {_CYCLIC}.")
    if shop.is_cyclic and order["early_weight"]:
        yield Clash(("early_weight",), f"Being early cannot have a cost while {_CYCLIC}.")
    lot = min(order["lot_size"] or usual_lot_size or order["quantity"], order["quantity"])
    obstacles = [_too_small(route, lot, shop) for route in routes if route.get("lot") is None]
    if all(obstacles):
        yield from filter(None, obstacles[:1])


def _too_small(route: Row, lot: Quantity, shop: PlantTraits) -> Clash | None:
    """The first step whose machines all treat batches that are smaller than the lot."""
    for step in route["steps"]:
        sizes = {option["machine"]: shop.machines[option["machine"]].batch_size or lot for option in step["options"]}
        largest = max(sizes, key=sizes.__getitem__)
        if sizes[largest] < lot:
            message = (
                f"A lot of {lot} is too large for step {step['number']}: {largest} takes at most {sizes[largest]}."
                " Give the order or its job type a smaller lot size."
            )
            return Clash(("lot_size",), message, largest, "batch_size")
    return None
