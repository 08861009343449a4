"""Rules that cannot go together, in the planner's words. They are refused when the second of them is entered.

`solvers.model.forbidden` lists them by their keys in a problem file. These functions read rows and nothing else.
`stored_clashes` applies them to the records that a change affects.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

from scheduler.models import During, OrderStatus
from scheduler.models.base import Quantity
from scheduler.services.fields import Row
from scheduler.translation.timetable import Shifts, shortest_handover
from solvers.model.forbidden import NOT_IN_ANY_ORDER, NOT_WITH_CYCLE_TIME, NOT_WITH_PERMUTATION, UNFIT_MACHINES

UNFINISHED = (OrderStatus.OPEN, OrderStatus.ON_HOLD)
TIMES = ("duration_seconds", "per_piece_seconds", "working_days")  # Of an option.
ORDER_RULES = {
    "materials": "An order cannot wait for material",
    "after": "An order cannot wait for another",
    "early_weight": "Being early cannot have a cost",
}

_ONE_SEQUENCE = "the plant keeps one sequence on all machines"
_CYCLIC = "the plant's goal is the shortest repeating cycle"
_TRAITS = {"blocking": "is blocking", "changeovers": "has changeovers", "batch_size": "treats lots in batches"}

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

    def forbids(self, rule: str) -> str | None:
        """Why the plant's settings rule out this key of a problem file, if they do."""
        if self.is_cyclic and rule in NOT_WITH_CYCLE_TIME:
            return _CYCLIC
        return _ONE_SEQUENCE if self.permutation and rule in NOT_WITH_PERMUTATION else None

    def unfit(self, code: str, role: str) -> list[str]:
        """The traits of a machine that keep it from one of the roles in `UNFIT_MACHINES`."""
        return [trait for trait in UNFIT_MACHINES[role] if getattr(self.machines[code], trait)]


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
        for trait in filter(machine.get, UNFIT_MACHINES["batch_size"]):
            yield Clash(("batch_size",), f"{code} {_TRAITS[trait]}, so it cannot treat lots in batches.")
        if reason := shop.forbids("batch_size"):
            yield Clash(("batch_size",), f"{code} cannot treat lots in batches while {reason}.")
    if has_changeovers(machine) and (reason := shop.forbids("setups")):
        yield Clash(("changeovers",), f"{code} cannot have changeovers while {reason}.")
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
        for index, step in enumerate(route["steps"]):
            clashes = [*_rule_clashes(step, route, shop), *_own_clashes(step, route), *_overlap_clashes(step, route)]
            if shop:
                clashes += [*_crew_clashes(step, shop), *_machine_clashes(step, route, shop)]
                clashes += _wait_clashes(step, route, shop)
            for clash in clashes:
                yield clash._replace(path=(position, "steps", index, *clash.path))


def _rule_clashes(step: Row, route: Row, shop: PlantTraits | None) -> Iterator[Clash]:
    """The step's rules that its route or the plant's settings forbid."""
    rules = [
        ("step.after", step["after"] is not None, "after", "say which steps it waits for"),
        ("max_wait", step["max_wait_seconds"] is not None, "max_wait_seconds", "have a longest wait"),
        ("send_ahead", step["send_ahead"], "send_ahead", "send pieces ahead"),
        ("lots", _has_cycles(step), "options", "treat several pieces in one cycle"),
        ("takes", step["components"], "components", "take components"),
        ("needs", step["needs"], "needs", "need a crew, a tool or a skill"),
        ("wait", step["wait_seconds"], "wait_seconds", "have a wait"),
    ]
    for rule, is_used, field, doing in rules:
        if is_used and route["any_order"] and rule in NOT_IN_ANY_ORDER:
            yield Clash((field,), f"Step {step['number']} cannot {doing}: its route runs in any order.")
        if is_used and shop and (reason := shop.forbids(rule)):
            yield Clash((field,), f"Step {step['number']} cannot {doing} while {reason}.")


def _own_clashes(step: Row, route: Row) -> Iterator[Clash]:
    name = f"Step {step['number']}"
    if step["after"] and not route["any_order"]:
        numbers = {other["number"] for other in route["steps"]}
        for number in step["after"]:
            if number not in numbers:
                yield Clash(("after",), f"{name} waits for step {number}, which its route does not have.")
            elif number >= step["number"]:
                yield Clash(("after",), f"{name} can wait only for steps with a lower number, and not for {number}.")
    if step["max_wait_seconds"] is not None and step["max_wait_seconds"] < step["wait_seconds"]:
        yield Clash(("max_wait_seconds",), f"{name} has a longest wait that is shorter than the wait it must have.")
    if step["quantity"] is not None and route.get("lot") is None:
        yield Clash(("quantity",), f"{name} can treat part of a lot only in the route of one lot, as rework does.")


def _overlap_clashes(step: Row, route: Row) -> Iterator[Clash]:
    if not step["send_ahead"] or route["any_order"]:
        return
    name = f"Step {step['number']}"
    receivers = [other for other in route["steps"] if step["number"] in _waited_for(other, route)]
    if step["max_wait_seconds"] is not None:
        yield Clash(("send_ahead",), f"{name} cannot both send pieces ahead and have a longest wait.")
    elif not receivers:
        yield Clash(("send_ahead",), f"{name} cannot send pieces ahead, since no step follows it.")
    for other in [step, *receivers]:
        if _has_cycles(other):
            reason = f"step {other['number']} treats several in one cycle"
            yield Clash(("send_ahead",), f"{name} cannot send pieces ahead, since {reason}.")


def _has_cycles(step: Row) -> bool:
    return any((option["cycle_quantity"] or 0) > 1 for option in step["options"])


def _crew_clashes(step: Row, shop: PlantTraits) -> Iterator[Clash]:
    name = f"Step {step['number']}"
    for index, need in enumerate(map(need_in_full, step["needs"])):
        if (code := need["machine"]) is None:
            continue
        for trait in shop.unfit(code, "needed"):
            message = f"{name} needs {code} as a crew or tool, which it cannot be if it {_TRAITS[trait]}."
            yield Clash(("needs", index), message, code, trait)
        if need["share"] > (capacity := shop.machines[code].capacity):
            message = f"{name} needs {need['share']} of {code}, which has only {capacity}."
            yield Clash(("needs", index, "share"), message, code, "capacity")


def _machine_clashes(step: Row, route: Row, shop: PlantTraits) -> Iterator[Clash]:
    name = f"Step {step['number']}"
    refusals = {}  # For each role that the step gives its machines, the sentence around "cannot run on …".
    if step["needs"]:
        needed = "a crew or tool" if need_in_full(step["needs"][0])["machine"] else "a skill"
        refusals["needs"] = f"{name} needs {needed}, so it", ""
    if fork := next((other for other in route["steps"] if other["after"] is not None), None):
        why = f": step {fork['number']} says which steps it waits for, so the lot may have several next steps"
        refusals["forks"] = name, why
    senders = [other for other in route["steps"] if other["send_ahead"]]
    if sender := next((s for s in senders if s is step or s["number"] in _waited_for(step, route)), None):
        refusals["send_ahead"] = name, f": step {sender['number']} sends pieces ahead"

    for index, option in enumerate(step["options"]):
        code = option["machine"]
        for role, (subject, reason) in refusals.items():
            for trait in shop.unfit(code, role):
                message = f"{subject} cannot run on {code} if that {_TRAITS[trait]}{reason}."
                yield Clash(("options", index, "machine"), message, code, trait)
        if shop.machines[code].subcontractor and option["working_days"] and not step["pausable"]:
            message = f"{name} takes working days at the subcontractor {code}, so it must be allowed to pause."
            yield Clash(("pausable",), message, code, "subcontractor")


def _waited_for(step: Row, route: Row) -> list[int]:
    lower = sorted(other["number"] for other in route["steps"] if other["number"] < step["number"])
    return lower[-1:] if step["after"] is None else step["after"]


def _wait_clashes(step: Row, route: Row, shop: PlantTraits) -> Iterator[Clash]:
    """Longest waits before this step that no schedule could keep."""
    limited = [other for other in route["steps"] if other["max_wait_seconds"] is not None]
    if not limited or route["any_order"]:
        return
    name = f"Step {step['number']}"
    waited_for = _waited_for(step, route)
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


def order_clashes(
    order: Row, routes: Sequence[Row], usual_lot_size: Quantity | None, shop: PlantTraits
) -> Iterator[Clash]:
    """Between an order and the routes that it takes. `usual_lot_size` is its job type's."""
    for index, material in enumerate(order["materials"]):
        meant = [route for position, route in enumerate(routes) if material["route"] in (None, position)]
        if not meant:
            yield Clash(("materials", index, "route"), "Material arrives for a route that the order does not have.")
        elif not any(step["number"] == material["step_number"] for route in meant for step in route["steps"]):
            yield Clash(("materials", index, "step_number"), missing_step(material["step_number"]))
    for rule, refusal in ORDER_RULES.items():
        if order[rule] and (reason := shop.forbids(rule)):
            yield Clash((rule,), f"{refusal} while {reason}.")
    lot = min(order["lot_size"] or usual_lot_size or order["quantity"], order["quantity"])
    obstacles = [_too_small(route, lot, shop) for route in routes if route.get("lot") is None]
    if all(obstacles):
        yield from filter(None, obstacles[:1])


def missing_step(number: int) -> str:
    return f"Material arrives for step {number}, which the order's route does not have."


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
