"""A gesture, or any take, as a few key poses and the spline through them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Floats
from ...body.body import Body
from ...body.poses import in_ground_frame
from ...errors import LoomError
from ...maths.knots import choose_knots, relocate, spline
from ...maths.pca import fit_pca
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.kinematics import world_points, world_transforms
from ...motion.spaces import move_roots
from .trajectories import at_times, density, even_times, find_gestures

PERSON_CENTIMETRES = 130.0  # a body size
_FRAMES_COMPARED = 50


@dataclass(frozen=True, eq=False)
class KeyPoses:
    gesture: Clip  # the take, or the mean of the repeats
    frames: tuple[int, ...]  # of the gesture, its first and last included
    density: Floats  # at each of the gesture's frames
    repeats: int
    size: float

    @cached_property
    def clip(self) -> Clip:
        """The cubic spline through the key poses, at every frame of the gesture."""
        frames, table = list(self.frames), _table(self.gesture)
        return _clip(self.gesture, spline(np.array(frames), table[frames])(np.arange(len(table))))

    def summary(self) -> str:
        source = f" of the mean of {self.repeats} repeats" if self.repeats > 1 else ""
        unit = "cm" if self.gesture.skeleton else "% of a channel's range"
        worst = f"at most {self.errors.max():.1f} {unit} out"
        return f"{len(self.frames)} poses for {len(self.gesture)} frames{source}, {worst}"

    @cached_property
    def errors(self) -> Floats:
        """(frames, points): how far the spline is from the gesture, in centimetres on a person."""
        if self.gesture.skeleton is None:
            spans = np.maximum(np.ptp(self.gesture.channels, axis=0), 1e-9)
            return 100 * np.abs(self.clip.channels - self.gesture.channels) / spans
        misses = rotations.length(world_points(self.clip) - world_points(self.gesture))
        return misses * PERSON_CENTIMETRES / self.size


def only_joints(clip: Clip, joints: Collection[int]) -> Clip:
    """The others hold the first frame's pose."""
    still, held = np.setdiff1d(np.arange(clip.rotations.shape[1]), list(joints)), clip[np.arange(len(clip))]
    held.rotations[:, still], held.translations[:, still] = clip.rotations[0, still], clip.translations[0, still]
    return held


def split(clip: Clip, body: Body | None, threshold: float | None = None) -> list[tuple[int, int]]:
    """`threshold` is the landmarks' root mean square speed, in sizes a second."""
    if body is None:
        return find_gestures(clip.channels, clip.fps, threshold)
    points = in_ground_frame(body, clip)[2][:, body.landmarks].reshape(len(clip), -1)
    return find_gestures(points / body.size / np.sqrt(len(body.landmarks)), clip.fps, threshold)


class Gesture:
    """The mean of some repeats, which share a skeleton and a rate, with their mean timing."""

    def __init__(self, repeats: list[Clip], body: Body | None) -> None:
        if short := [clip for clip in repeats if len(clip) < 2]:
            raise LoomError(f"{short[0].name}: one frame is no gesture. Give a take with motion.")
        first, self._size, self._repeats = repeats[0], body.size if body else 1.0, len(repeats)
        tables = [_table(_where_first_is(clip, first, body), first) for clip in repeats]
        self._weights = _weights(first, body, np.concatenate(tables))
        self.mean, self.density = first, np.ones(len(first))
        if len(repeats) > 1:
            count = 2 * max(map(len, repeats))
            times = np.array([even_times(table * self._weights, count) for table in tables])
            aligned = np.array([at_times(table, own) for table, own in zip(tables, times, strict=True)])
            clock = times.mean(0)
            frames = np.linspace(0, clock[-1], max(round(clock[-1]), 1) + 1)
            self.mean = _clip(first, spline(clock, aligned.mean(0))(frames))
            self.density = np.interp(frames, clock, density(aligned * self._weights))

    def with_keys(self, frames: Collection[int]) -> KeyPoses:
        return KeyPoses(self.mean, tuple(frames), self.density, self._repeats, self._size)

    def evenly(self, count: int) -> KeyPoses:
        return self.with_keys(np.linspace(0, len(self.mean) - 1, count).round().astype(int).tolist())

    def polished(self, keys: KeyPoses, use_density: bool = True) -> KeyPoses:
        """Equation 11 takes each channel alone. A few keys are worth placing by where the joints really go."""
        if self.mean.skeleton is None:
            return keys
        times, table = np.arange(0, len(self.mean), max(1, len(self.mean) // _FRAMES_COMPARED)), _table(self.mean)
        wanted, weights = world_points(self.mean[times]), self.density[times] if use_density else np.ones(len(times))

        def error(frames: list[int]) -> float:
            made = world_points(_clip(self.mean, spline(np.array(frames), table[frames])(times)))
            return float(weights @ ((made - wanted) ** 2).sum((1, 2)))

        return self.with_keys(relocate(list(keys.frames), error))

    def choices(self, use_density: bool = True, optimise: bool = True) -> Iterator[KeyPoses]:
        """With two keys, then three, and so on."""
        curve = _table(self.mean) * self._weights
        weights = self.density if use_density else np.ones(len(curve))
        axes = fit_pca(curve, 0.99999)
        if not len(axes.axes):
            raise LoomError(f"{self.mean.name}: the pose never changes, so one key holds it. Give a take with motion.")
        return map(self.with_keys, choose_knots(axes.project(curve), weights, optimise))


def _table(clip: Clip, like: Clip | None = None) -> Floats:
    """All of a clip's values as columns. Quaternions are on the same side as `like`'s."""
    turns = rotations.continuous(clip.rotations)
    if like is not None:
        turns = (
            turns
            * np.where(rotations.dot(turns.mean(0), rotations.continuous(like.rotations).mean(0)) < 0, -1, 1)[:, None]
        )
    return np.hstack([turns.reshape(len(clip), -1), clip.translations.reshape(len(clip), -1), clip.channels])


def _clip(like: Clip, table: Floats) -> Clip:
    joints = like.rotations.shape[1]
    turns, translations, channels = np.split(table, [4 * joints, 7 * joints], axis=1)
    turns = rotations.normalise(turns.reshape(len(table), joints, 4))
    return replace(like, rotations=turns, translations=translations.reshape(len(table), joints, 3), channels=channels)


def _weights(clip: Clip, body: Body | None, table: Floats) -> Floats:
    """The roots of equation 11's weights: how far a change in each column moves the body's points, in sizes."""
    spans = np.ptp(table[:, table.shape[1] - len(clip.channel_names) :], axis=0)
    channels = (0.1 if body else 1) / np.maximum(spans, 1e-9) * (spans > 1e-9)
    if body is None:
        return channels
    points, turns, slides = world_transforms(clip[:: max(1, len(clip) // 50)])[1], [], []
    for joint in range(len(body.skeleton)):
        below = body.skeleton.subtree(joint)
        moved = sorted({*below} & {*body.landmarks}) or below[-1:]
        levers = rotations.length(points[:, moved] - points[:, [joint]])
        turns.append(2 * np.sqrt((levers**2).sum(1).mean()))  # a quaternion changes by half the angle
        slides.append(np.sqrt(len(moved)))
    return np.concatenate([np.repeat(turns, 4) / body.size, np.repeat(slides, 3) / body.size, channels])


def _where_first_is(clip: Clip, first: Clip, body: Body | None) -> Clip:
    if body is None or clip is first:
        return clip
    own, wanted = body.placement(clip), body.placement(first)
    turn = body.ground.turn(np.array(wanted.heading - own.heading))
    return move_roots(clip, turn, np.array(wanted.position) - turn @ own.position)
