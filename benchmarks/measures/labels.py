"""How found labels compare with true ones. Each is an array with a number for every frame, or NONE."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np
from scipy.optimize import linear_sum_assignment

from motionloom.arrays import Ints
from motionloom.motion.labels import Label, label_table

from .joints import FPS

NONE = -1


def by_frame(labels: Iterable[Label], words: Sequence[str], seconds: float) -> Ints:
    """A frame with two labels at once gets a number of its own, which matches no word: hedging is not right."""
    table = label_table(labels, words, np.arange(int(seconds * FPS)) / FPS)
    return np.select([table.sum(1) == 1, table.any(1)], [table.argmax(1), len(words)], NONE)


def bouts(labels: Ints) -> list[tuple[int, int]]:
    """Each run's label and frames, less any flicker of under half a second."""
    runs = [(label, len(list(run))) for label, run in groupby(labels.tolist())]
    kept = np.concatenate([np.full(length, label) for label, length in runs if length >= FPS // 2])
    return [(label, len(list(run))) for label, run in groupby(kept.tolist())]


def paired_accuracy(found: Ints, truth: Ints) -> float:
    """The share of labelled frames that are right, when each found kind stands for at most one true label."""
    counts = np.zeros((found.max() + 1, truth.max() + 1))
    both = (found != NONE) & (truth != NONE)
    np.add.at(counts, (found[both], truth[both]), 1)
    return float(counts[linear_sum_assignment(counts, maximize=True)].sum() / (truth != NONE).sum())


def accuracy(found: Ints, truth: Ints, taught: Sequence[int]) -> float:
    """Among the frames whose true label was taught."""
    return float((found == truth)[np.isin(truth, taught)].mean())


def changes(labels: Ints) -> int:
    """Going into or out of a stretch with no label counts too."""
    return int(np.count_nonzero(np.diff(labels)))
