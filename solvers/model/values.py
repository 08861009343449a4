"""The kinds of value in a problem, and their ranges."""

from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Any

from pydantic import AfterValidator, Field, GetPydanticSchema, PlainSerializer, PlainValidator, StrictStr
from pydantic_core import core_schema

# Whole numbers up to here are exact in every JSON reader, and sums of them leave room in 64 bits.
MAX_TICK = 2**53
MAX_DECIMALS = 40
MAX_NAME = 200


def _number(value: object) -> Decimal:
    if type(value) is int:
        number = Decimal(value)
    elif isinstance(value, float | Decimal):
        number = value if isinstance(value, Decimal) else Decimal(str(value))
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


def _amount(value: object) -> Decimal:
    return _known_amount(value) if type(value) in (int, float) else _checked_amount(value)


def _checked_amount(value: object) -> Decimal:
    number = _number(value)
    if number < 0:
        raise ValueError(f"must be at least 0, not {number}")
    return number


_known_amount = lru_cache(maxsize=10_000, typed=True)(_checked_amount)  # A plant has the same few times over and over.


def _share(value: object) -> Decimal:
    number = _number(value)
    if number <= 0:
        raise ValueError(f"must be above 0, not {number}")
    return number


def _without_decimals(value: object) -> int:
    number = _number(value)
    if number != int(number):
        raise ValueError
    return int(number)


def _whole_from(least: int) -> GetPydanticSchema:
    """Takes 5 and 5.0, but not "5" or true. A plain int, which nearly all are, is checked without calling Python."""
    is_whole = core_schema.union_schema(
        [core_schema.int_schema(strict=True), core_schema.no_info_plain_validator_function(_without_decimals)],
        mode="left_to_right",
        custom_error_type="whole_number",
        custom_error_message="must be a whole number",
    )
    in_range = core_schema.int_schema(ge=least, le=MAX_TICK)
    return GetPydanticSchema(
        lambda *_: core_schema.chain_schema([is_whole, in_range]),
        lambda _, handler: handler(in_range),
    )


class Notes(dict[str, Any]):
    """JSON that solvers carry along and never read. It adds nothing to the hash of its part."""

    def __hash__(self) -> int:  # type: ignore[override]
        return 0


def json_number(value: Decimal) -> int | float:
    whole = int(value)
    return whole if value == whole else float(value)


_AS_JSON = PlainSerializer(json_number, when_used="json")

Instant = Annotated[int, _whole_from(-MAX_TICK)]
Whole = Annotated[int, _whole_from(0)]
Count = Annotated[int, _whole_from(1)]
Amount = Annotated[Decimal, PlainValidator(_amount, json_schema_input_type=float), _AS_JSON]
Share = Annotated[Decimal, PlainValidator(_share, json_schema_input_type=float), _AS_JSON]
Source = Annotated[dict[str, Any], AfterValidator(lambda notes: Notes(notes))]
Label = Annotated[StrictStr, Field(max_length=MAX_NAME, pattern=r"^[^\x00]*$")]
Name = Annotated[Label, Field(min_length=1)]
