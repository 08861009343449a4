"""Why an order is late, in a planner's words."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from dashboard import wording
from scheduler.models import RunOrder
from scheduler.services.runs.delays import Cause, Delay, Reason

ORDERS_NAMED = 3

SENTENCES = {
    Cause.RELEASE: "Not released yet",
    Cause.EARLIER_ORDER: "Waited for order {} to be complete",
    Cause.BUSY: "Waited for {}, which was busy",
    Cause.SETUP: "Waited for changeovers on {}",
    Cause.CREW: "Waited for {}, in use elsewhere",
    Cause.PEOPLE: "Waited for someone who can do {}",
    Cause.PART: "Waited for its part from order {}",
    Cause.DELIVERY: "Waited for the delivery of {}",
    Cause.PURCHASE: "Waited for {}, which has yet to be ordered",
    Cause.CLOSED: "Closed time: outside shifts, holidays and downtime",
    Cause.RESTING: "Waits that its route prescribes, such as cooling",
    Cause.PINNED: "Held back on {} by a pin or the frozen window",
    Cause.KEPT_FREE: "Waited while {} was idle: the gap was too short, or kept for other work",
    Cause.WORK: "Being worked on",
    Cause.MATERIAL: "Waited for {} to arrive",
    Cause.BATCH: "Waited for the other lots of its batch in {}",
    Cause.LONGEST_WAIT: "Held back until {} could take the next step in time",
    Cause.NOT_EARLY: "Held back so as not to start or finish early",
    Cause.SUBCONTRACTOR: "Away at {}",
}
# What binds an order. Each follows "It" or an order's reference.
BINDS = {
    Cause.RELEASE: "may not start before {until}",
    Cause.EARLIER_ORDER: "follows order {subject}, which is complete on {until}",
    Cause.PART: "waits until {until} for {detail} from order {subject}",
    Cause.DELIVERY: "waits for {subject}: delivery {detail} is expected on {until}",
    Cause.PURCHASE: "waits for {subject}, which is not ordered yet and cannot be here before {until}",
    Cause.MATERIAL: "waits for {subject}, which arrives on {until}",
    Cause.BUSY: "queues for {length} at {subject}",
    Cause.SETUP: "waits {length} for changeovers on {subject}",
    Cause.CREW: "waits {length} for {subject}, in use elsewhere",
    Cause.PEOPLE: "waits {length} for someone who can do {subject}",
    Cause.CLOSED: "waits {length} while {subject} is closed or down",
    Cause.RESTING: "rests for {length} between its steps, as its route says",
    Cause.PINNED: "is held on {subject} until {until}, by a pin, a move or the frozen window",
    Cause.KEPT_FREE: "waits {length} at {subject}, which is kept for other work",
    Cause.BATCH: "waits {length} for the rest of its batch in {subject}",
    Cause.LONGEST_WAIT: "is held back for {length}, until {subject} can take its next step in time",
    Cause.NOT_EARLY: "is held back until {until}, so as not to be early",
    Cause.SUBCONTRACTOR: "is away at {subject} for {length}",
    Cause.WORK: "takes {length} to make",
}
IN_ELAPSED_TIME = {Cause.CLOSED, Cause.RESTING, Cause.SUBCONTRACTOR}  # Other lengths are working time.
TONES = {
    **dict.fromkeys([Cause.WORK, Cause.SUBCONTRACTOR], "work"),
    **dict.fromkeys(
        [
            Cause.CLOSED,
            Cause.RELEASE,
            Cause.RESTING,
            Cause.MATERIAL,
            Cause.DELIVERY,
            Cause.PURCHASE,
            Cause.PART,
            Cause.EARLIER_ORDER,
        ],
        "fixed",
    ),
}


class Why(NamedTuple):
    """What binds an order, with its root last. One that is at risk also has the working time before its due date."""

    reasons: list[Reason]
    spare_seconds: int | None = None


class Share(NamedTuple):
    text: str
    detail: str
    seconds: int
    percent: int
    """Of the longest share."""
    tone: str


def account(order: RunOrder, delays: Sequence[Delay]) -> list[Share]:
    """The waits, longest first, and then closed time and the work itself."""
    longest = max((delay.seconds for delay in delays), default=1)
    return [
        Share(
            text=SENTENCES[delay.cause].format(delay.subject or "material"),
            detail=_holders(order.reference, delay),
            seconds=delay.seconds,
            percent=max(1, round(100 * delay.seconds / longest)),
            tone=TONES.get(delay.cause, "queue"),
        )
        for delay in sorted(delays, key=lambda delay: delay.cause in (Cause.CLOSED, Cause.WORK))
    ]


def _holders(order: str, delay: Delay) -> str:
    named = [
        ("its own other lots" if name == order else name)
        + (f" ({wording.duration(seconds)})" if len(delay.orders) > 1 else "")
        for name, seconds in Counter(delay.orders).most_common(ORDERS_NAMED)
    ]
    more = len(delay.orders) - len(named)
    return f"with {', '.join(named)}{f' and {more:,} more' if more else ''}" if named else ""


def chain(why: Why) -> list[str]:
    """What binds the order, then what binds that, and the root last."""
    sentences = [_sentence(reason, "It" if place == 0 else reason.order) for place, reason in enumerate(why.reasons)]
    return [f"{_to_spare(why)}{sentences[0]}", *sentences[1:]] if sentences else []


def in_short(why: Why) -> str:
    """The root alone, such as: Its part P-7 waits for BEARING: delivery PO-3 is expected on Fri 8 Jan 10:00."""
    if not why.reasons:
        return f"{_to_spare(why)}See where its time goes."
    first, root = why.reasons[0], why.reasons[-1]
    who = "It" if first is root else f"{'Its part' if first.cause == Cause.PART else 'Order'} {root.order}"
    return f"{_to_spare(why)}{_sentence(root, who)}"


def _to_spare(why: Why) -> str:
    if why.spare_seconds is None:
        return ""
    return (
        f"Only {wording.hours(why.spare_seconds)} of working time to spare. "
        if why.spare_seconds
        else "No time to spare. "
    )


def _sentence(reason: Reason, who: str) -> str:
    subject = reason.subject or ("material" if reason.cause == Cause.MATERIAL else "its machine")
    length = wording.duration if reason.cause in IN_ELAPSED_TIME else wording.hours
    words = {"until": wording.instant(reason.until), "length": length(reason.seconds)}
    return f"{who} {BINDS[reason.cause].format(subject=subject, detail=reason.detail, **words)}."
