"""What all parts of a problem share."""

from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, Self

from pydantic import (
    BaseModel,
    ConfigDict,
)

from solvers.model.values import Label, Name

Exact = int | Fraction

EXACT = Context(prec=100)  # More digits than the product of any two values of a problem has.


def exact(number: Decimal) -> Exact:
    numerator, denominator = number.as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", validate_by_name=True, serialize_by_alias=True)

    def replace(self, **changes: Any) -> Self:
        """A copy with other values, which are not checked."""
        return self.model_copy(update=changes)

    # Cached lookups lie beside the fields. They would not hold for a changed copy or in another process.

    def __copy__(self) -> Self:
        copy = super().__copy__()
        for name in vars(copy).keys() - self.__pydantic_fields__.keys():
            del vars(copy)[name]
        return copy

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Self:
        return BaseModel.__deepcopy__(self.__copy__(), memo)

    def __getstate__(self) -> dict[Any, Any]:
        return BaseModel.__getstate__(self.__copy__() if len(vars(self)) > len(self.__pydantic_fields__) else self)


class Reason(Part):
    """Why a time binds, such as the kind "material" and the name "bearings". It changes no rule."""

    kind: Name
    name: Label = ""
