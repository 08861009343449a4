"""What the caller of a solve may choose."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from solvers.errors import InputFault

MAX_WORKERS = 256


@dataclass(frozen=True, kw_only=True)
class Options:
    solver: str = "auto"
    time_limit: float = 10.0
    """Seconds of solving, without start-up and compiling."""
    workers: int | None = None
    """Threads; by default, one for each core that the process may use."""
    seed: int = 0
    parameters: Mapping[str, object] = field(default_factory=dict)

    def faults(self) -> Iterator[InputFault]:
        if not 0 < self.time_limit < float("inf"):
            yield InputFault("time_limit", "must be a number of seconds above 0")
        if self.workers is not None and not 1 <= self.workers <= MAX_WORKERS:
            yield InputFault("workers", f"must be from 1 to {MAX_WORKERS}")
        if not 0 <= self.seed < 2**63:
            yield InputFault("seed", f"must be from 0 to {2**63 - 1}")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
