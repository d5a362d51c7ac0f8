"""The moves that are found with no labels, and what the grammar adds to a memory of 1 and to no moves."""

from itertools import pairwise

import numpy as np
from common import report, takes
from measures.labels import bouts, by_frame, paired_accuracy
from sets import real_takes

import motionloom
from motionloom.models.directing.free import grammar_goals, taste_of
from motionloom.models.directing.graph import MotionGraph
from motionloom.models.directing.search import search
from motionloom.models.settings import GenerateSettings
from motionloom.models.structured.model import StructuredModel
from motionloom.motion.labels import vocabulary
from motionloom.reporting import no_progress

SETTINGS = {"default": {}, "memory 1": {"memory": 1}, "no moves": {"moves": 1}, "neither": {"memory": 1, "moves": 1}}


def played(model: motionloom.Model, seed: int) -> np.ndarray:
    """The frames of the takes that a result of twice their length is made of."""
    settings, rng = GenerateSettings(), np.random.default_rng(seed)
    graph = MotionGraph(model.learned, free=True)
    goals = grammar_goals(model.learned, graph, settings, rng, True)
    times = np.arange(0, 2 * len(graph.database), graph.hop)
    return search(graph, goals, times, taste_of(settings, True), rng, no_progress).frames


def new_phrases(learned: StructuredModel, frames: np.ndarray) -> float:
    """The share of a result's runs of three keys that no take has."""
    cuts, keys = learned.cuts
    ours, theirs = keys[np.searchsorted(cuts, frames[np.isin(frames + 1, cuts)] + 1)].tolist(), keys.tolist()
    known = set(zip(theirs, theirs[1:], theirs[2:], strict=False))
    return float(np.mean([each not in known for each in zip(ours, ours[1:], ours[2:], strict=False)]))


def moves_found() -> None:
    published = motionloom.read_labels(takes("exercise/labels.csv")[0])
    for name, pattern in (("one performer", "14_*"), ("two performers", "1*")):
        clips = real_takes(f"exercise/{pattern}.amc")
        model = motionloom.learn(clips)
        tables, counts = [], []
        for labels in (model.move_labels(), published):
            own = [[each for each in labels if each.take == clip.name] for clip in clips]
            words = vocabulary(own)
            tables.append(np.concatenate([by_frame(a, words, b.seconds) for a, b in zip(own, clips, strict=True)]))
            counts.append(len(words))
        figure = f"{paired_accuracy(*tables):.0%} of frames right"
        report(f"moves found, {name}", figure, "{} moves for {} exercises".format(*counts))


def run() -> None:
    moves_found()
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
