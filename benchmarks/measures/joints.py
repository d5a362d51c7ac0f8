"""The form in which all motion is compared: (frames, 14, 3) centimetres on an 85 cm leg, at 30 fps, with Z up."""

from dataclasses import dataclass

import numpy as np

import motionloom
from motionloom.arrays import Floats, Ints
from motionloom.body.figure import study_figure
from motionloom.maths.neighbours import nearest
from motionloom.motion.ground import Ground, nearest_axis

FPS, LEG = 30, 85.0
PELVIS, HEAD = 0, 1
HIPS, KNEES, ANKLES, SHOULDERS, ELBOWS, WRISTS = ([left, left + 1] for left in range(2, 14, 2))
_LEVEL = Ground("Z")


@dataclass(frozen=True)
class Ruler:
    """Made from a real take, and used on results too, so that a result cannot choose its own scale or floor."""

    skeleton: motionloom.Skeleton
    chosen: list[int]
    ground: Ground
    scale: float

    @classmethod
    def of(cls, take: motionloom.Clip) -> "Ruler":
        figure = study_figure(take)
        body = figure.anatomy
        assert body is not None
        limbs = [limb[part] for pair in (body.legs, body.arms) for part in range(3) for limb in pair]
        scale = LEG / float(np.mean([figure.limb_length(leg) for leg in body.legs]))
        return cls(figure.skeleton, [body.pelvis, body.parts["head"], *limbs], Ground(nearest_axis(figure.up)), scale)

    def convert(self, points: Floats) -> Floats:
        """From the take's own axes and unit."""
        places = self.ground.flatten(points)
        return self.scale * np.stack([places.real, places.imag, points @ self.ground.up], axis=-1)

    def joints(self, clip: motionloom.Clip) -> Floats:
        return self._points(clip)[:, self.chosen]

    def palms(self, clip: motionloom.Clip) -> Floats:
        """(frames, 2, 3): the middle of each hand's joints."""
        points = self._points(clip)
        return np.stack([points[:, self.skeleton.own_points(self.chosen[wrist])].mean(1) for wrist in WRISTS], axis=1)

    def _points(self, clip: motionloom.Clip) -> Floats:
        assert clip.skeleton is not None and clip.skeleton.names == self.skeleton.names
        return self.convert(motionloom.world_points(motionloom.resample(clip, FPS)))


def _stance(joints: Floats) -> tuple[Floats, Floats]:
    """Each frame's spot under the pelvis, and the turn of its hips."""
    across = _LEVEL.flatten(joints[:, HIPS[0]] - joints[:, HIPS[1]])
    return joints[:, [PELVIS]] * [1, 1, 0], _LEVEL.turn(np.angle(across))


def seen_from(viewer: Floats, joints: Floats) -> Floats:
    """The joints, from where the viewer stands and faces in each frame. One frame of the viewer serves for all."""
    spots, turns = _stance(viewer)
    return (joints - spots) @ turns


def placed_at(viewer: Floats, joints: Floats) -> Floats:
    """The reverse of `seen_from`."""
    spots, turns = _stance(viewer)
    return joints @ turns.swapaxes(1, 2) + spots


def poses(joints: Floats) -> Floats:
    return seen_from(joints, joints)


def stretches(takes: list[Floats], frames: int, stride: int = 1) -> Floats:
    """Runs of poses within each take, as rows whose distance apart is the root mean square over joints and frames."""
    rows = []
    for take in takes:
        starts = np.arange(0, len(take) - frames + 1, stride)
        flat = poses(take).reshape(len(take), -1).astype(np.float32) / (frames * take.shape[1]) ** 0.5
        rows.append(flat[starts[:, None] + np.arange(frames)].reshape(len(starts), frames * flat.shape[1]))
    return np.concatenate(rows)


def nearest_stretches(asked: list[Floats], among: list[Floats], frames: int, stride: int = 1) -> tuple[Ints, Floats]:
    """For each stretch of `asked`: where the nearest begins, with `among` end to end, and how far off it is."""
    ends = np.cumsum([len(take) for take in among])
    starts = np.concatenate(
        [np.arange(end - len(take), end - frames + 1) for take, end in zip(among, ends, strict=True)]
    )
    rows, distances = nearest(stretches(asked, frames, stride), stretches(among, frames))
    return starts[rows], distances


def apart(first: Floats, second: Floats) -> Floats:
    """The joints' mean distance in each frame."""
    return np.linalg.norm(first - second, axis=-1).mean(-1)
