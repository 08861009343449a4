from decimal import Decimal
from zoneinfo import ZoneInfo

from django.db import models

from scheduler.models.base import NAME_LENGTH, Edited, ExactField, check


class Objective(models.TextChoices):
    """What a run aims at. Ask a member what it means, rather than comparing names."""

    WEIGHTED_TARDINESS = "weighted_tardiness", "Meet due dates"
    MAKESPAN = "makespan", "Finish everything soonest"
    CYCLE_TIME = "cycle_time", "Shortest repeating cycle"

    @property
    def measure(self) -> str:
        """A planner's name for the figure that is minimised."""
        names = {Objective.WEIGHTED_TARDINESS: "Weighted lateness", Objective.MAKESPAN: "Time to finish"}
        return names.get(self, "Cycle time")

    @property
    def is_cyclic(self) -> bool:
        """Whether the schedule is one cycle of many, and so tied to no date."""
        return self is Objective.CYCLE_TIME


class Plant(Edited):
    """A shop that is scheduled as one. Its durations are stored in seconds, so the tick can change freely."""

    code = models.SlugField(max_length=50, unique=True)
    name = models.CharField(max_length=NAME_LENGTH)
    time_zone = models.CharField(max_length=64, default="UTC")
    tick_seconds = models.PositiveIntegerField(default=60)
    objective = models.CharField(max_length=20, choices=Objective, default=Objective.WEIGHTED_TARDINESS)
    setup_weight = ExactField(default=1, help_text="Where lateness ties, what changeover time counts against the end.")
    permutation = models.BooleanField(default=False, help_text="Every machine sees the lots in one sequence.")
    repeat_cycles = models.PositiveIntegerField(null=True, blank=True, help_text="Make the orders this many times.")
    repeat_setup_seconds = models.PositiveBigIntegerField(default=0)
    frozen_minutes = models.PositiveIntegerField(
        default=0, help_text="A replan keeps published work that starts within this time in place."
    )
    spread = ExactField(default=Decimal("0.3"), help_text="The standard deviation of working times, over their mean.")
    start_late = models.BooleanField(default=False, help_text="Orders start no sooner than is safe.")
    margin_seconds = models.PositiveBigIntegerField(default=0, help_text="Aim to finish so long before the due date.")
    original = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="copies", help_text="Whose what-if copy it is."
    )

    class Meta:
        ordering = ["code"]
        constraints = [
            check("plant_code_given", ~models.Q(code="")),
            check("plant_tick_positive", tick_seconds__gte=1),
            check("plant_objective_known", objective__in=Objective.values),
            check("plant_setup_weight_not_negative", setup_weight__gte=0),
            check("plant_cycles_positive", repeat_cycles__gte=1),
            check("plant_spread_not_negative", spread__gte=0),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)
