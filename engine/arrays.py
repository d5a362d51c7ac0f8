"""Names for the kinds of array that annotations speak of. Docstrings give the shapes."""

from typing import Any

from numpy.typing import NDArray

Floats = NDArray[Any]
Complexes = NDArray[Any]
Ints = NDArray[Any]
Flags = NDArray[Any]
