"""What the grammar adds: the default model, beside one with a memory of 1 and one with no moves."""

from itertools import groupby, pairwise

import numpy as np
from common import report, takes
from synthesis import played

import motionloom
from motionloom.models.structured.model import StructuredModel

SETTINGS = {"default": {}, "memory 1": {"memory": 1}, "no moves": {"moves": 1}, "neither": {"memory": 1, "moves": 1}}


def new_phrases(learned: StructuredModel, frames: np.ndarray) -> float:
    """The share of a result's runs of three keys that no take has."""
    cuts, keys = learned.cuts
    ours, theirs = keys[np.searchsorted(cuts, frames[np.isin(frames + 1, cuts)] + 1)].tolist(), keys.tolist()
    known = set(zip(theirs, theirs[1:], theirs[2:], strict=False))
    return float(np.mean([each not in known for each in zip(ours, ours[1:], ours[2:], strict=False)]))


def bouts(labels: np.ndarray) -> list[tuple[int, int]]:
    """Each run's label and frames, less any flicker of under half a second."""
    runs = [(label, len(list(run))) for label, run in groupby(labels.tolist())]
    kept = np.concatenate([np.full(length, label) for label, length in runs if length >= 15])
    return [(label, len(list(run))) for label, run in groupby(kept.tolist())]


def run() -> None:
    exercise, salsa = takes("exercise/14_*.amc"), takes("salsa/60_0[1-4].bvh")
    names = [path.stem for path in exercise]
    published = [label for label in motionloom.read_labels(takes("exercise/labels.csv")[0]) if label.take in names]
    database = motionloom.learn(exercise, labels=published).learned.database
    truth = database.labelled.argmax(1)
    real = [bouts(truth[take.frames]) for take in database.takes]
    follows = {(a, b) for take in real for (a, _), (b, _) in pairwise(take)}
    lengths = {label: [n for take in real for other, n in take if other == label] for label in set(truth.tolist())}
    for subject, paths, fps in (("exercise", exercise, None), ("salsa", salsa, 60)):
        for name, settings in SETTINGS.items():
            model = motionloom.learn(paths, source_fps=fps, **settings)
            assert isinstance(model.learned, StructuredModel)
            results = [played(model, seed) for seed in range(5)]
            figure = f"{np.mean([new_phrases(model.learned, frames) for frames in results]):.0%} new runs of keys"
            said = f"memory {model.describe()['longest memory']}, {len(model.moves)} moves"
            if subject == "exercise":
                made = [bouts(truth[frames])[1:-1] for frames in results]
                odd = [not 0.75 * min(lengths[a]) <= n <= 1.33 * max(lengths[a]) for each in made for a, n in each]
                new = [(a, b) not in follows for each in made for (a, _), (b, _) in pairwise(each)]
                said += f"; {np.mean(odd):.0%} odd bouts; {np.mean(new):.0%} new changes of exercise"
            report(f"{subject}, {name}", figure, said)
