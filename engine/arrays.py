"""Names for the kinds of array that annotations speak of. Docstrings give the shapes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]
Complexes = NDArray[np.complex128]
Ints = NDArray[Any]
Flags = NDArray[Any]
