"""Adding a poor capture's faults to a sound take, and measuring a take against the truth."""

from dataclasses import replace

import numpy as np

from ..body.body import study_body
from ..maths import curves
from ..motion import rotations
from ..motion.clip import Clip
from ..motion.kinematics import world_points


def spoiled(take: Clip, seed: int = 0, drift: float = 0.06, jitter: float = 1.0, spikes: float = 1.0) -> Clip:
    """`drift` is the root's speed in sizes a second, `jitter` is in degrees, and `spikes` are so many a second."""
    rng, body, count = np.random.default_rng(seed), study_body([take]), len(take)
    noise = np.radians(jitter) * rng.standard_normal((*take.rotations.shape[:2], 3))
    noise[:, np.ptp(take.rotations, axis=0).max(1) == 0] = 0
    for frame in rng.integers(2, count - 4, round(spikes * take.seconds)):
        own = slice(frame, frame + rng.integers(1, 3)), rng.integers(noise.shape[1])
        noise[own] += rng.uniform(0.4, 1) * rotations.normalise(rng.standard_normal(3))
    turns = rotations.multiply(take.rotations, rotations.about(rotations.normalise(noise), rotations.length(noise)))
    wander = curves.smooth(rng.standard_normal((count, 3)), take.fps)
    wander, up, translations = (
        wander * (2 * np.pi**0.5 * take.fps) ** 0.5 * drift * body.size,
        np.abs(body.ground.up),
        take.translations.copy(),
    )
    translations[:, 0] += np.cumsum(wander * (1 - up), axis=0) / take.fps + 0.2 * wander * up
    translations[:, 0] += 0.003 * jitter * body.size * rng.standard_normal((count, 3))
    return replace(take, rotations=turns, translations=translations)


def against(made: Clip, truth: Clip) -> dict[str, float]:
    """Errors in centimetres on a person, and the rest over the truth's own, on the body's landmarks at about 30 fps."""
    body, stride = study_body([truth]), round(truth.fps / 30) or 1
    ours, theirs = (world_points(clip)[::stride] * 130 / body.size for clip in (made, truth))
    ankles, marks, fps = [leg.ankle for leg in body.legs], list(body.landmarks), truth.fps / stride
    speeds = [np.abs(np.gradient(body.ground.flatten(each[:, ankles]), axis=0)) * fps for each in (ours, theirs)]
    planted = curves.dilate(speeds[1], 1) < 20
    poses = [each[:, marks] - body.ground.lift(body.ground.flatten(each[:, [body.pelvis]])) for each in (ours, theirs)]
    pops = [
        np.quantile(np.linalg.norm(np.diff(each[:, marks], 2, axis=0), axis=-1).mean(1), 0.998)
        for each in (ours, theirs)
    ]
    energy = [np.linalg.norm(np.diff(each, axis=0), axis=-1).mean() for each in poses]
    return {
        "world": float(np.linalg.norm(ours - theirs, axis=-1)[:, marks].mean()),
        "pose": float(np.linalg.norm(poses[0] - poses[1], axis=-1).mean()),
        "skate": float(speeds[0][planted].mean() / speeds[1][planted].mean()),
        "pops": float(pops[0] / pops[1]),
        "energy": float(energy[0] / energy[1]),
    }
