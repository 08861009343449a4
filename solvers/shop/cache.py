"""Where compiled kernels are kept: in a folder named after their source, wherever that source lies.

numba would notice a change only in a kernel's own file, not in the helpers that it inlines, and would compile the same
source again for each place that it is installed in.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numba
from numba.core.caching import UserProvidedCacheLocator
from platformdirs import user_cache_path

from solvers.shop.fingerprint import fingerprint


class ByFingerprint(UserProvidedCacheLocator):
    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        """numba's own index does not tell kernels that check their indexes from those that do not."""
        return fingerprint(Path(py_file)) + ("-checked" if numba.config.BOUNDSCHECK else "")


@contextmanager
def cached_by_fingerprint() -> Iterator[None]:
    """Applies to the kernels that are declared meanwhile, and leaves other users of numba alone."""
    config = numba.config
    usual = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
    config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(_cache_root()), f"{__name__}.{ByFingerprint.__name__}"
    try:
        yield
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = usual


def _cache_root() -> Path:
    if configured := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(configured)
    here = Path(__file__).parent
    return here / "__pycache__" / "kernels" if os.access(here, os.W_OK) else user_cache_path("petrishop")
