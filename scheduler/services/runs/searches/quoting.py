"""The searches behind a quote. Each adds the order to the schedule as it stands, with other priorities, and repairs."""

from collections.abc import Callable, Mapping
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from pydantic import TypeAdapter

from scheduler.errors import Conflict
from scheduler.packing import pack
from scheduler.services.runs.searches.standing import Schedule, releases_kept, workbench
from scheduler.translation import snapshots
from scheduler.translation.attempts import solve_within_calendars
from scheduler.translation.plans import planned_of
from scheduler.translation.problem import order_to_add
from scheduler.translation.reading import due_of, grid_of
from solvers.collector import collector_paused
from solvers.edits import AddOrders, apply
from solvers.problem import Order, Pin, Problem
from solvers.replay.forecast import play
from solvers.result import SURE, Operation
from solvers.shop.objective import order_finishes

RUSH_FACTOR = 5  # A rushed order weighs this many times all open ones together.
QUICK_EFFORT = 0.25
MOST_SEARCHED_THOROUGHLY = 3000  # Operations. Beyond them, the same effort finds little more than a quick one.
MOST_SEARCHED = 20_000  # Beyond them, the effort pays for a few moves, which seldom beat the gaps.
WORTH_DISTURBING = 0.9  # A schedule that disturbs freely must bring the finish down to this share.
PRIORITY = 1000  # How many ticks of the quoted order's delay a tick of another's is worth, where none may slip.

# The share to which a search must bring the finish down, its effort, and whether it is calm.
_MAKING_ROOM = ((1.0, QUICK_EFFORT, True), (WORTH_DISTURBING, 1.0, False))
_PINNED = Operation._fields[:7]  # From the order to the start.
_PINS = TypeAdapter(tuple[Pin, ...])


class Slipping(NamedTuple):
    order: str
    due: datetime | None
    planned_finish: datetime
    new_finish: datetime


class Date(NamedTuple):
    finish: datetime
    chance: float  # That the order is finished by then, or for the wanted date, by that.
    likely_finish: datetime
    slips: list[Slipping]


class Answer(NamedTuple):
    start: datetime
    dates: dict[str, Date]  # By option: harmless, rushed and wanted.
    plans: bytes  # The schedule behind each.


class Trial:
    """One schedule that has the quoted order."""

    def __init__(self, search: "Search", problem: Problem, operations: tuple[Operation, ...]) -> None:
        self.problem = problem
        self.operations = operations
        self.finishes = order_finishes(operations)
        self.finish = self.finishes[search.order.name]
        later = (order for order in search.others if self.finishes.get(order.name, 0) > search.planned[order.name])
        self.slipping = [order for order in later if not order.proposed]
        self._search = search
        self._played: list[int] = []

    @property
    def harm(self) -> tuple[int, int, int]:
        """How many promises it breaks, how many orders it makes late, and the lateness that it adds."""
        planned = self._search.planned
        dated = [(order, order.due) for order in self.slipping if order.due is not None]
        crossing = [order for order, due in dated if planned[order.name] <= due < self.finishes[order.name]]
        added = sum(max(0, self.finishes[order.name] - max(due, planned[order.name])) for order, due in dated)
        return sum("promised" in order.source for order in crossing), len(crossing), added

    def plays(self) -> list[int]:
        """The quoted order's finishes when times vary, in rising order."""
        if not self._played and self.problem.times_vary:
            played = play(self.problem, self.operations, releases_kept(self._search.result.releases, self.operations))
            self._played = sorted(played.finishes[:, played.orders.index(self._search.order.name)].tolist())
        return self._played or [self.finish]

    def chance_by(self, tick: int) -> float:
        return round(sum(finish <= tick for finish in self.plays()) / len(self.plays()), 3)

    @property
    def likely_finish(self) -> int:
        plays = self.plays()
        return max(self.finish, plays[min(len(plays) - 1, int(SURE * len(plays)))])


class Search:
    def __init__(self, schedule: Schedule, addition: AddOrders, published: Mapping[str, int]) -> None:
        problem = schedule.problem.replace(objective="weighted_tardiness")
        self.result = schedule.result
        self.is_thorough = len(schedule.result.operations) <= MOST_SEARCHED_THOROUGHLY
        self.is_huge = len(schedule.result.operations) > MOST_SEARCHED
        self.problem = apply(problem, [addition])
        self.bench = workbench(self.problem, schedule.result.operations)
        self.order, *self.parts = addition.orders
        self.others = problem.orders
        # An order that is later than published for another reason does not slip because of this one.
        finishes = order_finishes(schedule.result.operations)
        self.planned = {
            order.name: max(finishes.get(order.name, 0), published.get(order.name, 0)) for order in self.others
        }
        weights = (order.weight for order in self.others if "promised" not in order.source)
        self.rush_weight = RUSH_FACTOR * max(Decimal(1), sum(weights, Decimal(0)))

    def harmless(self, soonest: int) -> Trial | None:
        """The order takes gaps, or other orders make room as far as none of them ends later, if that is quicker.

        No search is made that would have to beat `soonest`, the order's finish when it is rushed.
        """
        running = self.problem.running_steps
        pins = _PINS.validate_python(
            dict(zip(_PINNED, op, strict=False)) for op in self.result.operations if (*op[:2], op.step) not in running
        )
        repair = partial(self._repair, due=0, weight=Decimal(1))
        best = repair(self.others, fixed=pins, effort=0 if self.is_huge else QUICK_EFFORT)
        for share, effort, is_calm in _MAKING_ROOM if self.is_thorough else _MAKING_ROOM[:1]:
            if best and (self.is_huge or share * best.finish <= soonest):
                break
            trial = repair(tuple(map(self._holding_its_finish, self.others)), effort=effort, is_calm=is_calm)
            if trial and not trial.slipping and (best is None or trial.finish < share * best.finish):
                best = trial
        return best

    def aiming_at(self, due: int, *, is_calm: bool = True) -> Trial | None:
        """The order outweighs all but the promised ones. The others keep their due dates if they can."""
        others = tuple(
            order.replace(weight=max(order.weight, RUSH_FACTOR * self.rush_weight))
            if "promised" in order.source
            else order
            for order in self.others
        )
        return self._repair(
            others,
            due=due,
            weight=self.rush_weight,
            effort=1 if self.is_thorough and due else QUICK_EFFORT,
            is_calm=is_calm,
        )

    def _holding_its_finish(self, order: Order) -> Order:
        """A part matters only through the orders that take it."""
        if order.proposed:
            return order
        return order.replace(due=self.planned[order.name], weight=Decimal(PRIORITY), early_weight=Decimal(0))

    def _repair(
        self,
        others: tuple[Order, ...],
        *,
        due: int,
        weight: Decimal,
        effort: float = QUICK_EFFORT,
        is_calm: bool = True,
        **changes: object,
    ) -> Trial | None:
        order = self.order.replace(due=due, weight=weight)
        problem = self.problem.replace(orders=(*others, order, *self.parts), margin=0, **changes)
        problem, result, _ = solve_within_calendars(problem, partial(self.bench.repair, effort=effort, is_calm=is_calm))
        if not result.has_schedule or len(problem.orders) < len(self.problem.orders):
            return None
        return Trial(self, problem, result.operations)


@collector_paused()
def find_dates(
    schedule_now: Callable[[], Schedule],
    plant: snapshots.Plant,
    order: snapshots.Order,
    published: Mapping[str, datetime],
    now: datetime,
) -> Answer:
    """`published` has the finishes that the orders were given. Raises a Refusal if the order cannot be made."""
    schedule = schedule_now()
    grid = grid_of(schedule.problem)
    addition = order_to_add(schedule.problem, plant, order._replace(release=max(order.release or now, now)), now)
    ticks = {name: grid.floor(finish) for name, finish in published.items()}
    search = Search(schedule, AddOrders(**addition._asdict()), ticks)

    rushed = search.aiming_at(0)
    if rushed and not rushed.slipping:
        harmless = rushed
    elif gentle := search.harmless(rushed.finish if rushed else 0):
        rushed = min(gentle, rushed or gentle, key=lambda trial: trial.finish)
        harmless = gentle if rushed.slipping else rushed
    else:
        raise Conflict("No place was found for it that leaves every other order as planned.")
    trials = {"harmless": (harmless, harmless.finish)}  # Each with the tick that its chance is about.
    if order.due:
        due = grid.floor(order.due)
        wanted = _for_the_wanted_date(search, due, harmless, rushed)
        trials["wanted"] = wanted, due
        rushed = min(rushed, wanted, key=lambda trial: trial.finish)
    trials["rushed"] = rushed, rushed.finish

    def slips(trial: Trial) -> list[Slipping]:
        found = []
        for other in trial.slipping:
            planned = published.get(other.name) or grid.instant(search.planned[other.name])
            found.append(Slipping(other.name, due_of(other, grid), planned, grid.instant(trial.finishes[other.name])))
        return found

    dates = {
        option: Date(grid.instant(trial.finish), trial.chance_by(by), grid.instant(trial.likely_finish), slips(trial))
        for option, (trial, by) in trials.items()
    }
    distinct = list(dict.fromkeys(trial for trial, _ in trials.values()))
    plans = {
        "order": order.reference,
        "options": {option: distinct.index(trial) for option, (trial, _) in trials.items()},
        "schedules": [planned_of(trial.problem, trial.operations) for trial in distinct],
    }
    return Answer(grid.start, dates, pack(plans))


def _for_the_wanted_date(search: Search, due: int, harmless: Trial, rushed: Trial) -> Trial:
    """Of the schedules that meet the date: one that makes no order late, then a sure one, then the least harmful."""
    if harmless.finish <= due and harmless.chance_by(due) >= SURE:
        return harmless
    trials = [harmless, rushed]
    if aimed := search.aiming_at(due - search.problem.margin):
        trials.append(aimed)
        if aimed.harm[1] and search.is_thorough:
            trials += filter(None, [search.aiming_at(due - search.problem.margin, is_calm=False)])
        if aimed.finish <= due < aimed.likely_finish:
            trials += filter(None, [search.aiming_at(max(rushed.finish, due - (aimed.likely_finish - aimed.finish)))])
    meeting = [trial for trial in trials if trial.finish <= due]
    if not meeting:
        return rushed

    def rank(trial: Trial) -> tuple[object, ...]:
        promises_broken, made_late, _ = trial.harm
        return promises_broken, made_late > 0, -min(SURE, trial.chance_by(due)), trial.harm, len(trial.slipping)

    return min(meeting, key=rank)
