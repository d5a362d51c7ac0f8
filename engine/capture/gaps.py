"""Filling the frames in which the cameras lost a marker."""

import numpy as np

from ..arrays import Flags, Floats
from ..errors import LoomError
from ..maths.curves import bridge, runs
from ..motion.clip import Clip
from ..motion.rotations import apply, length, transpose
from ..reporting import Routine, notice
from .markers import marker_clip, rigid_turns

LEAST_SHARE_SEEN = 0.2  # a marker that is seen less is a reflection, or fell off
_SHORT_SECONDS = 0.05  # a curve through time is the better guess up to here
_NEIGHBOURS = 4


def whole_markers(names: tuple[str, ...], points: Floats, fps: float, name: str, unit: str) -> Clip:
    """A marker take from (frames, markers, 3) positions, which are NaN or all zero where a marker was lost."""
    seen = np.asarray(np.isfinite(points).all(-1) & points.any(-1))
    usable = seen.mean(0) >= LEAST_SHARE_SEEN
    if not usable.any():
        raise LoomError("no marker is seen in enough of its frames. Label the markers, and export it again.")
    if lost := [marker for marker, kept in zip(names, usable, strict=True) if not kept]:
        notice(f"{name}: {len(lost)} markers are hardly ever seen, and were left out: {', '.join(lost[:5])}.")
    kept = tuple(marker for marker, keep in zip(names, usable, strict=True) if keep)
    points, seen = points[:, usable], seen[:, usable]
    if gaps := [stop - start for column in seen.T for start, stop in runs(~column)]:
        notice(Routine(f"{name}: {len(gaps)} gaps in its markers were filled. The longest is {max(gaps) / fps:.2f} s."))
    return marker_clip(kept, fill_gaps(points, seen, fps), fps, name, unit)


def fill_gaps(points: Floats, seen: Flags, fps: float) -> Floats:
    """A lost marker rides on the markers that keep their distance from it best. With none, it follows a curve."""
    filled = points.copy()
    for marker in np.flatnonzero(~seen.all(0)).tolist():
        filled[:, marker] = bridge(points[:, marker], ~seen[:, marker])
        ranked = _steadiest_neighbours(points, seen, marker)
        for start, stop in runs(~seen[:, marker]):
            around = slice(max(start - 1, 0), stop + 1)
            carriers = ranked[seen[around][:, ranked].all(0)][:_NEIGHBOURS]
            at_an_end = start == 0 or stop == len(points)
            if len(carriers) >= 3 and (at_an_end or stop - start > _SHORT_SECONDS * fps):
                filled[around, marker] = _ride(points[around, marker], seen[around, marker], points[around, carriers])
    return filled


def _steadiest_neighbours(points: Floats, seen: Flags, marker: int) -> np.ndarray:
    frames = np.flatnonzero(seen[:, marker])
    frames = frames[:: max(1, len(frames) // 300)]
    distances = np.ma.masked_array(length(points[frames] - points[frames][:, [marker]]), ~seen[frames])
    unsteadiness = (distances.std(0) + 0.02 * distances.mean(0)).filled(np.inf)
    return np.array([other for other in unsteadiness.argsort() if other != marker], int)


def _ride(track: Floats, seen: Flags, carriers: Floats) -> Floats:
    """The marker's place among the carriers passes evenly from what it was before the gap to what it is after."""
    middles, known = carriers.mean(1), np.flatnonzero(seen)
    turns = rigid_turns(carriers[0] - middles[0], carriers)
    local = apply(transpose(turns[known]), track[known] - middles[known])
    between = np.column_stack([np.interp(np.arange(len(track)), known, column) for column in local.T])
    return middles + apply(turns, between)
