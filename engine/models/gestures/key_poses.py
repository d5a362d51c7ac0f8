"""A gesture, or any take, as a few key poses and the spline through them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats
from ...body.body import Body
from ...body.poses import in_ground_frame
from ...errors import LoomError
from ...maths.hermite import Pieces
from ...maths.knots import choose_knots, relocate, spline
from ...maths.pca import fit_pca
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.kinematics import world_points
from ...motion.spaces import move_roots
from .tables import as_clip, as_table, column_weights
from .thinning import PERSON_CENTIMETRES, Thinner, body_weights
from .trajectories import at_times, density, even_times, find_gestures

_FRAMES_COMPARED = 50


@dataclass(frozen=True, eq=False)
class KeyPoses:
    """The few frames that stand for a take, and the curves through them. `key_poses` finds them."""

    gesture: Clip  # the take, or the mean of the repeats
    frames: tuple[int, ...]  # of the gesture, its first and last included
    density: Floats  # at each of the gesture's frames
    repeats: int
    size: float
    # (keys, columns) a frame, of the rotations, the translations and the channels. With none, it is the paper's spline.
    slopes: Floats | None = None
    on_body: Floats | None = None  # flags for the points that are no fingers, toes or tips

    @cached_property
    def clip(self) -> Clip:
        """The curves through the key poses, at every frame of the gesture."""
        frames, table = list(self.frames), as_table(self.gesture)
        if self.slopes is not None:
            return as_clip(self.gesture, Pieces(np.array(frames)).through(table[frames], self.slopes))
        return as_clip(self.gesture, spline(np.array(frames), table[frames])(np.arange(len(table))))

    @property
    def error(self) -> float:
        """The farthest that any joint of the body ever is from the gesture, in centimetres on a person."""
        return float((self.errors if self.on_body is None else self.errors[:, self.on_body]).max())

    def summary(self) -> str:
        """How many there are, and how far off they leave the body, in one line."""
        source = f" of the mean of {self.repeats} repeats" if self.repeats > 1 else ""
        unit = "cm" if self.gesture.skeleton else "% of a channel's range"
        worst = f"at most {self.error:.1f} {unit} out"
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

    def __init__(self, repeats: list[Clip], body: Body | None, as_published: bool = False) -> None:
        """`as_published`, repeats are aligned by distance alone, and their density has the paper's power."""
        if short := [clip for clip in repeats if len(clip) < 2]:
            raise LoomError(f"{short[0].name}: one frame is no gesture. Give a take with motion.")
        first, self._size, self._repeats = repeats[0], body.size if body else 1.0, len(repeats)
        self._body = body
        tables = [as_table(_where_first_is(clip, first, body), first) for clip in repeats]
        self._weights = column_weights(first, body, np.concatenate(tables))
        self.mean, self.density, self.spread = first, np.ones(len(first)), np.zeros(len(first))
        if len(repeats) > 1:
            count = 2 * max(map(len, repeats))
            times = np.array([even_times(table * self._weights, count, not as_published) for table in tables])
            aligned = np.array([at_times(table, own) for table, own in zip(tables, times, strict=True)])
            clock = times.mean(0)
            clock = np.linspace(0, clock[-1], count) if as_published else clock
            frames = np.linspace(0, clock[-1], max(round(clock[-1]), 1) + 1)
            self.mean = as_clip(first, spline(clock, aligned.mean(0))(frames))
            self.density = np.interp(frames, clock, density(aligned * self._weights, as_published))
            self.spread = np.interp(frames, clock, np.sqrt((aligned * self._weights).var(0).sum(1)))

    @property
    def is_one_take(self) -> bool:
        return self._repeats == 1

    @cached_property
    def thinner(self) -> Thinner:
        if not np.ptp(as_table(self.mean), axis=0).max() > 1e-9:
            raise LoomError(f"{self.mean.name}: the pose never changes, so one key holds it. Give a take with motion.")
        return Thinner(self.mean, self._body)

    def with_keys(self, frames: Collection[int], slopes: Floats | None = None) -> KeyPoses:
        on_body = body_weights(self._body) == 1 if self._body else None
        return KeyPoses(self.mean, tuple(map(int, frames)), self.density, self._repeats, self._size, slopes, on_body)

    def with_handles(self, keys: KeyPoses) -> KeyPoses:
        return self.with_keys(keys.frames, self.thinner.slopes(np.array(keys.frames)))

    def evenly(self, count: int) -> KeyPoses:
        return self.with_keys(np.linspace(0, len(self.mean) - 1, count).round().astype(int).tolist())

    def polished(self, keys: KeyPoses, use_density: bool = True) -> KeyPoses:
        """Equation 11 takes each channel alone. A few keys are worth placing by where the joints really go."""
        if self.mean.skeleton is None:
            return keys
        times, table = np.arange(0, len(self.mean), max(1, len(self.mean) // _FRAMES_COMPARED)), as_table(self.mean)
        wanted, weights = world_points(self.mean[times]), self.density[times] if use_density else np.ones(len(times))

        def error(frames: list[int]) -> float:
            made = world_points(as_clip(self.mean, spline(np.array(frames), table[frames])(times)))
            return float(weights @ ((made - wanted) ** 2).sum((1, 2)))

        return self.with_keys(relocate(list(keys.frames), error))

    def choices(self, use_density: bool = True, optimise: bool = True) -> Iterator[KeyPoses]:
        """With two keys, then three, and so on."""
        curve = as_table(self.mean) * self._weights
        weights = self.density if use_density else np.ones(len(curve))
        axes = fit_pca(curve, 0.99999)
        if not len(axes.axes):
            raise LoomError(f"{self.mean.name}: the pose never changes, so one key holds it. Give a take with motion.")
        return map(self.with_keys, choose_knots(axes.project(curve), weights, optimise))


def _where_first_is(clip: Clip, first: Clip, body: Body | None) -> Clip:
    if body is None or clip is first:
        return clip
    own, wanted = body.placement(clip), body.placement(first)
    turn = body.ground.turn(np.array(wanted.heading - own.heading))
    return move_roots(clip, turn, np.array(wanted.position) - turn @ own.position)
