"""A lot that has begun: which of its steps are done, and how many pieces each has left. Steps go by their keys."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from scheduler.errors import Invalid
from scheduler.instants import LATEST
from scheduler.models import Progress, Route, Step
from scheduler.models.base import Quantity, as_quantity
from scheduler.planned_scrap import expected_loss
from scheduler.step_order import all_steps_before

SMALL_OVERRUN = 10  # A lot may double, or grow by this many. More is taken for a slip of the finger.


@dataclass
class Lot:
    """Every report repeats what the lot began with: its route, its pieces, and what was booked by then."""

    number: int
    route: Route | None  # None if the lot is finished and its route has since been deleted.
    reports: dict[int, Progress] = field(default_factory=dict)  # There is at least one.

    @property
    def first_report(self) -> Progress:
        return next(iter(self.reports.values()))

    @property
    def lost(self) -> Quantity:
        return sum(report.lost_quantity for report in self.reports.values())

    @property
    def pieces(self) -> Quantity:
        """What it holds now."""
        return as_quantity(self.first_report.quantity + self.first_report.overrun - self.lost)

    @property
    def cut_for(self) -> Quantity:
        """The good pieces that it was meant to give."""
        return as_quantity(self.first_report.quantity - self.first_report.allowance)

    @property
    def good(self) -> Quantity:
        """What the order can count on. A lot of 100 that was cut for 90 gives 90, until it has lost more than 10."""
        unspent = self.first_report.allowance - self.lost
        if unspent <= 0:
            return self.pieces
        done = self.steps_done()
        may_lose = any(step.planned_scrap for key, step in self.steps.items() if key not in done)
        return as_quantity(self.pieces - unspent) if may_lose else self.pieces

    @property
    def shortfall(self) -> Quantity:
        return max(0, self.cut_for - self.good)

    @property
    def closing_report(self) -> Progress | None:
        return next((report for report in self.reports.values() if report.closed_lot), None)

    @property
    def finished_at(self) -> datetime | None:
        return self.closing_report.finished_at if self.closing_report else None

    @property
    def steps_under_way(self) -> set[int]:
        """Running or paused."""
        return {key for key, report in self.reports.items() if report.is_under_way}

    @cached_property
    def steps(self) -> dict[int, Step]:
        return {step.key: step for step in self.route.steps.all()} if self.route else {}

    @cached_property
    def any_order(self) -> bool:
        return self.route is not None and self.route.any_order

    @cached_property
    def earlier(self) -> dict[int, frozenset[int]]:
        """For each step, all that come before it."""
        keys = {step.number: key for key, step in self.steps.items()}
        before = all_steps_before(list(self.steps.values()), any_order=self.any_order)
        return {keys[number]: frozenset(keys[other] for other in others) for number, others in before.items()}

    def steps_passed(self) -> set[int]:
        """Those that a report on a later step implies. None is under way, or follows one that is."""
        passed: set[int] = set()
        for key, report in self.reports.items():
            if report.started_at or (report.finished_at and not report.end_inferred):
                passed |= self.earlier.get(key, frozenset())
        under_way = self.steps_under_way
        return {key for key in passed - under_way if under_way.isdisjoint(self.earlier[key])}

    def steps_done(self) -> set[int]:
        """A step that was put into the route behind the lot counts as done, and so does any step of a closed lot."""
        if self.closing_report:
            return set(self.steps)
        return self.steps_passed() | {key for key in self.steps if key in self.reports and self.reports[key].is_done}

    def is_over(self) -> bool:
        """Whether it has passed all its steps, or has no piece left."""
        return not self.pieces or (bool(self.steps) and len(self.steps_done()) == len(self.steps))

    def pieces_to_treat(self, booked: Quantity = 0) -> dict[int, Quantity]:
        """For each step that is not done, the pieces that it has yet to treat.

        `booked` of the lot's pieces are complete by an ERP's word. They are among those that a step has counted.
        """
        done = self.steps_done()
        expected, least = self.pieces, self.good
        left = {}
        for key, step in self.steps.items():
            if key in done:
                continue
            report = self.reports.get(key)
            good = report.good_quantity if report else 0
            scrap = report.scrap_quantity if report else 0
            # Where steps overlap, what a later one has lost is still among this step's good pieces.
            pieces = expected + sum(other.lost_quantity for other in self.reports_after(key))
            to_treat = pieces - max(good, booked)
            if step.quantity is not None:
                to_treat = min(pieces - booked, min(self._in_rework(key) - scrap, pieces) - good)
            left[key] = as_quantity(max(0, to_treat))
            loss = expected_loss(step, expected + scrap, whole=not self.first_report.order.quantity_unit)
            expected = max(least, expected - max(0, loss - scrap))
        return left

    def pieces_in_all(self, key: int) -> Quantity:
        """All that a reported step treats, with those that it has counted."""
        report = self.reports[key]
        return as_quantity(self.pieces_to_treat().get(key, 0) + report.good_quantity + report.lost_quantity)

    def reports_after(self, key: int) -> list[Progress]:
        return [report for other, report in self.reports.items() if key in self.earlier.get(other, ())]

    def pieces_reaching(self) -> dict[int, Quantity]:
        """For each reported step, the pieces that were in the lot when it came there."""
        pieces = self.pieces + self.lost
        reaching = {}
        for report in sorted(self.reports.values(), key=self._turn):
            reaching[report.step_key] = pieces
            pieces -= report.lost_quantity
        return reaching

    def recount(self) -> None:
        """Follow the pieces through the reports, and work out what a finished step did not count.

        A step that counts 53 in a lot of 50 shows that the lot had 53 all along. Raises Invalid if the counts
        contradict each other.
        """
        overrun: Quantity = 0
        while excess := self._follow_pieces(overrun):
            overrun += excess
        for report in self.reports.values():
            report.overrun = as_quantity(overrun)

    def _follow_pieces(self, overrun: Quantity) -> Quantity:
        """Stops at the first step that counts more pieces than reached it, and returns how many more."""
        began_with: Quantity = self.first_report.quantity
        most_overrun = began_with if began_with > SMALL_OVERRUN else SMALL_OVERRUN
        lost_at: dict[int, Quantity] = {}
        for report in sorted(self.reports.values(), key=self._turn):
            key = report.step_key
            if key not in self.steps:  # The lot has been moved to a route without this step.
                lost_at[key] = report.lost_quantity
                continue
            in_lot: Quantity = began_with + overrun - sum(lost_at.values())
            # A step cannot know what is scrapped beside it, and may count those pieces too.
            beside = sum(lost for other, lost in lost_at.items() if self._is_beside(other, key))
            in_rework = self.steps[key].quantity
            reached = _at_most(in_lot + beside, in_rework)
            counted: Quantity = report.good_quantity if report.good_counted else 0
            excess: Quantity = counted + report.scrap_quantity - reached
            if excess > 0 or report.scrap_quantity > in_lot:
                is_plausible = excess > 0 and overrun + excess <= most_overrun
                if is_plausible and counted and not in_rework and not self._counted_before(key):
                    return excess
                raise self._too_many(report, counted, reached)

            treated = _at_most(in_lot, self._in_rework(key) if in_rework else None)
            unscrapped = treated - _at_most(report.scrap_quantity, treated)
            uncounted = unscrapped - _at_most(counted, unscrapped)
            report.missing_quantity = 0
            if report.is_done and report.good_counted:
                report.missing_quantity = as_quantity(uncounted)
            elif report.is_done:
                report.good_quantity = as_quantity(unscrapped)
            lost_at[key] = report.lost_quantity
        return 0

    def _turn(self, report: Progress) -> tuple[datetime, int]:
        """Steps that may run in any order had the pieces in the order in which they ended."""
        ended = report.finished_at if self.any_order else None
        return ended or LATEST, report.step_number

    def _is_beside(self, other: int, key: int) -> bool:
        return not self.any_order and other in self.steps and other not in self.earlier[key]

    def _counted_before(self, key: int) -> Progress | None:
        """An earlier step that has said how many good pieces it passed on."""
        earlier = (self.reports[other] for other in self.earlier[key] if other in self.reports)
        counted = (report for report in earlier if report.is_done and report.good_counted)
        return next((report for report in counted if self.steps[report.step_key].quantity is None), None)

    def _in_rework(self, key: int) -> Quantity:
        """The pieces that reach a step of rework: 2, if the step before it had the same 3 and scrapped one."""
        keys = list(self.steps)
        quantity: Quantity = self.steps[key].quantity or 0
        pieces = quantity
        for other in reversed(keys[: keys.index(key)]):
            if self.steps[other].quantity != quantity or self.steps[other].name == self.steps[key].name:
                break
            pieces -= self.reports[other].lost_quantity if other in self.reports else 0
        return max(0, pieces)

    def _too_many(self, report: Progress, good: Quantity, reached: Quantity) -> Invalid:
        counts = f"{good} good and {report.scrap_quantity} scrapped"
        message = f"{report} would have {counts}, but only {as_quantity(reached)} reached it."
        if earlier := self._counted_before(report.step_key):
            message += f" If there were more, correct the count of step {earlier.step_number} first."
        return Invalid(message, field="good_quantity" if good else "scrap_quantity")


def _at_most(pieces: Quantity, limit: Quantity | None) -> Quantity:
    return pieces if limit is None or pieces < limit else limit
