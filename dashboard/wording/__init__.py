"""What a planner reads: instants, durations and numbers here, and longer accounts in the modules below."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.utils import dateformat, timezone

from scheduler.instants import due_day
from scheduler.models import Order, Quote, Run, RunOperation, RunOrder
from scheduler.models.base import Quantity, plain
from solvers.charts.scale import happens_twice, length_of_time

NOTHING = "–"
TELLING_GAP = 0.2  # A wider one mostly shows how weak the bound is.


def zone() -> ZoneInfo:
    """The active zone: the plant's on its pages, and UTC elsewhere."""
    return ZoneInfo(timezone.get_current_timezone_name())


def instant(value: datetime | None) -> str:
    """`Mon 21 Dec 14:05` in the active zone. A time that happens twice also names its offset, such as `CEST`."""
    if not value:
        return NOTHING
    return f"{day(value)} {time_of_day(value)}"


def time_of_day(value: datetime) -> str:
    local = timezone.localtime(value)
    clock = f"{local:%H:%M:%S}" if local.second and not local.microsecond else f"{local:%H:%M}"
    return f"{clock} {local.tzname()}" if happens_twice(local) else clock


def deadline(value: datetime | None) -> str:
    """Like `instant`, except that midnight is shown as the day that it ends."""
    last_day = value and due_day(value, zone())
    return day(last_day) if last_day else instant(value)


def day(value: date | None) -> str:
    """`Mon 21 Dec` in the active zone, with the year unless it is this one."""
    if not value:
        return NOTHING
    local = timezone.localtime(value) if isinstance(value, datetime) else value
    return dateformat.format(local, "D j M" if local.year == timezone.localdate().year else "D j M Y")


def duration(value: timedelta | float | None) -> str:
    """A timedelta or a number of seconds in its two largest units: `2 d 3 h`, `1 h 30 min`, `45 s`."""
    if value is None:
        return NOTHING
    seconds = value.total_seconds() if isinstance(value, timedelta) else float(value)
    if seconds < 0:
        return f"−{duration(-seconds)}"
    if seconds < 10:
        return f"{round(seconds, 1):g} s" if seconds else "0 min"
    return length_of_time(seconds)


def exact_duration(seconds: Decimal | int) -> str:
    """A stored duration in one unit and unrounded, so that it reads back the same: `2 h`, `4.5 min`, `20 s`."""
    seconds = Decimal(seconds)
    if seconds >= 7_200 and seconds % 1_800 == 0:
        return f"{plain(seconds / 3_600):f} h"
    if seconds >= 60 and seconds % 3 == 0:
        return f"{plain(seconds / 60):f} min"
    return f"{plain(seconds):f} s"


def working_days(days: Decimal | int) -> str:
    return f"{plain(Decimal(days)):f} working day{'' if days == 1 else 's'}"


def overtime(on: date, start: time, end: time, replaces_shifts: bool) -> str:
    return f"{day(on)} {start:%H:%M}–{end:%H:%M}{' in place of the shifts' if replaces_shifts else ''}"


def material(name: str, step_number: int, at: datetime) -> str:
    return f"{name or 'material'} for step {step_number} on {instant(at)}"


def number(value: float | Decimal | None) -> str:
    """`12,500` or `0.25`: grouped, and without trailing zeros."""
    if value is None:
        return NOTHING
    if isinstance(value, int):
        return f"{value:,}"
    exact = value if isinstance(value, Decimal) else Decimal(str(round(value, 2)))
    return f"{plain(exact):,f}"


def amount(record: Order | RunOrder | RunOperation) -> str:
    """`40`, or `12.5 kg`."""
    return f"{number(record.quantity)} {record.quantity_unit}".strip()


def goods(record: Order | RunOrder | RunOperation | Quote, quantity: Quantity | None = None) -> str:
    """`40 × BRK-220`, `12.5 kg of PAINT` or `3 × one-off`. A `quantity` stands in for the record's own."""
    count = number(record.quantity if quantity is None else quantity)
    link = f"{record.quantity_unit} of" if record.quantity_unit else "×"
    product = record.job_type if isinstance(record, Order) else record.job_type_code
    return f"{count} {link} {product or 'one-off'}"


def hours(seconds: float | None) -> str:
    """Machine time. It is never given in days, which would read as working days."""
    if seconds is None or abs(seconds) < 86_400:
        return duration(seconds)
    return f"{seconds / 3_600:,.0f} h"


def percent(share: float | None) -> str:
    """A small share keeps a decimal, so that it does not read as none."""
    if share is None:
        return NOTHING
    return f"{share:.1%}" if 0 < abs(share) < 0.095 else f"{share:.0%}"


def room_to_improve(run: Run) -> str:
    """The most that a better schedule could save, or nothing where the bound is too weak to say."""
    if not run.objective_value or run.gap is None or run.gap > TELLING_GAP:
        return ""
    return "None" if run.status == "optimal" else f"At most {percent(run.gap)}"
