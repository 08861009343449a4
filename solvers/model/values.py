"""The kinds of value in a problem, and their ranges."""

from decimal import Decimal
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, StrictStr

# Whole numbers up to here are exact in every JSON reader, and sums of them leave room in 64 bits.
MAX_TICK = 2**53
MAX_DECIMALS = 40
MAX_NAME = 200


def _number(value: object) -> int | Decimal:
    if type(value) is int:
        number: int | Decimal = value
    elif isinstance(value, float | Decimal):
        number = Decimal(str(value))
        exponent = number.as_tuple().exponent
        if not isinstance(exponent, int):
            raise ValueError("must be a finite number")
        if exponent < -MAX_DECIMALS:
            raise ValueError(f"must have at most {MAX_DECIMALS} decimal places")
    else:
        raise ValueError("must be a number")
    if not -MAX_TICK <= number <= MAX_TICK:
        raise ValueError(f"must be no larger than {MAX_TICK}")
    return number


def _whole(value: object) -> int:
    if type(value) is int and -MAX_TICK <= value <= MAX_TICK:
        return value
    number = _number(value)
    if number != int(number):
        raise ValueError("must be a whole number")
    return int(number)


def _storable(text: str) -> str:
    if "\0" in text:
        raise ValueError("must not contain a NUL character")
    return text


class _Notes(dict[str, Any]):
    """JSON that solvers carry along and never read. It adds nothing to the hash of its part."""

    def __hash__(self) -> int:  # type: ignore[override]
        return 0


NO_SOURCE: dict[str, Any] = _Notes()


def json_number(value: Decimal) -> int | float:
    return int(value) if value == int(value) else float(value)


Instant = Annotated[int, BeforeValidator(_whole)]
Whole = Annotated[int, Field(ge=0), BeforeValidator(_whole)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_whole)]
Amount = Annotated[Decimal, Field(ge=0), BeforeValidator(_number), PlainSerializer(json_number, when_used="json")]
Share = Annotated[Decimal, Field(gt=0), BeforeValidator(_number), PlainSerializer(json_number, when_used="json")]
Source = Annotated[dict[str, Any], AfterValidator(lambda notes: _Notes(notes))]
Label = Annotated[StrictStr, Field(max_length=MAX_NAME), AfterValidator(_storable)]
Name = Annotated[StrictStr, Field(min_length=1, max_length=MAX_NAME), AfterValidator(_storable)]
