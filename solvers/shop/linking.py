"""Compiling helpers once, inside the kernel that calls them.

numba optimises every function together with all that it calls, and makes machine code of the whole. With helpers ten
deep, the innermost is optimised ten times over. Here a helper is only translated, and left to its kernel.
This reaches into numba, which is why pyproject.toml caps its version.
"""

from types import SimpleNamespace
from typing import Any

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Unoptimised(JITCodeLibrary):
    @property
    def codegen(self) -> Any:
        """numba would store a Python object in the machine code here, which helpers have no use for."""
        return SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_functions(self, module: Any) -> None:
        pass

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class HelperCompiler(Compiler):
    """A `pipeline_class` for functions that Python never calls."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unoptimised(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _Whole(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """With its helpers private, LLVM may change how they are called, and drop them once they are inlined."""
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr and function.name.startswith("_ZN7solvers"):
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class KernelCompiler(Compiler):
    """A `pipeline_class` for functions that Python calls."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Whole(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)
