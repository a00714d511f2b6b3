"""The decorators that turn a function into machine code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# numba does not promise to keep these options. Without them results are the same, only slower:
# counting references to the arrays that helpers pass around slows `route` by 40%.
_SHORTCUTS = {"_nrt": False, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile on first call, release the GIL, and cache on disk where that is possible.

    Never `parallel=True`: with numba's workqueue layer, two browser tabs would abort the server.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # a read-only install with no home folder has nowhere to cache
        return cast(Function, numba.njit(**options)(function))


def inlined(function: Function) -> Function:
    """Compile a small helper, which creates no array, into each kernel that calls it."""
    options = {"forceinline": True, "error_model": "numpy", **_known_options(_SHORTCUTS)}
    return cast(Function, numba.njit(**options)(function))


def _known_options(options: dict[str, Any]) -> dict[str, Any]:
    """Return those that this version of numba has."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}
