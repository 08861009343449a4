"""The kinds of value that services accept, and their faults in the planner's words.

Nothing reaches the database without passing one of these, so NUL, NaN and huge numbers stop here.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from datetime import date, datetime, time
from decimal import ROUND_DOWN, Context, Decimal
from difflib import get_close_matches
from functools import cached_property
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    ValidationError,
    ValidationInfo,
)
from pydantic_core import ErrorDetails, InitErrorDetails

from scheduler.errors import Fault, Invalid
from scheduler.instants import EARLIEST, LATEST, read_instant
from scheduler.models.base import NAME_LENGTH, UNIT_LENGTH, ExactField, QuantityField, as_quantity, plain

MAX_COUNT = 1_000_000_000
MAX_KEY = 2**31 - 1
MAX_SECONDS = 100_000_000_000
MAX_LEVEL = 999_999_999_999
MAX_DAYS = 1000
MAX_SPREAD = 3

Row = dict[str, Any]
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_EXACT = Context(prec=60, rounding=ROUND_DOWN)
_FLOAT_ERROR = Decimal("1e-14")


class Schema(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


def folded(name: str) -> str:
    """What two spellings of one name, such as `SAW` and `saw`, have in common."""
    return unicodedata.normalize("NFC", name.strip()).casefold()


class Known:
    """The names that a field may refer to, in any case. If it `is_open`, a new name is added and not refused."""

    SUGGESTIONS = 200  # Each costs a pass over all names, and a wrong file can have 100,000 faults.

    def __init__(self, noun: str, names: Iterable[str], *, is_open: bool = False) -> None:
        self.noun = noun
        self.names = set(names)
        self.ignores_case = True
        self._is_open = is_open
        self._hints: dict[str, str] = {}

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {folded(name): name for name in sorted(self.names, reverse=True)}

    def find(self, name: str) -> str | None:
        """The name as it is stored. Of a plant's `SAW` and `saw`, each finds itself."""
        if name in self.names:
            return name
        return self._spellings.get(folded(name)) if self.ignores_case else None

    def require(self, name: str) -> str:
        if (found := self.find(name)) is not None:
            return found
        if self._is_open:
            return self._spellings.setdefault(folded(name), name.strip()) if self.ignores_case else name
        if name not in self._hints and len(self._hints) < min(self.SUGGESTIONS, 200_000 // (len(self.names) + 1)):
            close = get_close_matches(name, self.names, n=1)
            self._hints[name] = f" Did you mean {close[0]}?" if close else ""
        raise ValueError(f"There is no {self.noun} “{name}”.{self._hints.get(name, '')}")


def refers_to(noun: str) -> AfterValidator:
    """Checks a name against the `Known` that the validation context holds under `noun`."""
    return AfterValidator(lambda name, info: info.context[noun].require(name))


def is_storable(text: object) -> bool:
    return isinstance(text, str) and not _UNSTORABLE.search(text)


def fits_in_path(name: str) -> bool:
    """Clients resolve dots before they send an address, so that a DELETE of the order `..` would name its plant."""
    return not {".", ".."}.intersection(name.replace("\\", "/").split("/"))


def refuse_repeats(values: Iterable[Hashable], noun: str) -> None:
    if repeated := [value for value, count in Counter(values).items() if count > 1]:
        raise ValueError(f"{noun} {repeated[0]} is listed twice.")


def refuse_at(faults: Iterable[tuple[tuple[str | int, ...], str]]) -> None:
    """For a validator: refuse if there are faults, each at its path below the field."""
    details = [
        InitErrorDetails(type="value_error", loc=path, input=path, ctx={"error": ValueError(message)})
        for path, message in faults
    ]
    if details:
        raise ValidationError.from_exception_data("faults", details)


def storable_json(value: Any) -> Any:
    """Refuse what a JSON column cannot hold."""
    if isinstance(value, dict | list | tuple):
        for part in [*value, *value.values()] if isinstance(value, dict) else value:
            storable_json(part)
    elif isinstance(value, str):
        _storable(value)
    elif value is not None and not (isinstance(value, int | float) and abs(value) <= 2**63):
        raise ValueError("Give only text, lists and numbers of an ordinary size.")
    return value


def _storable(text: str) -> str:
    if not is_storable(text):
        raise ValueError("This contains a character that cannot be stored.")
    return text


def _filled(text: str) -> str:
    if not text.strip():
        raise ValueError("This is required.")
    return text


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("Give a number.")
    return value


def _exact(number: Decimal) -> Decimal:
    return plain(number.quantize(Decimal(1).scaleb(-ExactField.PLACES), context=_EXACT).copy_abs())


def _share(number: Decimal) -> Decimal:
    if not (share := _exact(number)):
        raise ValueError("This must be more than 0.")
    return share


def _quantity(number: Decimal) -> Decimal:
    """What floating point leaves behind the last place, as in 0.1 + 0.2, is dropped. Real digits there are refused."""
    rounded = round(number, QuantityField.PLACES)
    if abs(number - rounded) > abs(number) * _FLOAT_ERROR:
        raise ValueError(f"Give at most {QuantityField.PLACES} decimal places.")
    return plain(rounded + 0)  # Adding 0 turns -0 into 0.


def _instant(value: object, info: ValidationInfo) -> datetime:
    return read_instant(value, (info.context or {})["zone"])


def _deadline(value: object, info: ValidationInfo) -> datetime:
    return read_instant(value, (info.context or {})["zone"], end_of_day=True)


def _written(value: object) -> object:
    """Pydantic would take a number for seconds since 1970, or since midnight."""
    if not isinstance(value, str | date | time):
        raise ValueError("Give this as text.")
    return time() if value in ("24:00", "24:00:00") else value


def _wall_time(value: time) -> time:
    if value.tzinfo or value.microsecond:
        raise ValueError("Give a time of day such as 06:00, without an offset.")
    return value


_Text = Annotated[str, Field(strict=True, max_length=NAME_LENGTH), AfterValidator(_storable)]
_NONE_IS_EMPTY = BeforeValidator(lambda value: "" if value is None else value)
NOT_A_FLAG = BeforeValidator(_not_a_flag)

Code = Annotated[_Text, AfterValidator(_filled)]
Text = Annotated[_Text, _NONE_IS_EMPTY]
LongText = Annotated[str, Field(strict=True, max_length=10_000), AfterValidator(_storable), _NONE_IS_EMPTY]
Whole = Annotated[int, Field(ge=0, le=MAX_COUNT), NOT_A_FLAG]
Count = Annotated[int, Field(ge=1, le=MAX_COUNT), NOT_A_FLAG]
_WHOLE_AS_INT = PlainSerializer(as_quantity, return_type=Any)
Amount = Annotated[Decimal, Field(gt=0, le=MAX_COUNT), AfterValidator(_quantity), NOT_A_FLAG, _WHOLE_AS_INT]
AmountOrZero = Annotated[Decimal, Field(ge=0, le=MAX_COUNT), AfterValidator(_quantity), NOT_A_FLAG, _WHOLE_AS_INT]
Level = Annotated[Decimal, Field(ge=-MAX_LEVEL, le=MAX_LEVEL), AfterValidator(_quantity), NOT_A_FLAG, _WHOLE_AS_INT]
Unit = Annotated[str, Field(strict=True, max_length=UNIT_LENGTH), AfterValidator(_storable), _NONE_IS_EMPTY]
Seconds = Annotated[Decimal, Field(ge=0, le=MAX_SECONDS), AfterValidator(_exact), NOT_A_FLAG]
Weight = Annotated[Decimal, Field(ge=0, le=MAX_COUNT), AfterValidator(_exact), NOT_A_FLAG]
Share = Annotated[Decimal, Field(gt=0, le=MAX_COUNT), AfterValidator(_share), NOT_A_FLAG]
Fraction = Annotated[Decimal, Field(ge=0, lt=1), AfterValidator(_exact), NOT_A_FLAG]
Spread = Annotated[Decimal, Field(ge=0, le=MAX_SPREAD), AfterValidator(_exact), NOT_A_FLAG]
Days = Annotated[Decimal, Field(ge=0, le=MAX_DAYS), AfterValidator(_exact), NOT_A_FLAG]
Instant = Annotated[datetime, BeforeValidator(_instant)]
Deadline = Annotated[datetime, BeforeValidator(_deadline)]
Day = Annotated[date, Field(ge=EARLIEST.date(), le=LATEST.date()), BeforeValidator(_written)]
TimeOfDay = Annotated[time, AfterValidator(_wall_time), BeforeValidator(_written)]
ErpId = Annotated[Text, Field(description="The ERP's own id for it, which no other of its kind in the plant has.")]
MachineCode = Annotated[Code, refers_to("machine")]

_MESSAGES = {
    "missing": "This is required.",
    "extra_forbidden": "There is no such field.",
    "greater_than": "This must be more than {gt}.",
    "greater_than_equal": "This must be at least {ge}.",
    "less_than": "This must be less than {lt}.",
    "less_than_equal": "This must be at most {le}.",
    "string_too_long": "This may have at most {max_length} characters.",
    "string_type": "Give this as text.",
    "too_short": "Give at least one.",
    "list_type": "Give a list.",
    "model_type": "Give an object with named fields.",
    "enum": "Choose {expected}.",
    "literal_error": "Choose {expected}.",
    "value_error": "{error}",
    **dict.fromkeys(["int_type", "int_parsing", "int_from_float"], "Give a whole number."),
    **dict.fromkeys(["decimal_type", "decimal_parsing", "float_type", "float_parsing"], "Give a number."),
}

S = TypeVar("S", bound=Schema)


def validated(schema: type[S], data: object, context: Mapping[str, object] | None = None, row: int | None = None) -> S:
    try:
        return schema.model_validate(data, context=context)
    except ValidationError as error:
        raise Invalid(_fault(detail, row) for detail in error.errors(include_url=False)) from None


def _fault(detail: ErrorDetails, row: int | None) -> Fault:
    template = _MESSAGES.get(detail["type"])
    if detail["input"] is None and detail["type"].endswith("_type"):
        template = _MESSAGES["missing"]
    message = template.format(**detail.get("ctx", {})) if template else f"{detail['msg']}."
    return Fault(message, _UNSTORABLE.sub("?", ".".join(map(str, detail["loc"])))[:NAME_LENGTH], row)


def row_of(record: object, schema: type[Schema], /, **computed: object) -> Row:
    """A stored record in the shape that `schema` accepts. Fields that are not `computed` are its attributes."""
    return {name: computed[name] if name in computed else getattr(record, name) for name in schema.model_fields}
