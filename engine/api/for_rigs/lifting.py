"""Lifting 2D tracks onto a rig, with the camera that puts it over the footage."""

from dataclasses import asdict, dataclass

import numpy as np

from ...arrays import Floats
from ...formats.keypoints import read_tracks
from ...maths import curves
from ...models.settings import LiftSettings
from ...motion.ground import Ground
from ...motion.kinematics import world_points
from ...reporting import Progress
from ...retarget.target import Target
from .. import Stored, lift, recent
from .results import Keyable


@dataclass(frozen=True, eq=False)
class Cast:
    descriptions: tuple[str, ...]
    fps: float
    size: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Shot:
    """The camera is orthographic, and all is in the rig's own space. Arrays are (frames, ...)."""

    take: Keyable
    first: int
    axes: Floats  # (3, 3): the columns are rightwards, upwards and towards the viewer
    middles: Floats  # of the torso
    pixels: Floats  # where the picture shows those
    scales: Floats  # pixels to a unit


def list_people(path: str, fps: float | None, progress: Progress) -> Cast:
    tracks = read_tracks(path, fps)
    return Cast(tracks.descriptions, tracks.fps, tracks.size)


def lift_for_rig(model: bytes, path: str, fps: float, rig: Target, settings: LiftSettings, progress: Progress) -> Shot:
    lifted = lift(recent.loaded(Stored, model), read_tracks(path, fps), progress=progress, **asdict(settings))
    fit, ground = rig.plan(lifted.clip, lifted.up_axis, "the model"), Ground(lifted.up_axis)
    clip = fit.apply(lifted.clip, rig.standing)
    right, up = ground.sideways, ground.up
    up = np.cos(lifted.pitch) * up + np.sin(lifted.pitch) * np.cross(up, right)
    # A rig of other proportions is off by a little, which the joints that both have give away.
    ours, theirs = world_points(clip)[:, list(fit.matched)], world_points(lifted.clip)[:, list(fit.matched.values())]
    middles = fit.scale * lifted.middles @ fit.axes.T + (ours - fit.scale * theirs @ fit.axes.T).mean((0, 1))
    steady = (curves.smooth(each, 0.15 * clip.fps) for each in (middles, lifted.pixels, lifted.scales / fit.scale))
    axes = fit.axes @ np.column_stack([right, up, np.cross(right, up)])
    return Shot(Keyable(clip, fit.keyed), lifted.first, axes, *steady)
