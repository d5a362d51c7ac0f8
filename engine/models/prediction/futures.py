"""What followed each moment of the takes, as *courses*.

A course is a table of poses whose travel columns hold the place and heading reached since one chosen frame,
not the steps. Courses can be averaged: the mean of two turning walks is where they get to on average.
"""

import numpy as np

from ...arrays import Floats, Ints
from ...finish.joins import Piece, join
from ...motion.poses import PoseLayout
from ...motion.travel import Travel
from ...sequence import curves
from ...sequence.neighbours import nearest
from ..library import Library

_LEAST_FUTURE_SECONDS = 1.0


class Futures:
    """Where a take ends, its future goes on from the moment most like its last."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self.lasts = np.array([take.stop - 1 for take in library.takes])[library.take_indices]
        self._firsts = np.array([take.start for take in library.takes])[library.take_indices]
        left = self.lasts - np.arange(len(library))
        open_ended = np.flatnonzero(left >= min(library.frames_in(_LEAST_FUTURE_SECONDS), left.max() // 2 + 1))
        ends = np.unique(self.lasts)
        resumes = open_ended[nearest(library.features[ends], library.features[open_ended])[0]]
        self._resumes = dict(zip(ends.tolist(), resumes.tolist(), strict=True))

    def runs(self, frame: int, count: int) -> list[tuple[int, int]]:
        """The first and last frames of each unbroken run that makes up the next `count` frames."""
        found = []
        while count > 0:
            last = min(int(self.lasts[frame]), frame + count)
            found += [(frame, last)] if last > frame else []
            count -= last - frame
            frame = self._resumes.get(last, last)
        return found

    def pieces(self, runs: list[tuple[int, int]]) -> list[Piece]:
        library, made = self._library, []
        for first, last in runs:
            take = library.take_at(first)
            poses = curves.sample(library.poses[take.frames], np.arange(first - 1.0, last + 2) - take.start)
            made.append(Piece(poses, library.features[first], library.features[last], 0))
        return made

    def around(self, frames: Ints, back: int, ahead: int) -> Floats:
        """(frames, back + 1 + ahead, width) poses from before each frame to after it."""
        library = self._library
        rows = frames[:, None] + np.arange(-back, ahead + 1)
        poses = library.poses.take(
            np.minimum(np.maximum(rows, self._firsts[frames, None]), self.lasts[frames, None]), 0
        )
        for index in np.flatnonzero(frames + ahead > self.lasts[frames]):
            poses[index, back:] = join(self.pieces(self.runs(int(frames[index]), ahead)), library.blending)
        return poses


def to_courses(layout: PoseLayout, poses: Floats, now: int) -> Floats:
    """Turn (..., frames, width) poses into courses from the row `now`, in place."""
    if layout.body:
        spins = poses[..., 2]
        headings = np.cumsum(spins, axis=-1)
        headings -= headings[..., now, None]
        places = np.cumsum((poses[..., 0] + 1j * poses[..., 1]) * np.exp(1j * (headings - spins / 2)), axis=-1)
        places -= places[..., now, None]
        poses[..., 0], poses[..., 1], poses[..., 2] = places.real, places.imag, headings
    return poses


def from_course(layout: PoseLayout, course: Floats) -> Floats:
    """Turn one course back into poses, in place."""
    if layout.body:
        travel = Travel.along(course[:, 0] + 1j * course[:, 1], course[:, 2])
        course[:, 0], course[:, 1], course[:, 2] = travel.steps.real, travel.steps.imag, travel.spins
    return course
