"""Recognising whole gestures by their primitives, which Reng et al. 2005 name as their goal."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...errors import LoomError
from ...maths import curves, dtw
from ...maths.knots import choose_knots, spline
from ...motion.labels import NO_LABEL, Label, vocabulary
from ...reporting import Progress
from ..database import MotionDatabase
from ..gestures.trajectories import at_times, density, even_times, find_gestures
from .feature_extraction import LabelFeatures

_SAMPLES, _PRIMITIVES = 40, 10
_SPEED_WEIGHT = 0.3
_FARTHEST = 2.5  # times the taught repeats' own distances


@dataclass(frozen=True, eq=False)
class GestureLabeller:
    database: MotionDatabase
    words: tuple[str, ...]
    knots: Ints  # (words, primitives): where along its gesture each primitive lies
    primitives: Floats  # (words, primitives, columns)
    scales: Floats  # (columns,) one over how much repeats differ
    reach: float

    def __post_init__(self) -> None:
        shaped = self.primitives.shape == (*self.knots.shape, len(self.scales)) and len(self.knots) == len(self.words)
        if not shaped or (np.diff(self.knots) <= 0).any():
            raise ValueError("the labeller's tables disagree")

    def findings(self) -> dict[str, int | float]:
        return {"primitives": self.knots.size}

    @cached_property
    def _curves(self) -> list[Floats]:
        samples = np.arange(_SAMPLES)
        return [spline(*each)(samples) * self.scales for each in zip(self.knots, self.primitives, strict=True)]

    def distances(self, curve: Floats) -> Floats:
        """To each word's spline through its primitives. The timing may differ."""
        return dtw.distances(curve * self.scales, self._curves)

    def label(self, seen: LabelFeatures, closest: bool) -> tuple[Flags, Floats]:
        """(frames, words) labels, and each frame's certainty."""
        table, certainty = np.zeros((len(seen), len(self.words)), bool), np.ones(len(seen))
        for start, stop in find_gestures(seen.configurations, self.database.fps):
            distances = self.distances(_curve(seen[start:stop], self.database.fps))
            best, rival = np.sort([*distances, self.reach])[:2]
            table[start:stop, distances.argmin()] = closest or distances.min() < self.reach
            certainty[start:stop] = 1 - best / rival
        return table, certainty


def _curve(seen: LabelFeatures, fps: float) -> Floats:
    """Speeds go with the poses, since the mean of waves that are out of step is a hand held still."""
    speeds = curves.smooth(np.abs(seen.velocities).astype(float), 0.15 * fps)
    return at_times(np.hstack([seen.configurations, _SPEED_WEIGHT * speeds]), even_times(seen.configurations, _SAMPLES))


def learn_gestures(
    database: MotionDatabase, takes: list[LabelFeatures], labels: list[list[Label]], progress: Progress
) -> GestureLabeller:
    """Each label's span is one repeat, less any rest at its ends."""
    words, fps = vocabulary(labels), database.fps
    repeats: list[list[Floats]] = [[] for _ in words]
    for seen, own in zip(takes, labels, strict=True):
        for label in (label for label in own if label.label != NO_LABEL):
            span = seen[round(label.start * fps) : round(label.end * fps) + 1]
            if len(span) < 4:
                raise label.refusal("it is too short to be a gesture. Make it longer, or remove it.")
            found = find_gestures(span.configurations, fps) or [(0, len(span))]
            repeats[words.index(label.label)].append(_curve(span[found[0][0] : found[-1][1]], fps))
    progress(0.6, "Finding the primitives")
    stacks = [np.array(own) for own in repeats]
    variances = np.concatenate([stack - stack.mean(0) for stack in stacks]).var((0, 1))
    overall = np.concatenate(stacks).var((0, 1)).mean()
    if overall < 1e-12:
        raise LoomError("the labelled spans hold no motion. Label the gestures themselves.")
    scales = 1 / np.sqrt(variances + variances.mean() + 0.01 * overall)
    chosen = [choose_knots(stack.mean(0) * scales, density(stack * scales)) for stack in stacks]
    knots = np.array([next(islice(each, _PRIMITIVES - 2, None)) for each in chosen])
    primitives = np.array([stack.mean(0)[own] for stack, own in zip(stacks, knots, strict=True)])
    model = GestureLabeller(database, words, knots, primitives, scales, 0.0)
    own = [model.distances(curve)[word] for word, stack in enumerate(stacks) for curve in stack]
    # A gesture that was shown once is no distance from itself, so its size must stand in.
    least = 0.5 * np.sqrt((np.concatenate(stacks).var((0, 1)) * scales**2).sum())
    return GestureLabeller(database, words, knots, primitives, scales, float(max(_FARTHEST * np.mean(own), least)))
