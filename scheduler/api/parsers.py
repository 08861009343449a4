"""Reading request bodies, and refusing the ones that are too large or only look like JSON."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import IO, Any, NoReturn

from django.conf import settings
from rest_framework.exceptions import APIException, ParseError
from rest_framework.parsers import BaseParser
from rest_framework.request import Request

# A file of exactly the limit must pass, and a multipart body adds its boundaries and fields to it.
MULTIPART_ALLOWANCE_BYTES = 16 * 1024
# Each value can be a fault to report, which takes a hundred times the memory that `0,` takes to send.
VALUES_PER_ROW = 8


class TooLarge(APIException):
    status_code = 413


def check_body_size(request: Request) -> None:
    """Refuse a body from its headers alone. The gateway gives a length to each chunked one."""
    length = request.headers.get("Content-Length", "")
    limit = settings.PETRISHOP_MAX_UPLOAD_BYTES
    allowance = MULTIPART_ALLOWANCE_BYTES if request.content_type.startswith("multipart/") else 0
    if length.isdecimal() and float(length) > limit + allowance:
        raise TooLarge(f"A request may hold at most {limit:,} bytes. Send it in parts.")


class StrictJSONParser(BaseParser):
    """JSON without what Python's reader lets through: NaN, Infinity, repeated keys and unbounded nesting."""

    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        too_deep = ParseError(f"The JSON is nested more than {settings.PETRISHOP_MAX_JSON_DEPTH} deep.")
        try:
            document = json.loads(stream.read(), parse_constant=_refuse_constant, object_pairs_hook=_unique_keys)
        except RecursionError:
            raise too_deep from None
        except json.JSONDecodeError as error:
            raise ParseError(
                f"The body is not JSON: {error.msg} at line {error.lineno}, column {error.colno}."
            ) from None
        except UnicodeDecodeError as error:
            raise ParseError(f"The body is not UTF-8 text at byte {error.start}.") from None
        except ValueError:
            raise ParseError("A number in the body has too many digits.") from None
        values = 0
        most = VALUES_PER_ROW * (settings.PETRISHOP_MAX_ROWS + settings.PETRISHOP_MAX_OPERATIONS)
        for depth, containers in enumerate(levels(document), start=1):
            if depth > settings.PETRISHOP_MAX_JSON_DEPTH:
                raise too_deep
            if (values := values + sum(map(len, containers))) > most:
                raise ParseError(f"The JSON holds more than {most:,} values. Send it in parts.")
        return document


def levels(document: Any) -> Iterator[list[Any]]:
    """The objects and arrays of a document, one depth at a time, without recursion."""
    values = [document]
    while containers := [value for value in values if isinstance(value, dict | list)]:
        yield containers
        values = [child for node in containers for child in (node.values() if isinstance(node, dict) else node)]


def _refuse_constant(name: str) -> NoReturn:
    raise ParseError(f"{name} is not a JSON number.")


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ParseError(f"The key “{key[:100]}” appears twice in one object.")
    return members
