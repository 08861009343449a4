"""The dates of a quote, in the order in which a salesperson needs them."""

from datetime import datetime
from typing import NamedTuple

from dashboard.wording.effects import counted
from scheduler.models import Quote, Slip
from scheduler.models.quotes import QuoteOption


class Offer(NamedTuple):
    option: QuoteOption
    finish: datetime  # As planned.
    promise: datetime  # What accepting it promises: a date that four plays in five keep, or the wanted one.
    slips: list[Slip]

    @property
    def makes_others_late(self) -> bool:
        return any(slip.becomes_late for slip in self.slips)

    @property
    def harm(self) -> str:
        """Such as: 3 orders slip, and none becomes late."""
        if not self.slips:
            return "No other order finishes later than planned."
        late = sum(slip.becomes_late for slip in self.slips)
        slip = "slips" if len(self.slips) == 1 else "slip"
        become = "become" if late > 1 else "becomes"
        return f"{counted(len(self.slips), 'order')} {slip}, and {late or 'none'} {become} late."


def offers_of(quote: Quote) -> list[Offer]:
    """The wanted date first, if it can be met. Rushing is left out where it gains nothing."""
    if not quote.finish or not quote.rushed_finish:
        return []
    finishes = {QuoteOption.WANTED: quote.wanted_finish} if quote.meets_due else {}
    finishes[QuoteOption.HARMLESS] = quote.finish
    if quote.rushed_finish < min(filter(None, finishes.values())):
        finishes[QuoteOption.RUSHED] = quote.rushed_finish
    return [
        Offer(option, finish, quote.promise(option) or finish, list(quote.all_slips.filter(option=option)))
        for option, finish in finishes.items()
        if finish
    ]
