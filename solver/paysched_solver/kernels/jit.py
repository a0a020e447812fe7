"""The three decorators that compile kernels, and the cache that makes it happen once."""

import contextlib
import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime (_nrt) a kernel cannot allocate, and in return counts no references to the arrays it passes on.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


@cache
def _digest(folder: Path) -> str:
    sources = sorted({*folder.glob("*.py"), *Path(__file__).parent.glob("*.py")}, key=lambda path: path.parts[-2:])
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


def inner(function: Function) -> Function:
    """A function that only kernels call."""
    return cast("Function", njit(**_OPTIONS, no_cpython_wrapper=True)(function))


def inline(function: Function) -> Function:
    """A small function that only kernels call, copied into each caller."""
    return cast("Function", njit(**_OPTIONS, no_cpython_wrapper=True, forceinline=True)(function))
