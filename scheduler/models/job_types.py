from django.contrib.postgres.fields import ArrayField
from django.db import models

from scheduler.models.base import (
    NAME_LENGTH,
    UNIT_LENGTH,
    ExactField,
    QuantityField,
    Synced,
    check,
    unique,
    unique_erp_id,
)
from scheduler.models.families import Family
from scheduler.models.items import Item
from scheduler.models.machines import Machine
from scheduler.models.people import Skill
from scheduler.models.plants import Plant


class JobType(Synced):
    """A product, with the routes by which it can be made."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="job_types")
    code = models.CharField(max_length=NAME_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    family = models.ForeignKey(Family, models.RESTRICT, related_name="job_types")
    has_own_family = models.BooleanField(default=True, help_text="None was entered, so its family has its code.")
    unit = models.CharField(max_length=UNIT_LENGTH, blank=True, help_text="Of its quantities; pieces if empty.")
    lot_size = QuantityField(null=True, blank=True, help_text="For orders that give none.")

    class Meta:
        ordering = ["code"]
        constraints = [
            unique("job_type_code_unique", "plant", "code"),
            unique_erp_id("job_type_erp_id_unique"),
            check("job_type_code_given", ~models.Q(code="")),
            check("job_type_lot_size_positive", lot_size__gt=0),
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def family_name(self) -> str:
        return self.family.name


class Route(models.Model):
    """One way to make a job type, or one order. An order that has routes of its own takes none of its job type's.

    `position` counts from 0 and is the `route` of a problem and its result.
    """

    job_type = models.ForeignKey(JobType, models.CASCADE, null=True, blank=True, related_name="routes")
    order = models.ForeignKey("Order", models.CASCADE, null=True, blank=True, related_name="routes")
    lot = models.PositiveIntegerField(null=True, blank=True, help_text="This lot of the order takes it, and no other.")
    position = models.PositiveIntegerField()
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    any_order = models.BooleanField(default=False, help_text="Its steps run one at a time in any order.")

    class Meta:
        ordering = ["position"]
        constraints = [
            unique("route_position_unique", "job_type", "position"),
            unique("own_route_position_unique", "order", "position"),
            unique("own_route_lot_unique", "order", "lot"),
            check("route_has_one_owner", models.Q(job_type__isnull=True) ^ models.Q(order__isnull=True)),
            check("route_lot_of_an_order", models.Q(lot__isnull=True) | models.Q(order__isnull=False)),
        ]

    def __str__(self) -> str:
        return self.name or f"Route {self.position + 1}"


class Step(models.Model):
    """Steps run in the order of their numbers (10, 20, …), which people read and may change.

    Reports, pins, materials and schedules name a step by its `key`, which stays when the step is edited, moved or
    renumbered. A copy of the step in an order's own route has the same key.
    """

    route = models.ForeignKey(Route, models.CASCADE, related_name="steps")
    key = models.PositiveIntegerField()
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    pausable = models.BooleanField(default=True, help_text="It may stand still through closed time.")
    wait_seconds = ExactField(default=0, help_text="Cooling or transport before the next step.")
    max_wait_seconds = ExactField(null=True, blank=True, help_text="The next step starts within this time.")
    after = ArrayField(
        models.PositiveIntegerField(),
        null=True,
        blank=True,
        help_text="The numbers of the earlier steps that it waits for. Null: the step before.",
    )
    quantity = QuantityField(null=True, blank=True, help_text="It treats only this much of a lot, as rework does.")
    untimed = models.BooleanField(default=False, help_text="Its times are not known yet, so it cannot be planned.")
    send_ahead = QuantityField(null=True, blank=True, help_text="The next step may start once this much is through.")
    planned_scrap = ExactField(default=0, help_text="The share that it loses: at 0.1, 100 go in for 90 good ones.")
    spread = ExactField(null=True, blank=True, help_text="How much its working time varies. Empty: the plant's.")

    class Meta:
        ordering = ["number"]
        constraints = [
            unique("step_number_unique", "route", "number"),
            unique("step_key_unique", "route", "key"),
            check("step_send_ahead_positive", send_ahead__gt=0),
            check("step_scrap_is_a_share", planned_scrap__gte=0, planned_scrap__lt=1),
            check("step_spread_not_negative", spread__gte=0),
            check("step_wait_not_negative", wait_seconds__gte=0),
            check("step_waits_in_order", max_wait_seconds__gte=models.F("wait_seconds")),
            check("step_quantity_positive", quantity__gt=0),
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.name}".strip()


class StepOption(models.Model):
    """A machine that can do a step, in `working_days` and `duration_seconds` a lot plus `per_piece_seconds` a piece."""

    step = models.ForeignKey(Step, models.CASCADE, related_name="options")
    machine = models.ForeignKey(Machine, models.RESTRICT, related_name="options")
    duration_seconds = ExactField(default=0)
    per_piece_seconds = ExactField(default=0)
    working_days = ExactField(default=0, help_text="Of the machine's calendar, as a subcontractor quotes them.")
    cycle_quantity = QuantityField(null=True, blank=True, help_text="The time per piece is for a cycle of so many.")

    class Meta:
        ordering = ["id"]
        constraints = [
            unique("option_machine_unique", "step", "machine"),
            check("option_not_negative", duration_seconds__gte=0, per_piece_seconds__gte=0),
            check("option_days_not_negative", working_days__gte=0),
            check("option_cycle_positive", cycle_quantity__gt=0),
        ]

    def __str__(self) -> str:
        return f"Step {self.step} on {self.machine}"


class During(models.TextChoices):
    STEP = "step", "the whole step"
    SETUP = "setup", "the setup only"
    CHANGEOVER = "changeover", "the changeover only"


class StepNeed(models.Model):
    """A crew, a tool or someone with a skill that a step holds.

    The setup is the step's time per lot. The changeover comes before the step, and only a skill is held for that.
    """

    step = models.ForeignKey(Step, models.CASCADE, related_name="needs")
    machine = models.ForeignKey(Machine, models.RESTRICT, null=True, blank=True, related_name="needed_by")
    skill = models.ForeignKey(Skill, models.RESTRICT, null=True, blank=True, related_name="needed_by")
    share = ExactField(default=1, help_text="Units held: 2 for two fitters, 0.25 for one who tends four machines.")
    during = models.CharField(max_length=10, choices=During, default=During.STEP)

    class Meta:
        ordering = ["id"]
        constraints = [
            unique("need_machine_unique", "step", "machine"),
            check("need_machine_or_skill", models.Q(machine__isnull=True) ^ models.Q(skill__isnull=True)),
            check("need_share_positive", share__gt=0),
            check("need_during_known", during__in=During.values),
        ]

    def __str__(self) -> str:
        return f"Step {self.step} needs {self.machine or self.skill}"


class Component(models.Model):
    """What a step takes from stock when it starts, in the item's unit."""

    step = models.ForeignKey(Step, models.CASCADE, related_name="components", db_index=False)
    item = models.ForeignKey(Item, models.RESTRICT, related_name="used_in")
    per_piece = ExactField(default=0)
    per_lot = ExactField(default=0)

    class Meta:
        ordering = ["id"]
        constraints = [
            unique("component_item_unique", "step", "item"),
            check("component_not_negative", per_piece__gte=0, per_lot__gte=0),
        ]

    def __str__(self) -> str:
        return f"Step {self.step} takes {self.item}"
