"""What every reader and writer of markers does alike."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from .. import limits
from ..arrays import Floats, Ints
from ..capture.gaps import whole_markers
from ..capture.markers import METRES, marker_points
from ..errors import LoomError
from ..motion.clip import Clip
from ..motion.skeleton import MARKER_ROOT
from ..reporting import Routine, notice
from . import text

# What Vicon, Motive, Cortex and Qualisys call a reflection that nobody has labelled.
_GHOST = re.compile(r"(.*:)?(|\*\d+|unlabell?ed[\W_]*\d*|u_\d+|unidentified[\W_]*\d*|new \d{4})", re.IGNORECASE)
_UNIT_WORDS = {"millimet": "mm", "centimet": "cm", "decimet": "dm", "met": "m", "inch": "in"}
_PERSON_METRES = 1.7


def marker_take(path: Path, labels: Sequence[str], points: Floats, fps: float, unit: str, up_axis: str = "") -> Clip:
    """From (frames, markers, 3) positions that are NaN where a marker is lost. A label may be empty."""
    named = [marker for marker, label in enumerate(labels) if not _GHOST.fullmatch(label)] or range(len(labels))
    if ghosts := len(labels) - len(named):
        notice(Routine(f"{path.name}: {ghosts} of its markers have no name of their own, and were left out."))
    names = text.unique_names([labels[n] or f"marker {n + 1}" for n in named], path.name, reserved=(MARKER_ROOT,))
    unit = unit.strip().lower()
    unit = next((short for word, short in _UNIT_WORDS.items() if unit.startswith(word)), unit if unit in METRES else "")
    return replace(whole_markers(names, points[:, named], fps, path.stem, unit), up_axis=up_axis)


def points_on_frames(rows: Sequence[text.Row], columns: Sequence[int], frames: Ints) -> Floats:
    """(frames, markers, 3) from three columns for each marker. A frame that has no row is a gap in every marker."""
    limits.check_joints(markers := len(columns) // 3)
    limits.check_frames(int(frames[-1]) + 1, markers)
    values = text.values(rows, columns).reshape(len(rows), markers, 3)
    for row in np.flatnonzero((np.isnan(values).sum(-1) % 3).any(1)).tolist():
        if len(rows[row][1]) <= max(columns):
            raise LoomError(
                f"line {rows[row][0]} gives only part of a marker's position. "
                "The file is cut short or damaged: export or copy it again."
            )
    points = np.full((frames[-1] + 1, markers, 3), np.nan)
    points[frames] = values
    return points


def in_metric_unit(clip: Clip) -> tuple[Floats, str]:
    """The positions, in one of the three units that OpenSim knows. It refuses a file that names none."""
    points = marker_points(clip)
    if clip.unit in ("mm", "cm", "m"):
        return points, clip.unit
    if clip.unit in METRES:
        notice(f"{clip.name}: its lengths were changed from {clip.unit} to mm, which other programs know.")
        return points * METRES[clip.unit] / METRES["mm"], "mm"
    height = float(np.median(np.ptp(points, axis=1).max(1))) or 1.0
    unit = min(("mm", "cm", "m"), key=lambda unit: abs(np.log(height * METRES[unit] / _PERSON_METRES)))
    notice(f"{clip.name}: it states no unit, so {unit} was written. That makes it {height * METRES[unit]:.2f} m tall.")
    return points, unit
