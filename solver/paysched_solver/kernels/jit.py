"""The three decorators that compile kernels, and the cache that makes it happen once."""

import contextlib
import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

from numba import njit, types
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime (_nrt) a kernel cannot allocate, and in return counts no references to the arrays it passes on.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

_KERNELS = Path(__file__).parent


@cache
def _digest(folder: Path) -> str:
    sources = [path for place in (folder, _KERNELS, _KERNELS.parent / "tables") for path in sorted(place.glob("*.py"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


class _FolderCache(FunctionCache):  # type: ignore[misc]
    """Numba watches only a kernel's own file, but a kernel holds compiled copies of all that it calls."""

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        return *super()._index_key(signature, codegen), _digest(Path(self._py_func.__code__.co_filename).parent)


def kernel(function: Function) -> Function:
    """A kernel that Python calls. It is cached on disk if anywhere is writable."""
    dispatcher = njit(**_OPTIONS)(function)
    with contextlib.suppress(RuntimeError):
        dispatcher._cache = _FolderCache(function)
    return cast("Function", dispatcher)


class _LinkOnlyLibrary(JITCodeLibrary):  # type: ignore[misc]
    """A helper only ever runs as part of a kernel, so it needs no optimised machine code of its own."""

    # Numba would store the helper's Python environment in that machine code; kernels use none.
    codegen = SimpleNamespace(set_env=lambda _name, _environment: None)

    def _optimize_final_module(self) -> None:
        # One copy of an inner function is enough. This one is the first function of its module.
        function = next(function for function in self._final_module.functions if not function.is_declaration)
        if b"alwaysinline" not in b" ".join(function.attributes):
            function.add_function_attribute("noinline")

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _HelperCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Function) -> Any:
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def _helper(function: Function, *, forceinline: bool) -> Function:
    options = {"no_cpython_wrapper": True, "forceinline": forceinline, "pipeline_class": _HelperCompiler}
    dispatcher = njit(**_OPTIONS, **options)(function)
    find_template = dispatcher.get_call_template

    def widened(argument: Any) -> Any:
        plain = types.unliteral(argument)
        return types.int64 if plain == types.int32 else plain

    # Otherwise it would be compiled again for each constant, and each width of integer, that it is called with.
    dispatcher.get_call_template = lambda args, keywords: find_template(tuple(map(widened, args)), keywords)
    return cast("Function", dispatcher)


def inner(function: Function) -> Function:
    """A function that only kernels call."""
    return _helper(function, forceinline=False)


def inline(function: Function) -> Function:
    """A small function that only kernels call, copied into each caller."""
    return _helper(function, forceinline=True)
