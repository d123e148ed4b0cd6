"""Kernels as parts of other kernels, which need no machine code of their own.

Numba optimises each function and makes its machine code, and then does both again in each of its
callers, and in theirs. A part stays as LLVM's IR until a kernel that Python calls takes it in.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import llvmlite.binding
import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher, cpu_target

from clusterbench.compiling.internals import require


def check_numba() -> None:
    codegen = cpu_target.target_context.codegen()
    require(codegen, "_data_layout", "set_env")
    require(CPUDispatcher, "_numba_type_")
    require(
        JITCodeLibrary(codegen, "check"),
        *("_codegen", "codegen", "_final_module", "_finalized", "enable_object_caching"),
        *("_optimize_functions", "_optimize_final_module", "_finalize_final_module"),
    )


def new_kernel(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    kernel = _Kernel(function, {}, options, pipeline_class=_KernelCompiler)
    kernel.part = new_part(function, options)
    return kernel


def new_part(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    settings = options | {"no_cpython_wrapper": True}
    return CPUDispatcher(function, {}, settings, pipeline_class=_PartCompiler)


class _Kernel(CPUDispatcher):
    """Python calls this; other kernels call its twin, `part`."""

    @property
    def _numba_type_(self) -> Any:
        return numba.types.Dispatcher(self.part)


class _PartCompiler(Compiler):
    def __init__(self, typing_context: Any, context: Any, _: Any, *others: Any) -> None:
        super().__init__(typing_context, context, _Part(context.codegen(), "part"), *others)


class _KernelCompiler(Compiler):
    def __init__(self, typing_context: Any, context: Any, _: Any, *others: Any) -> None:
        library = _Whole(context.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing_context, context, library, *others)


class _Part(JITCodeLibrary):
    _is_left_as_ir = False

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = self._is_left_as_ir = True

    @property
    def codegen(self) -> Any:
        """Numba would store a pointer in the machine code, of which there is none."""
        return SimpleNamespace(set_env=lambda *_: None) if self._is_left_as_ir else self._codegen


class _Whole(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """The passes over the whole module will do this too."""
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        # As no other module calls these copies, LLVM may drop the arguments that they never read.
        for function in self._final_module.functions:
            is_copy = function.linkage == llvmlite.binding.Linkage.linkonce_odr
            if is_copy and function.name.startswith("_ZN"):
                function.linkage = "internal"
        super()._optimize_final_module()
