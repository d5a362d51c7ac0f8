"""How one performer's motion compares with real takes. All of it is in the form of `joints.py`."""

import numpy as np

from motionloom.arrays import Flags, Floats
from motionloom.maths.curves import dilate
from motionloom.maths.neighbours import nearest

from .joints import ANKLES, FPS, PELVIS, apart, nearest_stretches, poses

MOMENT = 9  # 0.3 s
_COVERED, _COPIED, _REACHED = 7.0, 2.0, 30.0  # centimetres
_PLANTED_SPEED, _PLANTED_HEIGHT = 20.0, 5.0


def coverage(made: Floats, takes: list[Floats]) -> float:
    """The share of the takes' half-seconds that the result comes near."""
    return float(np.mean(nearest_stretches(takes, [made], FPS // 2, FPS // 2)[1] < _COVERED))


def copied(made: Floats, takes: list[Floats]) -> float:
    """The share of the result's 4 s stretches that are all but the same as one of the takes'."""
    return float(np.mean(nearest_stretches([made], takes, 4 * FPS, FPS // 2)[1] < _COPIED))


def strangeness(made: Floats, takes: list[Floats]) -> float:
    """How far the result's oddest moments are from anything in the takes."""
    return float(np.percentile(nearest_stretches([made], takes, MOMENT, 3)[1], 95))


def variety(first: Floats, second: Floats, takes: list[Floats]) -> float:
    """How far apart two results' poses are at the same time, over two random poses of the takes."""
    known = poses(np.concatenate(takes))
    drawn = known[np.random.default_rng(0).integers(len(known), size=(2, 20_000))]
    return float(apart(poses(first), poses(second)).mean() / apart(*drawn).mean())


def ankle_speeds(joints: Floats) -> Floats:
    """(frames, 2), over the ground."""
    return FPS * np.linalg.norm(np.gradient(joints[:, ANKLES, :2], axis=0), axis=-1)


def planted(take: Floats) -> Flags:
    low = take[:, ANKLES, 2] < floor_level([take]) + _PLANTED_HEIGHT
    return low & (dilate(ankle_speeds(take), 1) < _PLANTED_SPEED)


def sliding(made: Floats, takes: list[Floats]) -> float:
    """The ankles' mean speed where the takes' most similar moment has that foot planted.

    The takes say when a foot is down, since a result whose feet always slid would show no planted foot of its own.
    """
    middles = nearest_stretches([made], takes, MOMENT)[0] + MOMENT // 2
    down = np.concatenate([planted(take) for take in takes])[middles]
    return float(ankle_speeds(made)[MOMENT // 2 :][: len(down)][down].mean())


def skate(made: Floats, takes: list[Floats]) -> float:
    return sliding(made, takes) / float(np.concatenate([ankle_speeds(take)[planted(take)] for take in takes]).mean())


def _changes(takes: list[Floats], order: int) -> Floats:
    """The joints' mean speed or acceleration in each frame."""
    return np.concatenate([np.linalg.norm(np.diff(take, order, axis=0), axis=-1).mean(1) for take in takes])


def pops(made: Floats, takes: list[Floats]) -> float:
    return float(np.percentile(_changes([made], 2), 99.8) / np.percentile(_changes(takes, 2), 99.8))


def energy(made: Floats, takes: list[Floats]) -> float:
    return float(_changes([made], 1).mean() / _changes(takes, 1).mean())


def floor_level(takes: list[Floats]) -> float:
    """The height of the lower ankle on a flat foot. A low percentile passes over jumps, tiptoes and glitches."""
    return float(np.percentile(np.concatenate(takes)[:, ANKLES, 2].min(1), 10))


def floor(made: Floats, takes: list[Floats]) -> float:
    return abs(floor_level([made]) - floor_level(takes))


def soundness(made: Floats, takes: list[Floats]) -> dict[str, float]:
    """The measures that suit any result, however it was directed."""
    return {measure.__name__: measure(made, takes) for measure in (skate, pops, energy, floor)}


def along_path(made: Floats, path: Floats) -> tuple[float, float]:
    """The pelvis's mean distance from a finely sampled path, and the share of the path that it came near."""
    walked, wanted = made[:, PELVIS, :2], path[:, :2]
    return float(nearest(walked, wanted)[1].mean()), float(np.mean(nearest(wanted, walked)[1] < _REACHED))
