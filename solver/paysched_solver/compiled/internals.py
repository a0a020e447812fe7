"""Compiles kernels faster than `njit` does, by way of numba's internals. Only `jit` decides whether to import this."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba import njit, types
from numba.core.base import BaseContext
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, Flags

# Without the runtime (_nrt) a kernel cannot allocate, and in return counts no references to the arrays it passes on.
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}
# Kernels have no closures, array expressions or overloads to inline.
_NEEDLESS_PASSES = ("InlineClosureLikes", "NopythonRewrites", "InlineOverloads")
# The modules whose loops gain by unrolling and by vectors.
_UNROLLED = ("paysched_solver.bound.subproblem", "paysched_solver.bound.mixing", "paysched_solver.makespan")


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Numba would optimise it twice, for the sake of reference counts. It would also unroll short loops."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        builder = llvm.create_pass_builder(self._codegen._tm, llvm.create_pipeline_tuning_options())
        passes = llvm.create_new_function_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        for function in module.functions:
            if not function.is_declaration:
                passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        options = llvm.create_pipeline_tuning_options(speed_level=2)
        options.slp_vectorization, unrolled = False, self.name.startswith(_UNROLLED)
        options.loop_unrolling = options.loop_interleaving = options.loop_vectorization = unrolled
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class _InnerLibrary(_KernelLibrary):
    """A helper only ever runs as part of a kernel, so it needs no optimised machine code of its own."""

    attribute = "noinline"
    # Numba would store the helper's Python environment in that machine code; kernels use none.
    codegen = SimpleNamespace(set_env=lambda _name, _environment: None)

    def _optimize_final_module(self) -> None:
        # The helper is the first function of its module.
        function = next(function for function in self._final_module.functions if not function.is_declaration)
        function.add_function_attribute(self.attribute)

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _InlineLibrary(_InnerLibrary):
    attribute = "alwaysinline"


class _Flags(Flags):  # type: ignore[misc]
    """Flags are in the key of each look-up of an operator or a built-in, and numba's own are slow to compare."""

    __slots__ = ()

    def __hash__(self) -> int:
        return 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Flags) and self._values == other._values


_ANSWERS: dict[Any, Any] = {}


@contextmanager
def _remembering(owner: type, name: str, key_of: Callable[..., Any]) -> Iterator[None]:
    """Meanwhile that method answers from memory. Numba compiles on one thread at a time, so no other code sees this."""
    method = getattr(owner, name)

    def remembered(*arguments: Any) -> Any:
        key = key_of(*arguments)
        if key not in _ANSWERS:
            _ANSWERS[key] = method(*arguments), arguments  # The arguments are kept so that their ids stay theirs.
        return _ANSWERS[key][0]

    setattr(owner, name, remembered)
    try:
        yield
    finally:
        setattr(owner, name, method)


def _call_key(function: Any, _context: Any, args: Any, keywords: Any) -> Any:
    return id(function), tuple(args), tuple(dict(keywords).items())


def _compiler(library: type[_KernelLibrary]) -> type:
    class LibraryCompiler(Compiler):  # type: ignore[misc]
        def compile_extra(self, function: Callable[..., Any]) -> Any:
            self.state.flags = _Flags(self.state.flags)
            self.state.library = library(self.state.targetctx.codegen(), function.__module__)
            self.state.library.enable_object_caching()
            # Numba tries each of an operator's many forms at every use, and has LLVM parse a type to learn its size.
            with (
                _remembering(types.BaseFunction, "get_call_type", _call_key),
                _remembering(BaseContext, "get_abi_sizeof", lambda _context, kind: str(kind)),
            ):
                return super().compile_extra(function)

        def define_pipelines(self) -> Any:
            (pipeline,) = super().define_pipelines()
            pipeline.passes = [entry for entry in pipeline.passes if entry[0].__name__ not in _NEEDLESS_PASSES]
            pipeline.finalize()
            return [pipeline]

    return LibraryCompiler


KERNEL_OPTIONS = _OPTIONS | {"pipeline_class": _compiler(_KernelLibrary)}
_INNER, _INLINE = _compiler(_InnerLibrary), _compiler(_InlineLibrary)


def helper(function: Callable[..., Any], options: dict[str, Any], *, inline: bool) -> Any:
    compiler = _INLINE if inline else _INNER
    dispatcher = njit(**options, **_OPTIONS, no_cpython_wrapper=True, pipeline_class=compiler)(function)
    find_template = dispatcher.get_call_template

    def widened(argument: Any) -> Any:
        plain = types.unliteral(argument)
        return types.int64 if plain == types.int32 else plain

    # Otherwise it would be compiled again for each constant, and each width of integer, that it is called with.
    dispatcher.get_call_template = lambda args, keywords: find_template(tuple(map(widened, args)), keywords)
    return dispatcher
