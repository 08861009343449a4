"""The one kind of problem that every solver takes. docs/formats.md gives the meaning of each field.

A `Problem` is immutable and valid: building one checks it. Times are whole ticks from 0.
"""

from typing import Self

from pydantic import ValidationInfo, model_validator

from solvers.model.parts import (
    Delivery,
    Flow,
    Item,
    JobType,
    ListedLot,
    Lot,
    Machine,
    Material,
    Need,
    Objective,
    Option,
    Order,
    Part,
    Pin,
    Planned,
    Previous,
    Reason,
    Repeat,
    Route,
    Running,
    Setup,
    SetupMatrix,
    Started,
    Step,
    UncheckedProblem,
)
from solvers.validation import validate

__all__ = [
    "MAX_OPERATIONS",
    "Delivery",
    "Flow",
    "Item",
    "JobType",
    "ListedLot",
    "Lot",
    "Machine",
    "Material",
    "Need",
    "Objective",
    "Option",
    "Order",
    "Part",
    "Pin",
    "Planned",
    "Previous",
    "Problem",
    "Reason",
    "Repeat",
    "Route",
    "Running",
    "Setup",
    "SetupMatrix",
    "Started",
    "Step",
]

MAX_OPERATIONS = 200_000


class Problem(UncheckedProblem):
    @model_validator(mode="after")
    def _validate(self, info: ValidationInfo) -> Self:
        validate(self, max_operations=(info.context or {}).get("max_operations", MAX_OPERATIONS))
        return self
