"""What the compiled engines share: the decorators, random numbers and threads."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.core import event
from numpy.typing import NDArray

from solvers.shop.cache import cached_by_fingerprint
from solvers.shop.linking import HelperCompiler, KernelCompiler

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
    return _helper(function, forceinline=True)


def helper(function: Function) -> Function:
    """Like `inlined`, for a function that is too long to be copied into each of its callers."""
    return _helper(function, forceinline=False)


def _helper(function: Function, **options: bool) -> Function:
    options |= {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "no_rewrites": True}
    dispatcher = numba.njit(error_model="numpy", pipeline_class=HelperCompiler, **options)(function)
    template_for = dispatcher.get_call_template
    # Left alone, numba compiles a function again for each constant argument and each width of integer.
    dispatcher.get_call_template = lambda arguments, keywords: template_for(tuple(map(_widest, arguments)), keywords)
    return cast(Function, dispatcher)


def _widest(kind: types.Type) -> types.Type:
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.signed else kind


def _cached(function: Function, **options: bool) -> Function:
    options |= {"cache": True, "nogil": True, "no_cfunc_wrapper": True, "forceinline": False}
    with cached_by_fingerprint():
        return cast(Function, numba.njit(error_model="numpy", pipeline_class=KernelCompiler, **options)(function))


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
