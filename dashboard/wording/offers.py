"""The dates of a quote, in the order in which a salesperson needs them."""

from datetime import datetime
from typing import NamedTuple

from dashboard.wording.effects import counted
from scheduler.models import Quote, Slip
from scheduler.models.quotes import QuoteOption


class Offer(NamedTuple):
    option: QuoteOption
    finish: datetime
    likely_finish: datetime | None
    chance: float | None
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
    offers = [Offer(QuoteOption.HARMLESS, quote.finish, quote.likely_finish, quote.on_time_chance, [])]
    if quote.rushed_finish < min(quote.finish, (quote.meets_due and quote.wanted_finish) or quote.finish):
        rushed = quote.rushed_finish, quote.rushed_likely_finish, quote.rushed_chance
        offers.append(Offer(QuoteOption.RUSHED, *rushed, list(quote.slips)))
    if quote.meets_due and quote.wanted_finish:
        wanted = quote.wanted_finish, quote.wanted_likely_finish, quote.wanted_chance
        offers.insert(0, Offer(QuoteOption.WANTED, *wanted, list(quote.wanted_slips)))
    return offers
