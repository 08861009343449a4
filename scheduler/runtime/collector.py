"""Python's garbage collector, set for processes that build whole schedules."""

import gc

OBJECTS_BETWEEN_COLLECTIONS = 50_000  # At Python's 700, a bulk write spends a third of its time looking for garbage.


def collect_seldom() -> None:
    """Call it once the program is loaded."""
    gc.freeze()  # What is loaded now lives for ever: the collector need not walk it, nor the forks copy it.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
