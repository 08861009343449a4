"""What each action takes and gives. The views enforce it and the OpenAPI schema is written from it."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, TypeVar

from pydantic import BaseModel

from scheduler.api.queries import Query

Handler = TypeVar("Handler", bound=Callable[..., Any])


class Own(Enum):
    """Stands for a model that the view names, in an action that several views share."""

    ROW = auto()
    RESOURCE = auto()
    FILTERS = auto()


@dataclass(frozen=True)
class Contract:
    summary: str  # {noun} and {plural} are the view's.
    takes: type[BaseModel] | Own | None = None
    gives: type[BaseModel] | Own | None = Own.RESOURCE
    query: type[Query] | Own = Query
    status: int = 200
    many: bool = False  # The body is a list of `takes`.
    paged: bool = False  # The answer is a page of `gives`.
    ordered: bool = False  # The answer is a whole list, which takes `?ordering=` as a page does.
    tagged: bool = False  # The answer has an ETag, and an edit obeys If-Match.
    role: str | None = None  # If it is not the view's.
    files: tuple[str, ...] = ()  # The answer is a file of one of these media types.

    def __call__(self, handler: Handler) -> Handler:
        vars(handler)["contract"] = self
        return handler
