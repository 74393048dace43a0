"""The array types used throughout."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

BySex = dict[str, Floats]
"""Keyed "male" and "female", or by one of them; "unisex" alone where the source names no sex."""
