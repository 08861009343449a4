"""What can hold an operation back."""

from enum import StrEnum


class Cause(StrEnum):
    NOW = "now"
    """Nothing holds it back."""
    RUNNING = "running"
    CLOSED = "closed"
    """Only closed time holds it back."""
    RELEASE = "release"
    EARLIER_ORDER = "earlier order"
    EARLIEST = "earliest"
    MATERIAL = "material"
    READY = "ready"
    PREVIOUS_STEP = "previous step"
    STOCK = "stock"
    BUSY = "busy"
    CHANGEOVER = "changeover"
    CREW = "crew"
    PERSON = "person"
    BATCH = "batch"
    PINNED = "pinned"


CAUSES = tuple(Cause)
"""A row holds a cause as its place here."""
