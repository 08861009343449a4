"""What the compiled engines share: the decorators, random numbers and threads."""

import hashlib
import inspect
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray
from platformdirs import user_cache_path

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Random = NDArray[np.uint64]

Function = TypeVar("Function", bound=Callable[..., object])
Outcome = TypeVar("Outcome")

NEVER = 2**62
"""Later than any tick, with room to add one."""


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays. It runs without the GIL, and is cached on disk."""
    return _cached(function)


def hot(function: Function) -> Function:
    """Compile a function that neither allocates nor returns an array, and so needs no reference counts.

    Counting references to every array of a named tuple at every call can take longer than the work itself.
    """
    return _cached(function, _nrt=False)


def inlined(function: Function) -> Function:
    """Like `hot`, for a small helper that only kernels call. LLVM inlines it, which compiles faster than numba can."""
    options = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def _cached(function: Function, **options: bool) -> Function:
    """numba notices a change only in a kernel's own file, so each version of an engine gets a folder of its own."""
    configured = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_root() / _fingerprint(Path(inspect.getfile(function)).parent))
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function))
    finally:
        numba.config.CACHE_DIR = configured


def _cache_root() -> Path:
    if configured := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(configured)
    here = Path(__file__).parent
    return here / "__pycache__" / "kernels" if os.access(here, os.W_OK) else user_cache_path("petrishop")


@cache
def _fingerprint(engine: Path) -> str:
    """Of this file, and of the engine's files that import it: those that hold kernels and their types."""
    sources = [source for path in sorted(engine.glob("*.py")) if __name__.encode() in (source := path.read_bytes())]
    return hashlib.sha256(b"".join([Path(__file__).read_bytes(), *sources])).hexdigest()[:16]


def new_random(seed: int, stream: int = 0) -> Random:
    """The state of a generator. Each stream of one seed, such as a thread's, is independent."""
    return np.asarray(np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64), np.uint64)


@inlined
def uniform(random: Random) -> float:
    """The next number in [0, 1), by SplitMix64."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inlined
def below(random: Random, limit: int) -> int:
    """A whole number in [0, limit)."""
    return int(uniform(random) * limit)


def in_threads(count: int, work: Callable[[int], Outcome]) -> list[Outcome]:
    """Call `work` with each number below `count`, all at once."""
    if count == 1:
        return [work(0)]
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(work, range(count)))


@contextmanager
def when_compiling(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` whenever a kernel is compiled instead of being loaded from the cache."""

    class Listener(event.Listener):
        def on_start(self, _: event.Event) -> None:
            tell()

        def on_end(self, _: event.Event) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
