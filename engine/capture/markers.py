"""Marker takes. Each marker is three channels of a clip: NAME.x, NAME.y and NAME.z.

Models see them as a *marker body*: a root that follows the whole cloud, with a sliding joint for each marker. So
place and heading are taken out of markers by the code that takes them out of skeletons.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..errors import LoomError
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.hierarchy import given_skeleton, reparent
from ..motion.kinematics import world_points
from ..motion.skeleton import MARKER_ROOT, Skeleton, is_marker_body

METRES = {"mm": 0.001, "cm": 0.01, "dm": 0.1, "m": 1.0, "in": 0.0254}


def marker_clip(names: tuple[str, ...], points: Floats, fps: float, name: str = "take", unit: str = "") -> Clip:
    """A take of markers, from their (frames, markers, 3) positions."""
    channels = tuple(f"{marker}.{axis}" for marker in names for axis in "xyz")
    return Clip(fps, channel_names=channels, channels=points.reshape(len(points), len(channels)), name=name, unit=unit)


def marker_names(clip: Clip) -> tuple[str, ...]:
    """The names of a clip's markers. There are none unless the clip is all markers."""
    names = tuple(channel[:-2] for channel in clip.channel_names[::3])
    alike = clip.channel_names == tuple(f"{marker}.{axis}" for marker in names for axis in "xyz")
    return names if alike and clip.skeleton is None else ()


def marker_points(clip: Clip) -> Floats:
    """The positions of a clip's markers, as (frames, markers, 3)."""
    return clip.channels.reshape(len(clip), len(clip.channel_names) // 3, 3)


def rigid_turns(shape: Floats, points: Floats) -> Floats:
    """Kabsch's method: the rotations that best lay a centred (markers, 3) shape on each frame's points."""
    covariances = np.einsum("fmi,mj->fij", points - points.mean(1, keepdims=True), shape)
    # Under three markers leave some of the turn open. This chooses the least.
    left, _, right = np.linalg.svd(covariances + np.eye(3) * (1e-9 * (shape**2).sum() + 1e-30))
    left[:, :, 2] *= np.linalg.det(left @ right)[:, None]
    return left @ right


def as_body(clip: Clip, onto: Skeleton | None = None) -> Clip:
    """Markers as a marker body, a new one or `onto`. Any other clip is returned as it is."""
    if not (names := marker_names(clip)):
        return clip
    points = marker_points(clip)
    if onto is None:
        shape = _usual_shape(points)
        onto = Skeleton((MARKER_ROOT, *names), (-1, *[0] * len(names)), np.vstack([np.zeros(3), shape]))
    elif missing := [name for name in onto.names[1:] if name not in names]:
        raise LoomError(f"it has no marker {missing[0]!r}. Use takes with the same markers.")
    points = points[:, [names.index(name) for name in onto.names[1:]]]
    middles, turns = points.mean(1, keepdims=True), rigid_turns(onto.offsets[1:] - onto.offsets[1:].mean(0), points)
    local = np.tile(rotations.IDENTITY, (len(clip), len(onto), 1))
    local[:, 0] = rotations.continuous(rotations.from_matrix(turns))
    translations = np.concatenate([middles, (points - middles) @ turns], axis=1)
    return Clip(clip.fps, onto, local, translations, name=clip.name, unit=clip.unit, up_axis=clip.up_axis)


def as_markers(clip: Clip) -> Clip:
    """A marker body as markers. Any other clip is returned as it is."""
    if clip.skeleton is None or not is_marker_body(clip.skeleton):
        return clip
    return joints_as_markers(clip, first=1)


def as_given(clip: Clip) -> Clip:
    """A model's clip in the form of its takes: as markers, or in the takes' own hierarchy."""
    if clip.skeleton and clip.skeleton.given:
        return reparent(clip, given_skeleton(clip.skeleton))
    return as_markers(clip)


def joints_as_markers(clip: Clip, first: int = 0) -> Clip:
    assert clip.skeleton is not None
    points = world_points(clip)[:, first : len(clip.skeleton)]
    return replace(
        marker_clip(clip.skeleton.names[first:], points, clip.fps, clip.name, clip.unit), up_axis=clip.up_axis
    )


def keep_markers(clip: Clip, kept: list[str]) -> Clip:
    columns = [marker_names(clip).index(name) for name in kept]
    made = marker_clip(tuple(kept), marker_points(clip)[:, columns], clip.fps, clip.name, clip.unit)
    return replace(made, up_axis=clip.up_axis)


def scale_markers(clip: Clip, axes: Floats, scale: float) -> Clip:
    channels = (marker_points(clip) @ (scale * axes.T)).reshape(clip.channels.shape)
    return replace(clip, channels=channels, up_axis=clip.up_axis if np.allclose(axes, np.eye(3)) else "")


def _usual_shape(points: Floats) -> Floats:
    """The frame whose markers lie most as they usually do, by their distances from the middle."""
    shapes = (points - points.mean(1, keepdims=True))[:: max(1, len(points) // 500)]
    radii = rotations.length(shapes)
    return shapes[np.abs(radii - np.median(radii, axis=0)).sum(1).argmin()]
