"""Kernels as parts of other kernels, which need no machine code of their own.

Numba optimises each function and makes its machine code, and then does both again in each of its
callers, and in theirs. A part stays as LLVM's IR until a kernel that Python calls takes it in.
That leans on Numba's private methods: one that is renamed costs time, and changes no result.
"""

from types import SimpleNamespace
from typing import Any

import llvmlite.binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class PartCompiler(Compiler):
    def __init__(self, typing_context: Any, context: Any, _: Any, *others: Any) -> None:
        super().__init__(typing_context, context, _Part(context.codegen(), "part"), *others)


class KernelCompiler(Compiler):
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
