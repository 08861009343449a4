"""Why an order finishes when it does: every tick from the run's start to that finish, put down to one cause.

The account goes back from the order's last operation, each time to what its lot waited for longest, as the replay
names it. A lot that waits for bearings until Friday is not blamed for its queue at the saw on Monday. The account says
what stood in the way on the units that the schedule chose, not what another schedule could have done.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache, cached_property
from typing import NamedTuple

from solvers.model.clock import Clock, Span
from solvers.problem import Problem
from solvers.replay import starts
from solvers.replay.rows import NEVER
from solvers.replay.stock import Peg, pegs
from solvers.result import Operation, Result
from solvers.shop.timeline import Timing, timings

WEEK_SECONDS = 7 * 24 * 3600
DEEPEST = 12  # Levels of parts and earlier orders that a reason is followed through.


class Cause(StrEnum):
    RELEASE = "release"
    EARLIER_ORDER = "earlier order"
    BUSY = "busy"
    """The machine held other lots."""
    SETUP = "setup"
    """Changeovers on the machine."""
    CREW = "crew"
    """Too little was free of a further machine that the step needs."""
    PEOPLE = "people"
    """Nobody with the skill was free. The subject is the skill."""
    CLOSED = "closed"
    RESTING = "resting"
    """The wait that the route prescribes after a step."""
    PINNED = "pinned"
    KEPT_FREE = "kept free"
    """The machine stood idle: the gap was too short, or the schedule saved it for another lot."""
    WORK = "work"
    MATERIAL = "material"
    PART = "part"
    """The order that makes a component had yet to finish it. The subject is that order."""
    DELIVERY = "delivery"
    """The subject is the item, which is on order."""
    PURCHASE = "purchase"
    """The subject is the item, which nobody has ordered yet."""
    BATCH = "batch"
    """The machine stood idle until the other lots of its batch were there."""
    LONGEST_WAIT = "longest wait"
    """It was held back so that its next step, on that machine, could follow in time."""
    NOT_EARLY = "not early"
    """It was held back because starting sooner has a cost or gains nothing."""
    SUBCONTRACTOR = "subcontractor"
    """The time away, closed time included."""


_OF_THE_LOT = {
    starts.Cause.RELEASE: Cause.RELEASE,
    starts.Cause.EARLIER_ORDER: Cause.EARLIER_ORDER,
    starts.Cause.EARLIEST: Cause.RELEASE,
    starts.Cause.MATERIAL: Cause.MATERIAL,
    starts.Cause.PINNED: Cause.PINNED,
}
_OF_THE_STEP = {starts.Cause.CREW: Cause.CREW, starts.Cause.PERSON: Cause.PEOPLE, starts.Cause.BATCH: Cause.BATCH}


@dataclass
class Share:
    cause: Cause
    subject: str
    """The machine, skill, order, item or material, if the cause has one."""
    ticks: int = 0
    until: int = 0
    culprit: int | None = None
    """The operation of the other order, for a part or an earlier order."""
    detail: str = ""
    """The item of a part, or the reference of a delivery."""
    orders: dict[str, int] = field(default_factory=dict)
    """For a busy machine, the ticks that each order held it."""


class Link(NamedTuple):
    order: str
    share: Share


class Accounts:
    """Replays a schedule once, to account for any of its orders."""

    def __init__(self, problem: Problem, result: Result, *, compiled: bool = False, until: int = NEVER) -> None:
        """`compiled` is quicker but loads numba, which only a solving process may do.

        With `until`, it accounts only for orders that finish by that tick.
        """
        self._problem = problem
        self._result = result
        self._operations = operations = result.operations
        self._starts = starts.explain(problem, operations, compiled=compiled, until=until)
        self._pinned = {(pin.order, pin.lot, pin.step) for pin in problem.fixed if pin.start is not None}
        self._last: dict[str, int] = {}
        for place, op in enumerate(operations):
            if op.end >= operations[self._last.get(op.order, place)].end:
                self._last[op.order] = place
        self._visits = cache(self._find_visits)
        self._waits = cache(self._find_waits)
        self._week = WEEK_SECONDS // problem.source.get("tick_seconds", 60)

    def of(self, order: str) -> list[Share]:
        """The causes, longest first. Their ticks add up to the order's finish."""
        return _summed(self._shares(self._last[order]))

    def to_the_root(self, order: str) -> list[Link]:
        """What cost the order most. If that is another order, what cost that one most, and so on."""
        links: list[Link] = []
        place: int | None = self._last[order]
        while place is not None and len(links) < DEEPEST and (lead := next(iter(self._waits(place)), None)):
            links.append(Link(self._operations[place].order, lead))
            place = lead.culprit
        return links

    def waits_behind(self, order: str) -> Iterator[Share]:
        """All that the order waited for, and all that the parts and earlier orders that held it up did."""
        place: int | None = self._last[order]
        while place is not None:
            shares = self._waits(place)
            yield from shares
            place = next((share.culprit for share in shares if share.culprit is not None), None)

    def _find_waits(self, last: int) -> list[Share]:
        """The causes that cost the most working time come first, since a night or a weekend is seldom the reason.

        A wait of the lot keeps its whole length. All other ticks are working ticks, and a closed time counts only if
        the machine is open at that time of the next week, as after a breakdown or a holiday.
        """
        shares = []
        working: dict[tuple[Cause, str], int] = defaultdict(int)
        for place, since, ready, until in self._chain(last):
            op = self._operations[place]
            clock = self._problem.clock(op.machine)
            earliest = max(ready, min(self._starts[place].earliest, op.start))
            wait = self._lots_wait(place, ready - since, ready)
            working[wait.cause, wait.subject] += clock.worked(since, ready)
            lost = clock.worked(ready + self._week, until + self._week) - clock.worked(ready, until)
            others = [
                Share(*self._queued_for(place, ready), clock.worked(ready, earliest), earliest),
                Share(*self._why_idle(op), clock.worked(earliest, op.start), op.start),
                Share(*self._doing(op), clock.worked(op.start, until), until),
                Share(Cause.CLOSED, op.machine, max(0, lost), until),
            ]
            for share in others:
                working[share.cause, share.subject] += share.ticks
            shares += [wait, *others]
        return sorted(_summed(shares), key=lambda share: -working[share.cause, share.subject])

    def _chain(self, last: int) -> Iterator[tuple[int, int, int, int]]:
        """The lot's operations that led up to the last: each one's place, and three ticks.

        Those are when the one before let go, when the lot was ready, and when this one lets go. Where steps overlap,
        that is before its end.
        """
        chain = [last]
        while (wait := self._starts[chain[-1]].ready).cause == starts.Cause.PREVIOUS_STEP and wait.culprit is not None:
            chain.append(wait.culprit)
        since = 0
        for place, following in zip(reversed(chain), [*reversed(chain[:-1]), None], strict=True):
            op = self._operations[place]
            ready = max(since, min(self._starts[place].ready.until, op.start))
            until = op.end if following is None else max(op.start, min(op.end, self._starts[following].ready.until))
            yield place, since, ready, until
            since = until

    def _shares(self, last: int) -> Iterator[Share]:
        for place, since, ready, until in self._chain(last):
            op = self._operations[place]
            yield self._lots_wait(place, ready - since, ready)
            yield from self._queueing(place, ready)
            cause, subject = self._doing(op)
            yield from self._work(op, until) if cause == Cause.WORK else [Share(cause, subject, until - op.start)]

    def _doing(self, op: Operation) -> tuple[Cause, str]:
        is_away = self._problem.machine_named[op.machine].source.get("subcontractor")
        return (Cause.SUBCONTRACTOR, op.machine) if is_away else (Cause.WORK, "")

    def _lots_wait(self, place: int, ticks: int, until: int) -> Share:
        wait = self._starts[place].ready
        if wait.cause != starts.Cause.STOCK:
            cause = _OF_THE_LOT.get(wait.cause, Cause.RESTING)
            subject = "" if cause in (Cause.RESTING, Cause.RELEASE) else wait.subject
            return Share(cause, subject, ticks, until, wait.culprit if cause == Cause.EARLIER_ORDER else None)
        if wait.culprit is not None:
            return Share(Cause.PART, self._operations[wait.culprit].order, ticks, until, wait.culprit, wait.subject)
        delivery = self._problem.item_named[wait.subject].deliveries[self._last_pegs[place, wait.subject].delivery or 0]
        cause = Cause.PURCHASE if delivery.proposed else Cause.DELIVERY
        return Share(cause, wait.subject, ticks, until, detail=delivery.name or "")

    @cached_property
    def _last_pegs(self) -> dict[tuple[int, str], Peg]:
        return {(peg.taker, peg.item): peg for peg in pegs(self._problem, self._operations) if peg.delivery is not None}

    def _queued_for(self, place: int, ready: int) -> tuple[Cause, str]:
        """The one thing that the replay names for the time from `ready` until the operation could start."""
        start = self._starts[place]
        if start.cause not in (starts.Cause.BUSY, starts.Cause.CHANGEOVER):
            return self._held_by(place)
        # A changeover is only the end of a queue, unless the unit was free when the lot came.
        ahead = 0 if start.culprit is None else self._operations[start.culprit].leave
        return Cause.BUSY if ahead > ready else Cause.SETUP, self._operations[place].machine

    def _queueing(self, place: int, ready: int) -> Iterator[Share]:
        """Share out the time from `ready` to the start. Each tick goes to the first cause that claims it."""
        op = self._operations[place]
        clock = self._problem.clock(op.machine, *self._problem.step_of(*op[:4]).crew_names)
        yield Share(Cause.CLOSED, "", op.start - ready - clock.worked(ready, op.start))
        claimed: list[Span] = []
        visits = self._visits(op.machine, op.unit)
        first = bisect_right(visits, ready, key=lambda timing: timing.operation.leave)
        for other in visits[first : bisect_right(visits, op.start, key=lambda timing: timing.operation.start)]:
            changeover = other.setup_start, other.operation.start
            stay = other.operation.start, other.operation.leave
            ticks = _worked(clock, stay, ready, op.start)
            orders = {member.order: ticks for member in other.batch or [other.operation]}
            yield Share(Cause.SETUP, op.machine, _worked(clock, changeover, ready, op.start))
            yield Share(Cause.BUSY, op.machine, ticks, orders=orders)
            claimed += [changeover, stay]

        idle = _without(clock.working_spans(ready, op.start), Clock(claimed))
        start = self._starts[place]
        needs_people = bool(self._problem.step_of(*op[:4]).skills)
        left = _without(idle, Clock([(0, start.earliest)])) if start.cause in _OF_THE_STEP or needs_people else idle
        yield Share(*self._held_by(place), _length(idle) - _length(left))
        yield Share(*self._why_idle(op), _length(left))

    def _work(self, op: Operation, until: int) -> Iterator[Share]:
        """Between two stints the machine may be open, and stand for want of people."""
        if until == op.start:
            return
        [timing] = timings(self._problem, [op])
        worked = _length(_without(timing.working_spans, Clock([(until, op.end + 1)])))
        step = self._problem.step_of(*op[:4])
        standing = self._problem.clock(op.machine, *step.crew_names).worked(op.start, until) - worked
        standing = max(0, standing) if op.stints else 0
        yield Share(Cause.WORK, "", worked)
        yield Share(Cause.PEOPLE, self._skills(op), standing)
        yield Share(Cause.CLOSED, "", until - op.start - worked - standing)

    def _held_by(self, place: int) -> tuple[Cause, str]:
        start = self._starts[place]
        op = self._operations[place]
        if start.cause == starts.Cause.PINNED:
            return Cause.PINNED, op.machine
        cause = _OF_THE_STEP.get(start.cause, Cause.PEOPLE if op.stints else Cause.KEPT_FREE)
        return cause, {Cause.PEOPLE: self._skills(op), Cause.CREW: start.subject}.get(cause, op.machine)

    def _skills(self, op: Operation) -> str:
        step = self._problem.step_of(*op[:4])
        return " and ".join(dict.fromkeys(need.skill or "" for need in step.skills or step.changeover_needs))

    def _why_idle(self, op: Operation) -> tuple[Cause, str]:
        """Why the operation did not start although all that it needs was free."""
        if (op.order, op.lot, op.step) in self._pinned:
            return Cause.PINNED, op.machine
        if (longest_wait := self._problem.step_of(*op[:4]).max_wait) is not None:
            for later in self._of_lot[op.order, op.lot]:
                if later.start - op.end == longest_wait and later is not op:
                    return Cause.LONGEST_WAIT, later.machine
        order = self._problem.order_named[op.order]
        is_on_time = order.due is not None and self._operations[self._last[op.order]].end <= order.due
        if (order.early_weight and is_on_time) or 0 < op.start <= self._result.releases.get(op.order, 0):
            return Cause.NOT_EARLY, ""
        return Cause.KEPT_FREE, op.machine

    @cached_property
    def _of_lot(self) -> dict[tuple[str, int], list[Operation]]:
        lots = defaultdict(list)
        for op in self._operations:
            lots[op.order, op.lot].append(op)
        return lots

    def _find_visits(self, machine: str, unit: int) -> list[Timing]:
        """What a unit holds or is set up for, in turn. A batch counts once."""
        on_unit = [op for op in self._operations if op.machine == machine and op.unit == unit]
        return [timing for timing in timings(self._problem, on_unit) if not timing.joins_batch]


def _summed(shares: Iterable[Share]) -> list[Share]:
    sums: dict[tuple[Cause, str], Share] = {}
    for share in shares:
        if share.ticks and (total := sums.setdefault((share.cause, share.subject), share)) is not share:
            total.ticks += share.ticks
            total.until = max(total.until, share.until)
            for order, ticks in share.orders.items():
                total.orders[order] = total.orders.get(order, 0) + ticks
    return sorted(sums.values(), key=lambda share: -share.ticks)


def _worked(clock: Clock, span: Span, earliest: int, latest: int) -> int:
    return max(0, clock.worked(max(span[0], earliest), min(span[1], latest)))


def _without(spans: Iterable[Span], taken: Clock) -> list[Span]:
    return [part for span in spans for part in taken.working_spans(*span)]


def _length(spans: Iterable[Span]) -> int:
    return sum(end - start for start, end in spans)
