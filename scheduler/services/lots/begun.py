"""A lot that has begun: which of its steps are done, and how many pieces each has left."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from scheduler.errors import Invalid
from scheduler.instants import LATEST
from scheduler.models import Progress, Route, Step
from scheduler.models.base import Quantity, as_quantity
from scheduler.step_order import all_steps_before


@dataclass
class Lot:
    """Every report repeats what the lot began with: its route, its pieces, and what was booked by then."""

    number: int
    route: Route | None  # None if the lot is finished and its route has since been deleted.
    reports: dict[int, Progress] = field(default_factory=dict)  # By step number. There is at least one.

    @property
    def first_report(self) -> Progress:
        return next(iter(self.reports.values()))

    @property
    def lost(self) -> Quantity:
        return sum(report.lost_quantity for report in self.reports.values())

    @property
    def pieces(self) -> Quantity:
        """What it began with, less what it has lost."""
        return as_quantity(self.first_report.quantity - self.lost)

    @property
    def closing_report(self) -> Progress | None:
        return next((report for report in self.reports.values() if report.closed_lot), None)

    @cached_property
    def steps(self) -> dict[int, Step]:
        return {step.number: step for step in self.route.steps.all()} if self.route else {}

    @cached_property
    def any_order(self) -> bool:
        return self.route is not None and self.route.any_order

    @cached_property
    def earlier(self) -> dict[int, frozenset[int]]:
        """For each step, all that must be done before it."""
        return all_steps_before(list(self.steps.values()), any_order=self.any_order)

    def steps_done(self) -> set[int]:
        """A step that was put into the route behind the lot counts as done, and so does any step of a closed lot."""
        if self.closing_report:
            return set(self.steps)
        done = set()
        for number, report in self.reports.items():
            if number not in self.steps:
                continue
            if report.is_done:
                done.add(number)
            if report.started_at or report.finished_at:
                done |= self.earlier[number]
        return done

    def is_over(self) -> bool:
        """Whether it has passed its last step, or has no piece left."""
        return not self.pieces or (bool(self.steps) and len(self.steps_done()) == len(self.steps))

    def pieces_left(self, booked: Quantity = 0) -> dict[int, Quantity]:
        """For each step that is not done, the pieces that it has yet to treat.

        `booked` of the lot's pieces are complete by an ERP's word. They are among those that a step has counted.
        """
        done = self.steps_done()
        pieces = self.pieces
        left = {}
        for number, step in self.steps.items():
            if number in done:
                continue
            report = self.reports.get(number)
            good = report.good_quantity if report else 0
            scrap = report.scrap_quantity if report else 0
            to_treat = pieces - max(good, booked)
            if step.quantity is not None:
                to_treat = min(pieces - booked, min(step.quantity - scrap, pieces) - good)
            left[number] = as_quantity(max(0, to_treat))
        return left

    def recount(self) -> None:
        """Follow the pieces through the reports, and work out what a finished step did not count.

        Raises Invalid if a step counts more pieces than reached it.
        """
        began_with = self.first_report.quantity
        lost_at: dict[int, Quantity] = {}
        for report in sorted(self.reports.values(), key=self._turn):
            number = report.step_number
            in_lot = began_with - sum(lost_at.values())
            # A step cannot know what is scrapped beside it, and may count those pieces too.
            beside = 0 if self.any_order else sum(lost_at[other] for other in lost_at if self._is_beside(other, number))
            treated = self._treated(number, in_lot)
            counted = report.good_quantity if report.good_counted else 0
            reached = self._treated(number, in_lot + beside)
            if counted + report.scrap_quantity > reached or report.scrap_quantity > in_lot:
                raise _too_many(report, counted, reached)

            report.missing_quantity = 0
            if report.is_done and report.good_counted:
                uncounted: Quantity = treated - counted - report.scrap_quantity
                report.missing_quantity = as_quantity(uncounted) if uncounted > 0 else 0
            elif report.is_done:
                report.good_quantity = as_quantity(treated - report.scrap_quantity)
            lost_at[number] = report.lost_quantity

    def _turn(self, report: Progress) -> tuple[bool, datetime, int]:
        """Steps that may run in any order had the pieces in the order in which they ended."""
        ended = report.finished_at if self.any_order else None
        return not report.is_done, ended or LATEST, report.step_number

    def _is_beside(self, other: int, number: int) -> bool:
        return number in self.earlier and other not in self.earlier[number]

    def _treated(self, number: int, pieces: Quantity) -> Quantity:
        step = self.steps.get(number)
        return pieces if step is None or step.quantity is None else min(pieces, step.quantity)


def _too_many(report: Progress, good: Quantity, reached: Quantity) -> Invalid:
    counts = f"{good} good and {report.scrap_quantity} scrapped"
    field = "good_quantity" if good else "scrap_quantity"
    return Invalid(f"{report} would have {counts}, but only {as_quantity(reached)} reached it.", field=field)
