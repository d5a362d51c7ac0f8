"""Wavefront OBJ files, of which only the vertices and the faces are read."""

from pathlib import Path

import numpy as np

from ..errors import LoomError, blaming
from ..motion.terrain import Terrain
from . import text
from .files import PathLike


def read_mesh(path: PathLike) -> Terrain:
    """Read an OBJ file. Its coordinates are taken as they are, and a face with many corners is cut into a fan."""
    with blaming(path):
        if Path(path).suffix.lower() != ".obj":
            raise LoomError("a ground or an obstacle is read from an OBJ file. Export it as one.")
        rows, numbers, triangles, carried = [], [], [], ""
        for number, line in enumerate(text.read_lines(Path(path))[0], 1):
            line = carried + line.partition("#")[0].rstrip()
            if carried := line[:-1] + " " if line.endswith("\\") else "":
                continue
            kind, *words = line.split() or [""]
            if kind.lower() == "v":
                rows.append(" ".join(words[:3]))  # a colour or a weight may follow
                numbers.append(number)
            elif kind.lower() == "f":
                corners = _corners(words, len(rows), number)
                triangles += [(corners[0], *corners[index : index + 2]) for index in range(1, len(corners) - 1)]
        points = text.table(rows, numbers, 3)
        if triangles and max(map(max, triangles)) >= len(points):
            raise LoomError("a face names a vertex that it does not have. It is cut short or damaged: export it again.")
    return Terrain(points, np.array(triangles, int), Path(path).name)


def _corners(words: list[str], vertices: int, line: int) -> list[int]:
    """Vertices are counted from 1, or back from the latest."""
    try:
        given = [int(word.partition("/")[0]) for word in words]
    except ValueError:
        given = []
    if len(given) < 3 or 0 in given or min(given) < -vertices:
        raise LoomError(f"line {line} is not a face of three or more vertices. Mend it, or export again.")
    return [index - 1 if index > 0 else vertices + index for index in given]
