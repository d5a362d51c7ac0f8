"""Bridging the frames in which a file gives a joint no numbers."""

from dataclasses import replace

import numpy as np

from ..errors import LoomError
from ..maths.curves import bridge, runs
from ..motion import rotations
from ..motion.clip import Clip
from ..reporting import Routine, notice

LONGEST_BRIDGE_SECONDS = 0.5  # a longer gap is bridged too, but marked as lost


def bridge_joints(clip: Clip) -> Clip:
    """Gaps are NaN in the clip's rotations or translations."""
    if np.isfinite(clip.rotations.sum() + clip.translations.sum()):
        return clip
    missing = [~np.isfinite(part.sum(-1)) for part in (clip.rotations, clip.translations)]
    assert clip.skeleton is not None
    turns, translations = clip.rotations.copy(), clip.translations.copy()
    for values, gaps in zip((turns, translations), missing, strict=True):
        for joint in np.flatnonzero(gaps.any(0)).tolist():
            if gaps[:, joint].all():
                raise LoomError(f"no frame has numbers for {clip.skeleton.names[joint]!r}. Export it again.")
            if values is turns:
                turns[~gaps[:, joint], joint] = rotations.continuous(turns[~gaps[:, joint], joint])
            values[:, joint] = bridge(values[:, joint], gaps[:, joint])
    spans = runs(np.sum(missing, (0, 2)) > 0)
    notice(
        Routine(f"{clip.name}: {len(spans)} gaps in its numbers were bridged. The first is at frame {spans[0][0] + 1}.")
    )
    lost = tuple((start, stop) for start, stop in spans if stop - start > LONGEST_BRIDGE_SECONDS * clip.fps)
    return replace(clip, rotations=rotations.normalise(turns), translations=translations, lost=lost)
