"""What the sync needs of an ERP, in plain values. A second ERP is one more class with these methods."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, Protocol

from scheduler.connectors.journal import Journal

BY_NUMBER = "number "  # Before a production's number, this makes a key for it: "number 17".

Components = Mapping[str, Decimal]  # What a piece takes of each product, by its key.


@dataclass(frozen=True)
class WorkCentre:
    """Becomes a machine. Like every `key` here, its key is the ERP's own and outlasts a change of name."""

    key: str
    name: str
    changed_at: datetime


@dataclass(frozen=True)
class Step:
    key: int  # What the step's key here will be, if it is new.
    name: str
    allowed: tuple[str, ...]  # The work centres where the ERP lets it be done.
    usual: tuple[str, ...]  # Those of them that a new step here starts with.
    made_as: int = 0  # Of two works with one name, the one made first is the routing's, and the other is rework.


@dataclass(frozen=True)
class Routing:
    """Becomes a job type."""

    key: str
    name: str
    steps: tuple[Step, ...]
    product: str | None
    components: Components
    like: str | None = None  # Another routing with the same steps, whose times fill the gaps in this one's.


@dataclass(frozen=True)
class Product:
    """One that something is made from. Becomes an item."""

    key: str
    code: str
    name: str
    unit: str  # Empty for pieces.
    stock: Decimal  # What is there and not set aside.


@dataclass(frozen=True)
class Purchase:
    """Becomes a delivery."""

    key: str
    name: str
    product: str
    quantity: Decimal
    day: date | None


@dataclass(frozen=True)
class Work:
    """One step of one production, for all of its pieces."""

    key: str | None  # None until the ERP has made a record of it.
    step: Step
    work_centre: str | None
    started_at: datetime | None = None
    paused_at: datetime | None = None  # When it stopped, while more is to be done.
    finished_at: datetime | None = None
    continued_at: datetime | None = None  # When its unfinished spell of work began, or was added.
    abandoned_at: datetime | None = None  # When its start was taken back.


@dataclass(frozen=True)
class Production:
    """Becomes an order."""

    key: str
    reference: str
    former_reference: str | None  # What it was called before the ERP gave it a number.
    status: Literal["open", "done"]
    routing: str
    product: str
    quantity: Decimal
    unit: str  # Empty for pieces.
    due: date | None
    works: tuple[Work, ...]
    components: Components  # Those that it has yet to be given.


@dataclass(frozen=True)
class Shop:
    """All that the ERP holds of the plant, read at one time."""

    work_centres: Sequence[WorkCentre]
    routings: Sequence[Routing]
    productions: Sequence[Production]
    products: Sequence[Product]
    purchases: Sequence[Purchase]
    # Why a key has nothing left to plan: "done", "cancelled", "deleted"… or, for a number, "unknown".
    dropped: dict[str, str]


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

    def read_shop(self, unfinished: Collection[str], journal: Journal) -> Shop:
        """With the open productions, and what became of those whose keys are `unfinished` here."""

    def write_plan(self, plans: list[PlannedProduction], journal: Journal) -> None:
        """Write whatever differs and say so. In a dry run, only say so."""
