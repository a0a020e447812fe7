"""The three decorators that compile kernels.

With the version of numba that it was written for, `internals` halves the time to compile and speeds up calls. Any other
version gets plain `njit`, and the same results.
"""

import contextlib
import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
Bundle = TypeVar("Bundle", bound=type[tuple[Any, ...]])

USES_INTERNALS = numba.__version__.startswith("0.68.")
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
_SHARED_FOLDERS = ("compiled", "contract", "tables", "schedule")

if USES_INTERNALS:
    from paysched_solver.compiled import internals, references


def kernel(function: Function) -> Function:
    """A kernel that Python calls. It is cached on disk if anywhere is writable."""
    # Numba watches only a kernel's own file, but a kernel holds compiled copies of all that it calls. The cache file is
    # named after the function, so this also keeps it from reading one that another version of paysched left.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    options = _OPTIONS | (internals.KERNEL_OPTIONS if USES_INTERNALS else {})
    with contextlib.suppress(RuntimeError):
        return cast("Function", numba.njit(cache=True, **options)(function))
    return cast("Function", numba.njit(**options)(function))


def inner(function: Function) -> Function:
    """A function that only kernels call."""
    return _helper(function, inline=False)


def inline(function: Function) -> Function:
    """A small function that only kernels call, copied into each caller."""
    return _helper(function, inline=True)


def by_reference(bundle: Bundle) -> Bundle:
    """Decorates a NamedTuple that is made in Python and only read in kernels. Its arrays may be written to.

    The types of its fields are taken from the first one seen, so all must be made alike, with contiguous arrays.
    """
    return references.pass_by_reference(bundle) if USES_INTERNALS else bundle


def _helper(function: Function, *, inline: bool) -> Function:
    if USES_INTERNALS:
        return cast("Function", internals.helper(function, _OPTIONS, inline=inline))
    return cast("Function", numba.njit(**_OPTIONS)(function))


@cache
def _digest(folder: Path) -> str:
    """Of all the source that a kernel in this folder may call."""
    folders = (folder, *(folder.parent / name for name in _SHARED_FOLDERS))
    sources = [path for place in folders for path in sorted(place.glob("*.py"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
