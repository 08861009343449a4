"""The shop on which the general kernels are loaded."""

from solvers.search.compiling import sample
from solvers.shop.compiled import CompiledShop
from solvers.shop.compiler import compile_shop


def compiled_sample() -> CompiledShop:
    compiled = compile_shop(sample())
    assert compiled
    return compiled
