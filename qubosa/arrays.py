"""The array types that the whole package passes around, and a cache for what they give."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int32]
Flags: TypeAlias = NDArray[np.bool_]
# Signed, so that a caller's `x @ Q @ x` and `1 - 2 * x` mean what they say.
Bits: TypeAlias = NDArray[np.int8]
# Unsigned, which spares a kernel its check for negative indexes.
Indexes: TypeAlias = NDArray[np.uint32]


Value = TypeVar("Value")


def once_per_array(function: Callable[[Floats], Value]) -> Callable[[Floats], Value]:
    """Keep a function's value for as long as its argument lives, if that cannot be changed."""
    kept: dict[int, Value] = {}

    @wraps(function)
    def cached(array: Floats) -> Value:
        if array.flags.writeable:
            return function(array)
        if id(array) not in kept:
            kept[id(array)] = function(array)
            weakref.finalize(array, kept.pop, id(array), None)
        return kept[id(array)]

    return cached
