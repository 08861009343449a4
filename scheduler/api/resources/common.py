from datetime import datetime

from pydantic import Field

from scheduler.models import User
from scheduler.models.base import Edited
from scheduler.services.fields import Row, Schema, row_of


class Stamp(Schema):
    version: int = Field(description="Goes up with each change.")
    created_at: datetime
    updated_at: datetime
    updated_by: str | None


def username(user: User | None) -> str | None:
    return user.username if user else None


def stamp_of(record: Edited) -> Row:
    return row_of(record, Stamp, updated_by=username(record.updated_by))


class BulkOutcome(Schema):
    """How many rows added a record, changed one, or were the same as what was stored."""

    created: int
    updated: int
    unchanged: int


class FaultResource(Schema):
    index: int | None = Field(None, description="Which row of a bulk call, from 0.")
    row: int | None = Field(None, description="Which row of an imported file, from 1.")
    field: str = Field(description="A dotted path such as routes.0.steps.1.options; empty for the whole row.")
    message: str


class FaultGroupResource(Schema):
    """Faults in one column of a file that differ only in the values that they quote."""

    field: str
    message: str = Field(description="That of the first.")
    count: int
    rows: list[int] = Field(description="The first few.")


class ProblemDetails(Schema):
    """An RFC 9457 problem document."""

    type: str
    title: str
    status: int
    detail: str
    errors: list[FaultResource] = Field([], description="With 400: every bad field and row, or a file's first.")
    error_count: int = Field(0, description="With a refused file: how many faults it has.")
    error_groups: list[FaultGroupResource] = Field([], description="With a refused file: its faults by kind.")
    reasons: list[str] = Field([], description="With 409: what uses the record, or the pins that cannot hold.")
