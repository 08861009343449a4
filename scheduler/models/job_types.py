from django.db import models

from scheduler.models.base import NAME_LENGTH, Edited, ExactField, check, unique
from scheduler.models.machines import Machine
from scheduler.models.plants import Plant


class JobType(Edited):
    """A product, with the routes by which it can be made."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="job_types")
    code = models.CharField(max_length=NAME_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    family = models.CharField(max_length=NAME_LENGTH, blank=True, help_text="For changeovers; its code if empty.")
    lot_size = models.PositiveIntegerField(null=True, blank=True, help_text="For orders that give none.")

    class Meta:
        ordering = ["code"]
        constraints = [
            unique("job_type_code_unique", "plant", "code"),
            check("job_type_code_given", ~models.Q(code="")),
            check("job_type_lot_size_positive", lot_size__gte=1),
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def setup_family(self) -> str:
        return self.family or self.code


class Route(models.Model):
    """One way to make a job type. `position` counts from 0 and is the `route` of a problem and its result."""

    job_type = models.ForeignKey(JobType, models.CASCADE, related_name="routes")
    position = models.PositiveIntegerField()
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    any_order = models.BooleanField(default=False, help_text="Its steps run one at a time in any order.")

    class Meta:
        ordering = ["position"]
        constraints = [unique("route_position_unique", "job_type", "position")]

    def __str__(self) -> str:
        return self.name or f"Route {self.position + 1}"


class Step(models.Model):
    """Steps run in the order of their numbers (10, 20, …), which stay the same when another is put between them."""

    route = models.ForeignKey(Route, models.CASCADE, related_name="steps")
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    pausable = models.BooleanField(default=True, help_text="It may stand still through closed time.")
    wait_seconds = ExactField(default=0, help_text="Cooling or transport before the next step.")

    class Meta:
        ordering = ["number"]
        constraints = [
            unique("step_number_unique", "route", "number"),
            check("step_wait_not_negative", wait_seconds__gte=0),
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.name}".strip()


class StepOption(models.Model):
    """A machine that can do a step, in `duration_seconds` a lot plus `per_piece_seconds` a piece."""

    step = models.ForeignKey(Step, models.CASCADE, related_name="options")
    machine = models.ForeignKey(Machine, models.RESTRICT, related_name="options")
    duration_seconds = ExactField(default=0)
    per_piece_seconds = ExactField(default=0)

    class Meta:
        ordering = ["id"]
        constraints = [
            unique("option_machine_unique", "step", "machine"),
            check("option_not_negative", duration_seconds__gte=0, per_piece_seconds__gte=0),
        ]

    def __str__(self) -> str:
        return f"Step {self.step} on {self.machine}"


class StepNeed(models.Model):
    """A further machine, such as a crew or a tool, of which a step holds one unit from start to end."""

    step = models.ForeignKey(Step, models.CASCADE, related_name="needs")
    machine = models.ForeignKey(Machine, models.RESTRICT, related_name="needed_by")

    class Meta:
        ordering = ["id"]
        constraints = [unique("need_machine_unique", "step", "machine")]

    def __str__(self) -> str:
        return f"Step {self.step} needs {self.machine}"
