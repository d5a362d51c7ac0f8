"""Crowds, ground and scenery."""

from functools import partial

import numpy as np
from common import in_blender, report, seconds, takes

import motionloom

_METRE = 1 / 0.0564  # in the unit of CMU's AMC files


def hips(clip: motionloom.Clip) -> np.ndarray:
    return motionloom.world_points(clip)[:, 0] / _METRE


def crowds() -> None:
    model = motionloom.learn(takes("locomotion/*.amc")[10:34], mirror=True)

    def wander(count: int) -> None:
        model.crowd(motionloom.Terrain.from_heights(np.zeros((2, 2)), 3 * count**0.5 * _METRE), count, "wander", 20)

    wander(2)
    few, many = (seconds(partial(wander, count), 1) for count in (25, 100))
    report("100 who wander 20 s, in the engine", f"{many:.1f} s, {many / few:.1f} times", f"25 of them: {few:.1f} s")
    angles = np.linspace(0, 2 * np.pi, 97)
    ring = 5 * _METRE * np.column_stack([np.cos(angles), 0 * angles, np.sin(angles)])
    together = np.array([hips(clip) for clip in model.crowd(ring, 12, "cross")])
    alone = [hips(model.generate(path=[start, -start], seed=seed)) for seed, start in enumerate(ring[:96:8])]
    gaps = [
        (np.linalg.norm(each[:, None] - each, axis=-1) + 9 * np.eye(12)[..., None]).min()
        for each in (together, np.array([own[: min(map(len, alone))] for own in alone]))
    ]
    report("the nearest two of 12 who cross a ring", f"{gaps[0]:.2f} m", f"each as if alone: {gaps[1]:.2f} m")


def scenery() -> None:
    take = motionloom.read(takes("scenery/01_06.amc")[0])
    model, known = motionloom.learn(take), hips(take)[::4]

    def astray(setting: str) -> float:
        made = np.concatenate([hips(model.generate(120, seed, scenery=setting))[::4] for seed in range(3)])
        return np.linalg.norm(made[made[:, 1] > 1.3, None] - known[known[:, 1] > 1.3], axis=-1).min(1).max()

    report("the farthest climbing from the frame", f"{astray('use'):.2f} m", f"anywhere: {astray('anywhere'):.1f} m")
    take = motionloom.read(takes("scenery/03_03.amc")[0])
    toes = [take.skeleton.index(name) for name in ("ltoes", "rtoes")] if take.skeleton else []

    def spread(levelled: bool) -> float:
        made = motionloom.learn(take, level_ground=levelled).generate(60, scenery="anywhere")
        return 100 * np.ptp(np.quantile(motionloom.world_points(made)[:, toes, 1].min(1), [0.02, 0.98])) / _METRE

    report("the lower toe's range of heights", f"{spread(True):.0f} cm", f"not levelled: {spread(False):.0f} cm")


def run() -> None:
    scenery()
    crowds()
    in_blender("shots_in_blender.py")
