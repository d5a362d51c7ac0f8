"""Paths as CSV: a header that names the two ground axes, and a point on each row."""

from contextlib import suppress
from itertools import combinations
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import LoomError, blaming
from . import text
from .files import PathLike


def read_path(path: PathLike, up_axis: str) -> Floats:
    """(points, 3), at height zero."""
    ground = [axis for axis in "xyz" if axis != up_axis[-1].lower()]
    with blaming(path):
        lines = text.read_lines(Path(path))[0]
        try:
            columns, rows = text.named_columns(lines, ground)
        except LoomError:
            _refuse_other_axes(lines, ground, up_axis)
            raise
        if len(rows) < 2:
            raise LoomError("it has under two points. Give a row for each point of the path.")
        points = np.zeros((len(rows), 3))
        for point, (line, cells) in zip(points, rows, strict=True):
            for axis, column in zip(ground, columns, strict=True):
                point["xyz".index(axis)] = text.number(text.cell(cells, column), line)
    return points


def _refuse_other_axes(lines: list[str], ground: list[str], up_axis: str) -> None:
    for axes in (list(pair) for pair in combinations("xyz", 2) if list(pair) != ground):
        found = None
        with suppress(LoomError):
            found = text.named_columns(lines, axes)
        if found:
            raise LoomError(
                f"it gives {' and '.join(axes)}, but {up_axis} is up in the takes. Give {','.join(ground)}."
            )
