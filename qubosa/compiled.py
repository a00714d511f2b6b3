"""The decorators that turn a function into machine code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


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
    options: dict[str, Any] = {
        # Counting references to the arrays that helpers pass around slows `route` by 40%.
        "_nrt": False,
        "forceinline": True,
        "error_model": "numpy",
        "no_cpython_wrapper": True,
    }
    return cast(Function, numba.njit(**options)(function))
