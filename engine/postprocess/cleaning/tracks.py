"""Any kind of take as tracks: a joint's rotation or translation, a marker, or a channel."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...capture.markers import marker_names, marker_points
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.kinematics import world_points


def tracks_of(clip: Clip) -> list[Floats]:
    """Each is (frames, tracks, components)."""
    channels = marker_points(clip) if marker_names(clip) else clip.channels[..., None]
    return [rotations.continuous(clip.rotations), clip.translations, channels] if clip.skeleton else [channels]


def with_tracks(clip: Clip, tracks: list[Floats]) -> Clip:
    channels = tracks[-1].reshape(clip.channels.shape)
    if not marker_names(clip) and channels.size:  # a weight must not be filtered past its limits
        channels = np.clip(channels, clip.channels.min(0), clip.channels.max(0))
    clip = replace(clip, channels=channels)
    return replace(clip, rotations=rotations.normalise(tracks[0]), translations=tracks[1]) if clip.skeleton else clip


def points_of(clip: Clip) -> Floats:
    return world_points(clip) if clip.skeleton else tracks_of(clip)[0]


def size_of(clip: Clip) -> float:
    """About a body's size, or the range of a face's channels."""
    points = points_of(clip[:: 1 + len(clip) // 20])
    if points.shape[2] == 1:
        return float(np.ptp(points, axis=0).mean()) * 10 or 1.0
    return 0.7 * float(np.median(rotations.length(np.ptp(points, axis=1)))) or 1.0
