"""Frame labels (Ramanan and Forsyth 2003): an SVM for each label (section 2), smoothed by an HMM (section 5)."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...maths.neighbours import nearest
from ...maths.pca import Pca, fit_pca
from ...maths.svm import Svms, train_svms
from ...maths.viterbi import viterbi
from ...motion.labels import NO_LABEL, Label, label_table, vocabulary
from ...reporting import Progress
from ..database import MotionDatabase
from .feature_extraction import LabelFeatures

_WINDOW_SECONDS = 1.0
_STRIDE = 2  # of the database's frames: a label's ends are no sharper than this anyway
_MOST_EXAMPLES = 2400
_COST = 10.0
_SPREAD_WEIGHT, _SPEED_WEIGHT, _DRIFT_WEIGHT = (
    2.5,
    0.5,
    0.15,
)  # how one moves differs less between people than one's poses
_GAMMA = 0.75  # this and the reach are in units of the takes' whole spread
_SURE = 3.0  # the log odds that a decision value of 1 stands for
_EVIDENCE_A_SECOND = 3.0  # windows overlap, so they are far from independent
_DOUBT = 0.6  # how far under 0 the best decision value may lie before the motion is unfamiliar
_REACH = 0.75


@dataclass(frozen=True, eq=False)
class FrameLabeller:
    database: MotionDatabase
    words: tuple[str, ...]
    axes: Pca
    svms: Svms
    reach: float  # motion that is farther than this from every example is unfamiliar
    codewords: Flags  # (combinations, words). The first has no label
    transitions: Floats  # (from, to) probabilities, from one stride to the next

    def __post_init__(self) -> None:
        count, words = len(self.codewords), len(self.words)
        shapes = self.codewords.shape, self.transitions.shape, self.svms.biases.shape, self.svms.vectors.shape[1]
        if shapes != ((count, words), (count, count), (words,), len(self.axes.axes)) or (self.transitions <= 0).any():
            raise ValueError("the labeller's tables disagree")

    def findings(self) -> dict[str, int | float]:
        return {"combinations": len(self.codewords) - 1, "support vectors": len(self.svms.vectors)}

    def label(self, seen: LabelFeatures, closest: bool) -> tuple[Flags, Floats]:
        """(frames, words) labels, and each frame's certainty."""
        values, distances = self.svms.decide(self.axes.project(windows(seen, self.database.fps)))
        signs = np.where(self.codewords, 1.0, -1.0)
        costs = np.logaddexp(0, -_SURE * values) @ (signs > 0).T + np.logaddexp(0, _SURE * values) @ (signs < 0).T
        strangeness = np.maximum(distances / self.reach - 1, 0)
        costs[:, 0] += _SURE * (_DOUBT - 3 * strangeness)
        odds = np.exp(costs.min(1, keepdims=True) - costs)
        costs[:, 0] += 1e6 * closest
        weight = _EVIDENCE_A_SECOND * _STRIDE / self.database.fps
        path = viterbi(weight * costs, -np.log(self.transitions.T), np.zeros(len(signs)))
        certainty = odds[np.arange(len(path)), path] / odds.sum(1)
        frames = np.minimum((np.arange(len(seen)) + _STRIDE // 2) // _STRIDE, len(path) - 1)
        return self.codewords[path[frames]], certainty[frames]


def windows(seen: LabelFeatures, fps: float) -> Floats:
    """Where each landmark is, how far it ranges and how fast it goes, over the second around every stride's frame.

    The paper takes the trajectories themselves. These summaries do not depend on the phase of a repeated movement,
    and carry over far better to another performer.
    """
    from scipy.ndimage import uniform_filter1d

    def mean(values: Floats) -> Floats:
        return uniform_filter1d(values, int(_WINDOW_SECONDS * fps) | 1, axis=0, mode="reflect")[::_STRIDE]

    places = seen.configurations - seen.configurations.mean(0)
    spreads = np.sqrt(np.maximum(mean(places**2) - mean(places) ** 2, 0))
    speeds, drifts = mean(np.abs(seen.velocities)), mean(seen.velocities)
    parts = mean(seen.configurations), _SPREAD_WEIGHT * spreads, _SPEED_WEIGHT * speeds, _DRIFT_WEIGHT * drifts
    return np.hstack(parts)


def learn_frames(
    database: MotionDatabase, takes: list[LabelFeatures], labels: list[list[Label]], progress: Progress
) -> FrameLabeller:
    """A frame with some label is taken to have all of its labels. Of one with none, nothing is known."""
    words, step = vocabulary(labels), _STRIDE / database.fps
    points = [windows(seen, database.fps) for seen in takes]
    tables = [
        label_table(own, (*words, NO_LABEL), step * np.arange(len(each)))
        for own, each in zip(labels, points, strict=True)
    ]
    table, everything = np.concatenate(tables), np.concatenate(points)
    known, bits = table.any(1), table[:, :-1]
    codewords, states = np.unique(np.vstack([np.zeros(len(words), bool), bits]), axis=0, return_inverse=True)
    states = np.where(known, states.ravel()[1:], -1)

    progress(0.6, "Learning the labels")
    axes = fit_pca(everything[:: max(1, len(everything) // 5000)], 0.995)
    chosen = _examples(states, len(codewords))
    examples = axes.project(everything[chosen])
    scale = float(np.linalg.norm(axes.spreads))
    # What lies far from every example is none of the labels. With only one label, there is no other way to tell.
    others = axes.project(everything[~known][:: max(1, int((~known).sum()) // (_MOST_EXAMPLES // 4))])
    others = others[nearest(others, examples)[1] > _REACH * scale]
    answers = np.where(np.vstack([bits[chosen], np.zeros((len(others), len(words)), bool)]), 1.0, -1.0)
    svms = train_svms(np.vstack([examples, others]), answers, _GAMMA / scale**2, _COST)
    ends = np.cumsum([len(each) for each in tables])[:-1]
    transitions = _count_transitions(np.insert(states, ends, -1), len(codewords), step)
    return FrameLabeller(database, words, axes, svms, _REACH * scale, codewords, transitions)


def _examples(states: Ints, combinations: int) -> Ints:
    """Evenly spread frames of each combination. A rare one keeps all of its own."""
    members = sorted((np.flatnonzero(states == state) for state in range(combinations)), key=len)
    chosen, room = [], _MOST_EXAMPLES
    for index, own in enumerate(members):
        count = min(len(own), room // (len(members) - index))
        chosen.append(own[np.linspace(0, len(own) - 1, count).astype(int)])
        room -= count
    return np.concatenate(chosen)


def _count_transitions(states: Ints, combinations: int, step: float) -> Floats:
    """`states` are -1 where unknown. Every combination is given one more stay of two seconds, ending in any other."""
    counts = np.full((combinations, combinations), 1 / max(combinations - 1, 1))
    np.fill_diagonal(counts, 2 / step)
    both = (states[:-1] >= 0) & (states[1:] >= 0)
    np.add.at(counts, (states[:-1][both], states[1:][both]), 1)
    return counts / counts.sum(1, keepdims=True)
