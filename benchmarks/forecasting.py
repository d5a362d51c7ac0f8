"""How far off predictions are: on the field's CMU benchmark, and on a performer whom the model never saw.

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
from motionloom.body.poses import in_ground_frame
from motionloom.models.adaptation import Adapter
from motionloom.motion.clip import concatenate
from motionloom.motion.rotations import IDENTITY

AHEAD = np.array([2, 4, 8, 10, 14, 25])
GIVEN, STARTS, MILLIMETRES = 10, 40, 70
# The means of the five actions that are here. The networks learned from all eight, and were tested on more starts.
PUBLISHED = {
    "MSR-GCN (Dang et al., ICCV 2021)": (11.2, 19.6, 35.4, 43.1, 56.5, 78.9),
    "PGBIG (Ma et al., CVPR 2022)": (10.7, 19.9, 37.2, 44.8, 57.3, 79.1),
}
FPS, MATCHED_FRAMES = 30, 9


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
    another_performer()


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


def another_performer() -> None:
    """The joints' error in the world, over that of motion matching, which replays what followed the nearest 0.3 s."""
    source, other = (motionloom.read(takes(f"exercise/{name}.amc")[0], 120) for name in ("14_06", "13_29"))
    model = motionloom.learn(source := motionloom.resample(source, FPS))
    database, ahead = model.learned.database, np.array([FPS // 2, FPS, 2 * FPS])
    other, body = motionloom.resample(Adapter(database, other).to_model(other), FPS), database.layout.body
    assert body is not None

    def futures(clip: motionloom.Clip, now: int) -> Floats:
        """The landmarks from a frame on, as seen from where that frame stands."""
        points = motionloom.world_points(part := clip[now : now + ahead[-1] + 1])[:, body.landmarks]
        start = body.placement(part)
        place = body.ground.lift(body.ground.flatten(np.array(start.position)))
        return (points - place) @ body.ground.turn(np.array(start.heading))

    known, seen = (in_ground_frame(body, clip)[2][:, body.landmarks].reshape(len(clip), -1) for clip in (source, other))
    windows = np.lib.stride_tricks.sliding_window_view(known[: -ahead[-1]], MATCHED_FRAMES, axis=0)
    predictor, found, pushed = model.predictor(), [], 0
    for now in range(2 * FPS, len(other) - ahead[-1] - 1, FPS // 2):
        predictor.push(other[pushed : (pushed := now + 1)])
        truth, costs = futures(other, now), ((windows - seen[now + 1 - MATCHED_FRAMES : now + 1].T) ** 2).sum((1, 2))
        match = futures(source, int(costs.argmin()) + MATCHED_FRAMES - 1)
        match += 0.5 ** (np.arange(len(match)) / MATCHED_FRAMES)[:, None, None] * (truth[0] - match[0])
        ours = futures(concatenate([other[now : now + 1], predictor.predict(ahead[-1] / FPS)]), 0)
        found.append([np.linalg.norm(each - truth, axis=-1)[ahead].mean(1) for each in (ours, match)])
    ours, matched = np.mean(found, axis=0)
    figure = " / ".join(f"{each:.2f}" for each in ours / matched)
    report("another performer, at 0.5, 1 and 2 s", figure, "motion matching: 1")
