"""What the sync needs of an ERP, in plain values. A second ERP is one more class with these methods."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, Protocol

from scheduler.connectors.journal import Journal


@dataclass(frozen=True)
class WorkCentre:
    """Becomes a machine. Like every `key` here, its key is the ERP's own and outlasts a change of name."""

    key: str
    name: str
    changed_at: datetime


@dataclass(frozen=True)
class Step:
    name: str
    allowed: tuple[str, ...]  # The work centres where the ERP lets it be done.
    usual: tuple[str, ...]  # Those of them that a new step here starts with.


@dataclass(frozen=True)
class Routing:
    """Becomes a job type."""

    key: str
    name: str
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Work:
    """One step of one production, for all of its pieces."""

    key: str | None  # None until the ERP has made a record of it.
    step: Step
    work_centre: str | None
    started_at: datetime | None = None
    finished_at: datetime | None = None
    resumed_at: datetime | None = None  # When its latest spell of work began, while that lasts.
    abandoned_at: datetime | None = None  # When its start was taken back.


@dataclass(frozen=True)
class Production:
    """Becomes an order."""

    key: str
    reference: str
    former_reference: str | None  # What it was called before the ERP gave it a number.
    status: Literal["open", "done"]
    routing: str
    quantity: Decimal
    unit: str  # Empty for pieces.
    due: date | None
    works: tuple[Work, ...]


@dataclass(frozen=True)
class Shop:
    """All that the ERP holds of the plant, read at one time."""

    work_centres: tuple[WorkCentre, ...]
    routings: tuple[Routing, ...]
    productions: tuple[Production, ...]
    dropped: dict[str, str]  # Orders with nothing left to plan, by reference, and why: "done", "cancelled", "deleted"…


@dataclass(frozen=True)
class PlannedWork:
    key: str | None  # None if the ERP has no record of it.
    name: str
    machines: tuple[str, ...]  # By code, the one with the most pieces first.
    work_centre: str | None  # The first machine's.
    start: datetime
    end: datetime


@dataclass(frozen=True)
class PlannedProduction:
    """Its instants are in the plant's zone."""

    production: Production
    start: datetime
    finish: datetime
    is_late: bool
    works: tuple[PlannedWork, ...]


class Erp(Protocol):
    """A method raises `SyncError` if the ERP is away, and tells the journal of a record that it must leave out."""

    name: str

    def read_shop(self, open_orders: Collection[str], journal: Journal) -> Shop:
        """With the open productions, and what became of those behind `open_orders`. Not every order has one."""

    def write_plan(self, plans: list[PlannedProduction], journal: Journal) -> None:
        """Write whatever differs and say so. In a dry run, only say so."""
