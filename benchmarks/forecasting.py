"""How far off predictions are on the field's CMU benchmark.

The benchmark is that of Li et al. 2018 ("Convolutional sequence to sequence model for human dynamics"), scored as
by Mao et al. 2019: 10 frames are given, and the error is the mean distance of all joints and tips from the truth,
with the root held still, in the benchmark's millimetres. Its frames are a 60th of a second, though the papers count
them as 40 ms.
"""

from dataclasses import replace

import numpy as np
from common import report, seconds, takes

import motionloom
from motionloom.arrays import Floats
from motionloom.motion.rotations import IDENTITY

AHEAD = np.array([2, 4, 8, 10, 14, 25])
GIVEN, STARTS, MILLIMETRES = 10, 40, 70
# The means of the five actions that are here. The networks learned from all eight, and were tested on more starts.
PUBLISHED = {
    "MSR-GCN (Dang et al., ICCV 2021)": (11.2, 19.6, 35.4, 43.1, 56.5, 78.9),
    "PGBIG (Ma et al., CVPR 2022)": (10.7, 19.9, 37.2, 44.8, 57.3, 79.1),
}


def run() -> None:
    train, test = ([motionloom.read(path) for path in takes(f"forecasting/{part}/*.bvh")] for part in ("train", "test"))
    model = motionloom.learn(train)
    report("learn, and get ready to predict", f"{seconds(lambda: motionloom.learn(train).predictor()):.1f} s", "")
    held = [[poses(take[np.full(len(AHEAD), now - 1)]) for now in starts(take)] for take in test]
    report(
        "mm at frames 2, 4, 8, 10, 14 and 25", errors(forecasts(model, test), test), f"holding: {errors(held, test)}"
    )
    report("the same, learned at 60 fps", errors(forecasts(motionloom.learn(train, fps=60), test), test), "")
    for name, figures in PUBLISHED.items():
        report(name, " / ".join(map(str, figures)), "published")


def starts(take: motionloom.Clip) -> list[int]:
    return np.linspace(GIVEN, len(take) - AHEAD[-1], STARTS).astype(int).tolist()


def poses(clip: motionloom.Clip) -> Floats:
    still = replace(clip, rotations=clip.rotations.copy(), translations=clip.translations.copy())
    still.rotations[:, 0], still.translations[:, 0] = IDENTITY, 0
    return MILLIMETRES * motionloom.world_points(still)


def forecasts(model: motionloom.Model, test: list[motionloom.Clip]) -> list[list[Floats]]:
    return [
        [poses(model.predict(take[now - GIVEN : now], 0.45, "mean")[AHEAD - 1]) for now in starts(take)]
        for take in test
    ]


def errors(made: list[list[Floats]], test: list[motionloom.Clip]) -> str:
    truths = np.array([[poses(take[now + AHEAD - 1]) for now in starts(take)] for take in test])
    return " / ".join(f"{each:.1f}" for each in np.linalg.norm(np.array(made) - truths, axis=-1).mean((0, 1, 3)))
