"""How like their takes generated results are, and how new."""

from itertools import combinations

import numpy as np
from common import report, report_means
from grammar import played
from measures import motion
from measures.joints import Ruler
from sets import SOLOS, real_takes

import motionloom

SEEDS = (1, 2, 3)


def unbroken_share(model: motionloom.Model, seed: int) -> float:
    """The share of a result's 4 s stretches that follow one take's order, however much they are varied."""
    frames = played(model, seed)
    runs = np.diff(np.flatnonzero(np.diff(frames, prepend=-9, append=-9) != 1)) / model.fps
    return float(np.maximum(runs - 4, 0).sum() / runs.sum())


def replayed(model: motionloom.Model) -> float:
    lengths = np.array([take.stop - take.start for take in model.learned.database.takes]) / model.fps
    return float(np.maximum(lengths - 4, 0).sum() / lengths.sum())


def run() -> None:
    for name, pattern in SOLOS.items():
        clips = real_takes(pattern)
        model, ruler, length = motionloom.learn(clips), Ruler.of(clips[0]), sum(clip.seconds for clip in clips)
        real = [ruler.joints(clip) for clip in clips]
        results = [ruler.joints(model.generate(2 * length, seed)) for seed in SEEDS]
        measures = motion.coverage, motion.copied, motion.strangeness
        rows = [{m.__name__: m(made, real) for m in measures} | motion.soundness(made, real) for made in results]
        report_means(f"{name}, {length:.0f} s", rows)
        report_means(name, [{"variety": motion.variety(a, b, real)} for a, b in combinations(results, 2)])
        share = np.mean([unbroken_share(model, seed) for seed in SEEDS])
        report(f"{name}: 4 s stretches in a take's order", f"{share:.2f}", f"playing the takes: {replayed(model):.2f}")
    for_scale()


def for_scale() -> None:
    """What real motion scores, when it is judged against two other takes of the same performer."""
    known, unseen = real_takes("exercise/14_06.amc", "exercise/14_20.amc"), real_takes("exercise/14_14.amc")[0]
    ruler = Ruler.of(known[0])
    made, real = ruler.joints(unseen), [ruler.joints(clip) for clip in known]
    report_means("a real unseen take", [{"strangeness": motion.strangeness(made, real)} | motion.soundness(made, real)])
