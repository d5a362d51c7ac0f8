"""The medoid and the heading of every frame, found together (section 4). Costs are mean squares, in body sizes."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Floats, Ints
from ...maths.viterbi import viterbi_pairs
from ...motion import rotations
from ...reporting import Progress
from .medoids import HEADINGS, OFFSETS, Medoids, project
from .observations import Observations
from .sides import swapped

ANGLES = np.arange(HEADINGS) * 2 * np.pi / HEADINGS
ARMS, LEGS = np.arange(1, 7), np.arange(7, 13)
_SWAP = 0.02  # detectors mostly tell left from right, so the other way round must fit this much better
_LINK, _TORSO = 0.15, 0.004
_PITCHES = np.radians([0, 10, 20, 30, -10])
_LEVEL = 0.5  # a tilt must fit this much better, a radian: posture alone can pass for a small one
_FRAMES_AT_ONCE = 100


def view_costs(medoids: Medoids, seen: Observations, pitch: float, frames: Ints) -> Iterator[Floats]:
    """(headings, medoids) for each frame: the view potential, in which unseen points are not scored."""
    shown = project(medoids.around, ANGLES[:, None, None], pitch)[..., ::2].astype(np.float32)
    shown, points = shown.reshape(-1, *shown.shape[2:]), seen.points.astype(np.float32)

    def part(rows: Ints, ours: Ints, theirs: Ints) -> Floats:
        weights, own = seen.weights[rows][..., ours, None].astype(np.float32), points[rows][:, :, ours]
        flat = shown[:, :, theirs].reshape(len(shown), -1)
        both = np.hstack(
            [(weights * np.ones(2, np.float32)).reshape(len(rows), -1), (-2 * weights * own).reshape(len(rows), -1)]
        )
        return (both @ np.hstack([flat**2, flat]).T + (weights * own**2).sum((1, 2, 3))[:, None]) / (13 * len(OFFSETS))

    for first in range(0, len(frames), _FRAMES_AT_ONCE):
        rows = np.clip(frames[first : first + _FRAMES_AT_ONCE, None] + OFFSETS, 0, len(seen) - 1)
        costs = part(rows, np.array([0]), np.array([0]))
        for limbs in (ARMS, LEGS):
            costs += np.minimum(part(rows, limbs, limbs), part(rows, limbs, swapped(limbs)) + _SWAP)
        yield from costs.reshape(len(rows), HEADINGS, -1)


def find_camera(medoids: Medoids, seen: Observations, degrees: float | None) -> tuple[Observations, float]:
    """The tilt that is given, or else that fits best, and the scale that goes with it."""
    frames, pitches = (
        np.arange(0, len(seen), max(1, len(seen) // 60)),
        _PITCHES if degrees is None else np.radians([degrees]),
    )
    fits = [np.mean([each.min() for each in view_costs(medoids, seen, pitch, frames)]) for pitch in pitches]
    pitch = float(pitches[np.argmin(fits * (1 + _LEVEL * np.abs(pitches)))])
    chosen, headings = match_each(medoids, seen, pitch)
    return seen.fitted_to(project(medoids.around[chosen, 2], headings, pitch)[..., ::2]), pitch


def match_each(medoids: Medoids, seen: Observations, pitch: float) -> tuple[Ints, Floats]:
    """Every frame by itself."""
    best = np.array([each.argmin() for each in view_costs(medoids, seen, pitch, np.arange(len(seen)))])
    return best % len(medoids.frames), np.unwrap(ANGLES[best // len(medoids.frames)])


def match_together(medoids: Medoids, seen: Observations, pitch: float, progress: Progress) -> tuple[Ints, Floats]:
    """The exact minimum of the view, link and torso potentials."""
    turning = rotations.wrap(ANGLES[:, None] - ANGLES - medoids.spins[:, None, None]) ** 2

    def costs() -> Iterator[Floats]:
        for frame, each in enumerate(view_costs(medoids, seen, pitch, np.arange(len(seen)))):
            progress(frame / len(seen), "Matching poses")
            yield each

    headings, chosen = viterbi_pairs(
        costs(), (_TORSO * turning).astype(np.float32), (_LINK * medoids.links).astype(np.float32)
    )
    return chosen, np.unwrap(ANGLES[headings])
