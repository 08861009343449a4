"""The steps whose routing is wrong about their time, and the correction that a planner can adopt."""

from dataclasses import dataclass
from decimal import Context, Decimal
from statistics import median

from scheduler.errors import Conflict
from scheduler.models import Plant, StepOption, User
from scheduler.models.base import Quantity, as_quantity, plain
from scheduler.services.audit import writing
from scheduler.services.floor.timings import DAYS, TimedLot, timed_lots
from scheduler.services.planning.machines import load_machines
from scheduler.services.records.combinations import TIMES
from scheduler.services.records.job_types import JOB_TYPES

ENOUGH_LOTS = 3
TOLERANCE = 0.1  # Of the planned time.
AGREEMENT = 0.8  # The share of lots that must be off in the same direction.


@dataclass(frozen=True)
class StepTimes:
    """The lots that one step of a job type has made on one machine."""

    option: StepOption
    lots: list[TimedLot]

    @property
    def pieces(self) -> Quantity:
        return as_quantity(sum(lot.pieces for lot in self.lots))

    @property
    def planned_seconds(self) -> float:
        return sum(lot.planned_seconds for lot in self.lots)

    @property
    def actual_seconds(self) -> int:
        return sum(lot.actual_seconds for lot in self.lots)

    @property
    def ratios(self) -> list[float]:
        return [lot.actual_seconds / lot.planned_seconds for lot in self.lots if lot.planned_seconds]

    @property
    def ratio(self) -> float | None:
        """Of actual to planned time. The median, so that one report that was forgotten overnight does not decide."""
        return median(self.ratios) if self.ratios else None

    @property
    def is_always_off(self) -> bool:
        slower = sum(ratio > 1 + TOLERANCE for ratio in self.ratios)
        faster = sum(0 < ratio < 1 - TOLERANCE for ratio in self.ratios)
        return max(slower, faster) >= max(ENOUGH_LOTS, AGREEMENT * len(self.ratios))

    @property
    def corrected(self) -> dict[str, Decimal]:
        """The option's times, scaled by the ratio and kept to three digits."""
        factor = Decimal(self.ratio or 1)
        return {name: plain(Context(prec=3).multiply(getattr(self.option, name), factor)) for name in TIMES}


def actual_times(*, plant: Plant, days: int = DAYS) -> list[StepTimes]:
    """Over the steps that were timed in the last `days`. Those furthest off come first."""
    machines = load_machines(plant)
    steps = [StepTimes(option, lots) for option, lots in timed_lots(plant, machines, days=days).items()]
    return sorted(steps, key=lambda step: (not step.is_always_off, -abs(step.actual_seconds - step.planned_seconds)))


def adopt_actual_time(*, plant: Plant, option_id: int, user: User | None, days: int = DAYS) -> StepTimes:
    """Put the corrected times of one step and machine into its routing."""
    with writing(plant) as plant:
        times = next((step for step in actual_times(plant=plant, days=days) if step.option.pk == option_id), None)
        if times is None:
            raise Conflict("That routing has been changed in the meantime.")
        step = times.option.step
        job_type = JOB_TYPES.stored(plant).get(routes=step.route)
        routes = JOB_TYPES.row(job_type)["routes"]
        [row] = [row for row in routes[step.route.position]["steps"] if row["number"] == step.number]
        [option] = [option for option in row["options"] if option["machine"] == times.option.machine.code]
        option.update(times.corrected)
        JOB_TYPES.save(plant, {"routes": routes}, user, job_type)
    return times
