"""Why an order is late, in a planner's words."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from dashboard import wording
from scheduler.models import RunOrder
from scheduler.services.runs.delays import Cause, Delay

ORDERS_NAMED = 3

SENTENCES = {
    Cause.RELEASE: "Not released yet",
    Cause.EARLIER_ORDER: "Waited for order {} to be complete",
    Cause.BUSY: "Waited for {}, which was busy",
    Cause.SETUP: "Waited for changeovers on {}",
    Cause.CREW: "Waited for {}, in use elsewhere",
    Cause.CLOSED: "Closed time: outside shifts, holidays and downtime",
    Cause.RESTING: "Waits that its route prescribes, such as cooling",
    Cause.PINNED: "Held back on {} by a pin or the frozen window",
    Cause.KEPT_FREE: "Waited while {} was idle: the gap was too short, or kept for other work",
    Cause.WORK: "Being worked on",
    Cause.MATERIAL: "Waited for {} to arrive",
    Cause.BATCH: "Waited for the other lots of its batch in {}",
    Cause.LONGEST_WAIT: "Held back until {} could take the next step in time",
    Cause.NOT_EARLY: "Held back so as not to finish early",
    Cause.SUBCONTRACTOR: "Away at {}",
}
TONES = {
    **dict.fromkeys([Cause.WORK, Cause.SUBCONTRACTOR], "work"),
    **dict.fromkeys([Cause.CLOSED, Cause.RELEASE, Cause.RESTING, Cause.MATERIAL], "fixed"),
}


class Reason(NamedTuple):
    text: str
    detail: str
    seconds: int
    percent: int
    """Of the longest reason."""
    tone: str


def account(order: RunOrder, delays: Sequence[Delay]) -> list[Reason]:
    """First the waits that scheduling decides, then the time that the order needs in any schedule."""
    longest = max((delay.seconds for delay in delays), default=1)
    return [
        Reason(
            text=SENTENCES[delay.cause].format(delay.subject or "material"),
            detail=_holders(order.reference, delay),
            seconds=delay.seconds,
            percent=max(1, round(100 * delay.seconds / longest)),
            tone=TONES.get(delay.cause, "queue"),
        )
        for delay in sorted(delays, key=lambda delay: delay.cause in TONES)
    ]


def _holders(order: str, delay: Delay) -> str:
    named = [
        ("its own other lots" if name == order else name)
        + (f" ({wording.duration(seconds)})" if len(delay.orders) > 1 else "")
        for name, seconds in Counter(delay.orders).most_common(ORDERS_NAMED)
    ]
    more = len(delay.orders) - len(named)
    return f"with {', '.join(named)}{f' and {more:,} more' if more else ''}" if named else ""


def chain(order: RunOrder, reasons: Sequence[object]) -> list[str]:
    return []


def in_short(order: RunOrder, reasons: Sequence[object]) -> str:
    return "See why"
