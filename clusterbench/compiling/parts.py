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

# Numba's passes for closures, array expressions and literals. Code that allocates nothing has none.
_IDLE_PASSES = {
    "with_lifting",
    "inline_closure_likes",
    "make_function_op_code_to_jit_function",
    "inline_inlinables",
    "find_literally",
    "literal_unroll",
    "LiteralPropagation",
    "inline_overloads",
    "nopython_rewrites",
}
_CAN_SET_PASSES = hasattr(cpu_target.target_context.codegen(), "_pass_builder")


def check_numba() -> None:
    codegen = cpu_target.target_context.codegen()
    require(codegen, "_data_layout", "_tm", "set_env")
    require(Compiler, "define_pipelines")
    require(CPUDispatcher, "_numba_type_")
    require(
        JITCodeLibrary(codegen, "check"),
        *("_codegen", "codegen", "_final_module", "_finalized", "enable_object_caching"),
        *("_optimize_functions", "_optimize_final_module", "_finalize_final_module"),
    )


def new_kernel(function: Callable[..., Any], options: dict[str, Any], unrolls: bool) -> Any:
    compiler = _KernelCompiler if unrolls else _LargeKernelCompiler
    kernel = _Kernel(function, {}, options, pipeline_class=compiler)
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


class _LeanCompiler(Compiler):
    def define_pipelines(self) -> Any:
        [pipeline] = super().define_pipelines()
        if not self.state.flags.nrt:
            pipeline.passes[:] = [
                each for each in pipeline.passes if each[0].name() not in _IDLE_PASSES
            ]
        return [pipeline]


class _PartCompiler(_LeanCompiler):
    def __init__(self, typing_context: Any, context: Any, _: Any, *others: Any) -> None:
        super().__init__(typing_context, context, _Part(context.codegen(), "part"), *others)


class _KernelCompiler(_LeanCompiler):
    unrolls = True

    def __init__(self, typing_context: Any, context: Any, _: Any, *others: Any) -> None:
        library = _Whole(context.codegen(), "kernel")
        library.enable_object_caching()
        library.unrolls = self.unrolls
        super().__init__(typing_context, context, library, *others)


class _LargeKernelCompiler(_KernelCompiler):
    unrolls = False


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
    unrolls = True

    def _optimize_functions(self, module: Any) -> None:
        """The passes over the whole module will do this too."""
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        # As no other module calls these copies, LLVM may drop the arguments that they never read.
        for function in self._final_module.functions:
            is_copy = function.linkage == llvmlite.binding.Linkage.linkonce_odr
            if is_copy and function.name.startswith("_ZN"):
                function.linkage = "internal"
        if self.unrolls or not _CAN_SET_PASSES:
            super()._optimize_final_module()
            return
        options = llvmlite.binding.create_pipeline_tuning_options(speed_level=2)
        options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
        builder = llvmlite.binding.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)
