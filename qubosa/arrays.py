"""Names for the array types that the whole package passes around."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int32]
Flags: TypeAlias = NDArray[np.bool_]
# Signed, so that a caller's `x @ Q @ x` and `1 - 2 * x` mean what they say.
Bits: TypeAlias = NDArray[np.int8]
# Unsigned, which spares a kernel its check for negative indexes.
Indexes: TypeAlias = NDArray[np.uint32]
