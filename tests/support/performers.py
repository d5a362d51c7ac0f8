"""Made-up takes, and measures of results that share no code with the models."""

from itertools import groupby

import numpy as np
from scipy.signal import find_peaks
from scipy.spatial.transform import Rotation
from sets import Y_UP

import motionloom
from motionloom import Clip, Skeleton
from motionloom.motion.kinematics import world_transforms


def point(clip, name):
    return motionloom.world_points(clip)[:, clip.skeleton.names.index(name)]


def terrain(mesh):
    """One of the sets, with Y up."""
    return motionloom.Terrain(mesh[0] @ Y_UP, mesh[1][:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))


def repetitions(clip):
    """The sample routine's exercises in order, as A, a, B or b, told by geometry alone."""
    hips, hand, chest = (point(clip, name) for name in ("Hips", "RightHand", "Chest"))
    stance = np.linalg.norm(point(clip, "LeftFoot") - point(clip, "RightFoot"), axis=1)
    away = (hand - chest)[:, 1] + 0.45 + 4 * (0.95 - hips[:, 1])
    peaks = find_peaks(away, prominence=0.25)[0]
    return "".join(
        "B" if stance[f] > 0.5 else "b" if hips[f, 1] < 0.75 else "A" if hand[f, 1] > 1.7 else "a" for f in peaks
    )


def runs(letters):
    """Each run's letter and length, less the first and last, which a clip's ends may cut."""
    return [(letter, len(list(run))) for letter, run in groupby(letters)][1:-1]


def accelerations(clip):
    return np.linalg.norm(np.diff(motionloom.world_points(clip), 2, axis=0), axis=-1).mean(1) * clip.fps**2


def planted_speed(clip, feet, floor):
    """The mean speed over the ground of the points `feet`, while they are under the height `floor`."""
    points = motionloom.world_points(clip)[:, feet]
    speeds = np.linalg.norm(np.diff(points[..., [0, 2]], axis=0), axis=-1) * clip.fps
    return speeds[np.maximum(points[1:, :, 1], points[:-1, :, 1]) < floor].mean()


def tail(seconds=12.0, seed=0):
    """A chain that sways, with no legs."""
    skeleton = Skeleton(tuple("abcd"), (-1, 0, 1, 2), np.array([[0, 0, 0]] + [[0, 1.0, 0]] * 3), (3,), np.eye(3)[[1]])
    time = np.arange(round(seconds * 30)) / 30
    phase = 4 * time + np.sin(time * 0.9 + seed)
    angles = 0.4 * np.sin(phase[:, None] - np.arange(4)) * (1 + 0.4 * np.sin(time * 1.3))[:, None]
    turns = Rotation.from_rotvec(angles.reshape(-1, 1) * [0, 0, 1]).as_quat().reshape(-1, 4, 4)
    return Clip(30.0, skeleton, turns, np.tile(skeleton.offsets, (len(time), 1, 1)), name="tail")


def channels(seconds=20.0):
    time = np.arange(round(seconds * 30)) / 30
    phase = 3 * time + np.sin(0.7 * time)
    values = np.column_stack([np.sin(phase) ** 2, np.clip(np.sin(2 * phase + 1), 0, 1), 30 * np.cos(phase)])
    return Clip(30.0, channel_names=("smile", "blink", "yaw"), channels=values, name="face")


def walker(legs=4, seconds=10.0, seed=0):
    """A creature with `legs` legs and nameless bones, which walks along Z at an uneven pace with planted feet.

    Its feet are its skeleton's first `legs` tips.
    """
    rng = np.random.default_rng(seed)
    time = np.arange(round(seconds * 30)) / 30
    cycles = time + 0.12 * np.sin(1.1 * time + rng.uniform(0, 6)) + rng.uniform()
    parents, offsets, angles = [-1, 0], [[0, 0, 0], [0, 0.1, 0.5]], [0 * time, 0.2 * np.sin(2.3 * time + seed)]
    height, stride = 0.8 + 0.03 * np.sin(1.7 * time + seed), 0.6
    for leg in range(legs):
        parents += [0, len(parents)]
        offsets += [[0.2 * (-1) ** leg, 0, 0.5 * (leg // 2) - 0.25 * (legs // 2 - 1)], [0, -0.5, 0]]
        part = (cycles + 0.5 * (leg + leg // 2)) % 1
        swing = np.clip((part - 0.6) / 0.4, 0, 1)
        ahead = stride * (swing**2 * (3 - 2 * swing) - part + 0.3)
        down = height - 0.15 * np.sin(np.pi * swing)
        half_bend = np.arccos(np.hypot(ahead, down))
        angles += [-np.arctan2(ahead, down) - half_bend, 2 * half_bend]
    tip_parents = (*range(3, len(parents), 2), 1)
    tips = np.array([[0, -0.5, 0]] * legs + [[0, 0.2, 0.3]])
    names = tuple(f"j{joint}" for joint in range(len(parents)))
    skeleton = Skeleton(names, tuple(parents), np.array(offsets, float), tip_parents, tips)
    turns = Rotation.from_rotvec(np.array(angles).T.reshape(-1, 1) * [1, 0, 0]).as_quat().reshape(len(time), -1, 4)
    translations = np.tile(skeleton.offsets, (len(time), 1, 1))
    translations[:, 0] = np.column_stack([0 * time, height, stride * cycles])
    return Clip(30.0, skeleton, turns, translations, name=f"walker{seed}")


def footfalls(clip):
    """The seconds at which a heel or a toe of the sample's humanoid comes down to within 4 mm of the floor."""
    (turns, points), times, falls = world_transforms(clip), np.arange(0, len(clip) - 1, 0.05), []
    for side in ("Left", "Right"):
        joint = clip.skeleton.index(f"{side}Foot")
        sole = points[:, joint, 1, None] + turns[:, joint, 1] @ np.array([[0, -0.08, -0.04], [0, -0.07, 0.13]]).T
        own = np.interp(times, np.arange(len(clip)), (sole - np.quantile(sole, 0.3, axis=0)).min(1))
        marks = np.flatnonzero((own < 0.004) | (own > 0.012))
        falls += times[marks[1:][np.diff((own[marks] < 0.004).astype(int)) > 0]].tolist()
    return np.sort(falls) / clip.fps
