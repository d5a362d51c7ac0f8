"""People as points in a picture, and following each of them from frame to frame."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..errors import LoomError

POINTS = (
    "head",
    *(
        f"{side} {part}"
        for part in ("shoulder", "elbow", "wrist", "hip", "knee", "ankle")
        for side in ("left", "right")
    ),
)
TORSO = [1, 2, 7, 8]
BONES = ((1, 2), (7, 8), (1, 7), (2, 8), (1, 3), (3, 5), (2, 4), (4, 6), (7, 9), (9, 11), (8, 10), (10, 12))
LEAST_SCORE = 0.2
_LONGEST_GAP_SECONDS, _SHORTEST_SECONDS = 0.7, 0.3
_FARTHEST = 0.35  # of a person's size, from where they last were


@dataclass(frozen=True, eq=False)
class Person:
    first: int  # the frame
    points: Floats  # (frames, POINTS, 3): pixels rightwards and downwards, and a score that is 0 where it is unseen
    description: str = ""

    def __post_init__(self) -> None:
        if self.points.shape[1:] != (len(POINTS), 3) or self.first < 0 or not np.isfinite(self.points).all():
            raise ValueError("a person's points are misshapen")

    @property
    def in_view(self) -> np.ndarray:
        return (self.points[..., 2] > 0).sum(1) >= 4

    @property
    def prominence(self) -> float:
        return sum(extent(frame) * frame[:, 2].mean() for frame in self.points[self.in_view])


@dataclass(frozen=True, eq=False)
class Tracks:
    """The 2D keypoints of everyone in a video. `read_tracks` reads them, and `lift` makes one person 3D."""

    fps: float
    frames: int
    people: tuple[Person, ...]  # the most prominent first
    size: tuple[int, ...] = ()  # the picture's width and height, where they are known
    name: str = "tracks"

    @property
    def descriptions(self) -> tuple[str, ...]:
        """For choosing among the people: what each wears, where that is known, and when they are in view."""
        times = ((each.first + np.flatnonzero(each.in_view)) / self.fps for each in self.people)
        spans = (f"{len(own) / self.fps:.1f} s from {own[0]:.1f} s" if len(own) else "unseen" for own in times)
        return tuple(f"{each.description}, {span}".strip(", ") for span, each in zip(spans, self.people, strict=True))

    def person(self, number: int) -> Person:
        """Counted from 1."""
        if not 1 <= number <= len(self.people):
            raise LoomError(f"{self.name}: there is no person {number}. Choose from 1 to {len(self.people)}.")
        return self.people[number - 1]


def limb_joints(arms: Sequence[Sequence[int]], legs: Sequence[Sequence[int]]) -> list[int]:
    """A skeleton's joints for POINTS, after the head."""
    return [limb[part] for pair in (arms, legs) for part in range(3) for limb in pair]


def extent(points: Floats) -> float:
    seen = points[points[:, 2] > 0, :2]
    return float(np.linalg.norm(np.ptp(seen, axis=0))) if len(seen) else 0.0


def apart(one: Floats, other: Floats) -> float:
    """The median distance between two sightings' points, over their size."""
    both = (one[:, 2] > 0) & (other[:, 2] > 0)
    if both.sum() < 2:
        return 9.0
    return float(np.median(np.linalg.norm(one[both, :2] - other[both, :2], axis=1))) / max(
        extent(one), extent(other), 1e-9
    )


def as_person(sightings: dict[int, Floats]) -> Person:
    first, points = min(sightings), np.zeros((max(sightings) - min(sightings) + 1, len(POINTS), 3))
    points[np.array(list(sightings)) - first] = list(sightings.values())
    return Person(first, points)


def follow_people(frames: Iterable[tuple[int, list[Floats]]], fps: float) -> list[Person]:
    """Detectors list people in any order. Each sighting goes to whoever was last nearest to it."""
    from scipy.optimize import linear_sum_assignment

    everyone: list[dict[int, Floats]] = []
    present: list[dict[int, Floats]] = []
    for frame, found in frames:
        found = [each * (each[:, 2:] >= LEAST_SCORE) for each in found if (each[:, 2] >= LEAST_SCORE).sum() >= 4]
        present = [own for own in present if frame - next(reversed(own)) <= _LONGEST_GAP_SECONDS * fps]
        lasts = [next(reversed(own.items())) for own in present]
        # One who was seen a moment ago comes first, or a stray sighting could steal them.
        costs = np.array([[apart(last, each) + 0.1 * (frame - when > 1) for each in found] for when, last in lasts])
        costs = costs.reshape(len(present), len(found))
        pairs = zip(*linear_sum_assignment(np.minimum(costs, 1)), strict=True)
        owners = {int(new): present[old] for old, new in pairs if costs[old, new] < _FARTHEST + 0.1}
        for index, observations in enumerate(found):
            if index not in owners:
                everyone.append(owners.setdefault(index, {}))
                present.append(everyone[-1])
            owners[index][frame] = observations
    return [as_person(own) for own in everyone if len(own) >= _SHORTEST_SECONDS * fps]


def by_prominence(tracks: Tracks) -> Tracks:
    if not tracks.people:
        raise LoomError("nobody is seen in it for long enough. Give footage in which a whole person is in view.")
    return replace(tracks, people=tuple(sorted(tracks.people, key=lambda person: -person.prominence)))
