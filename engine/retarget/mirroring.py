"""A take as it would look in a mirror, on its own skeleton."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..body.figure import Figure, study_figure
from ..errors import LoomError
from ..motion.clip import Clip
from ..motion.rotations import length
from ..motion.skeleton import is_marker_body
from ..motion.spaces import reorient_skeleton
from .planning import plan_fit

_MOST_UNEVEN = 0.06  # sizes, on average


def mirror(clips: list[Clip], up_axis: str | None = None) -> list[Clip]:
    """The clips share one skeleton. Its reflection, with the sides' names swapped, is retargeted to it."""
    skeleton = clips[0].skeleton
    if skeleton is None or is_marker_body(skeleton):
        raise LoomError(f"{clips[0].name}: only a skeleton can be mirrored. Learn without mirroring.")
    figure = study_figure(clips[0], up_axis)
    flips = [np.eye(3) - 2 * np.outer(axis, axis) for axis in np.eye(3) if not axis @ figure.up]
    (unevenness, twins), flip = min(((_twins(figure, flip), flip) for flip in flips), key=lambda each: each[0][0])
    if unevenness > _MOST_UNEVEN:
        raise LoomError(f"{clips[0].name}: its skeleton's two sides are not alike. Learn without mirroring.")
    other = replace(reorient_skeleton(skeleton, flip, 1), names=tuple(skeleton.names[twin] for twin in twins))
    reflected = [
        replace(
            clip,
            skeleton=other,
            rotations=clip.rotations * [*-flip.diagonal(), 1],
            translations=clip.translations @ flip,
        )
        for clip in clips
    ]
    fit = plan_fit(reflected[0], clips[0], up_axes=(up_axis, up_axis), share_floor=True)
    return [fit.transfer(clip) for clip in reflected]


def _twins(figure: Figure, flip: Floats) -> tuple[float, list[int]]:
    """How far the joints are from their twins' reflections, and each one's twin. One on the middle line is its own."""
    skeleton, points = figure.skeleton, figure.points - figure.points[figure.pelvis]
    twins, own = list(range(len(skeleton))), skeleton.subtree(figure.pelvis)
    middles = np.array([points[skeleton.subtree(joint)].mean(0) for joint in twins])
    sizes = [len(skeleton.subtree(joint)) for joint in twins]
    for parent in (joint for joint in own if joint < len(skeleton)):
        free = [joint for joint in skeleton.children(twins[parent]) if joint < len(skeleton)]
        for joint in (joint for joint in skeleton.children(parent) if joint < len(skeleton)):
            if not (alike := [other for other in free if sizes[other] == sizes[joint]]):
                return np.inf, twins
            twins[joint] = min(alike, key=lambda other: length(middles[other] - middles[joint] @ flip))
            free.remove(twins[joint])
    joints = [joint for joint in own if joint < len(skeleton)]
    misses = length(points[joints] @ flip - points[[twins[joint] for joint in joints]]).mean() / figure.size
    # A flat T-pose is also its own reflection from front to back, which swaps nothing.
    return float(misses + (twins == sorted(twins)) * 0.9 * _MOST_UNEVEN), twins
