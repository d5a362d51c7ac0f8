"""How far off the predictions of unseen takes are, beside holding the pose and motion matching."""

import numpy as np
from common import report
from measures.baselines import motion_matching
from measures.joints import FPS, Ruler, apart
from sets import real_takes, salsa_pairs

import motionloom
from motionloom.arrays import Floats, Ints
from motionloom.models.adaptation import Adapter

AHEAD = np.array([6, 15, 30, 60])
FRAMES = int(AHEAD[-1])
MODES, PLAIN = ("mean", "likely"), ("holding the pose", "motion matching")


def predictions(model: motionloom.Model, ruler: Ruler, take: motionloom.Clip, nows: Ints) -> Floats:
    """(modes, nows, frames, joints, 3). The predictor has seen the take up to each now, and no further."""
    predictor, pushed, made = model.predictor(), 0, []
    for now in nows:
        predictor.push(take[pushed : (pushed := now + 1)])
        made.append([ruler.joints(predictor.predict(FRAMES / FPS, mode)) for mode in MODES])
    return np.swapaxes(made, 0, 1)


def compare(name: str, train: list[motionloom.Clip], test: list[motionloom.Clip]) -> None:
    model, ruler = motionloom.learn(train), Ruler.of(train[0])
    known, parts = [ruler.joints(clip) for clip in train], []
    for clip in test:
        # Motion matching needs the takes' own skeleton, so another performer is put on it for every method alike.
        take = motionloom.resample(Adapter(model.learned.database, clip).to_model(clip), FPS)
        real, nows = ruler.joints(take), np.arange(2 * FPS, len(take) - FRAMES, FPS // 2)
        held, matched = real[nows, None].repeat(FRAMES, 1), motion_matching(real, nows, known, FRAMES)[:, 1:]
        truth = real[nows[:, None] + 1 + np.arange(FRAMES)]
        parts.append([*predictions(model, ruler, take, nows), held, matched, truth])
    *futures, truth = np.concatenate(parts, axis=1)
    errors = apart(np.array(futures), truth).mean(1)[:, AHEAD - 1]
    best, speed = errors[len(MODES) :].min(0), apart(truth[:, 1:], truth[:, :-1]).mean()
    report(f"{name}, {len(truth)} moments", "cm at 0.2, 0.5, 1 and 2 s", "over the better plain method")
    for method, error, future in zip(MODES + PLAIN, errors, futures, strict=True):
        ratios, energy = " / ".join(f"{e:.2f}" for e in error / best), apart(future[:, 1:], future[:, :-1]).mean()
        report(f"{name}: {method}", " / ".join(f"{e:.1f}" for e in error), f"{ratios}; energy {energy / speed:.2f}")


def run() -> None:
    compare("exercise", real_takes("exercise/14_06.amc", "exercise/14_20.amc"), real_takes("exercise/14_14.amc"))
    compare("salsa", salsa_pairs(unseen=False)[0], salsa_pairs(unseen=True)[0])
    compare("another performer", real_takes("exercise/14_06.amc"), real_takes("exercise/13_29.amc"))
