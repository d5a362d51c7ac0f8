"""Made-up game clips: a creature with a root bone and any even number of legs, which faces Z and loops on the spot."""

import numpy as np
from scipy.spatial.transform import Rotation

import motionloom
from motionloom import Clip, Skeleton

BONE = 0.45


def creature(legs):
    names, parents = ["Root", "Hips", "Spine", "Head"], [-1, 0, 1, 2]
    offsets = [[0, 0, 0], [0, 2 * BONE + 0.06, 0], [0, 0.25, 0], [0, 0.3, 0]]
    for leg in range(legs):
        side = f"{('Left', 'Right')[leg % 2]}{leg // 2 or ''}"
        names += [f"{side}UpLeg", f"{side}Leg", f"{side}Foot"]
        parents += [1, len(parents), len(parents) + 1]
        offsets += [[0.12 * (-1) ** leg, 0, 0.6 * (leg // 2) - 0.3 * (legs // 2 - 1)], [0, -BONE, 0], [0, -BONE, 0]]
    tips = np.array([[0, -0.06, 0.15]] * legs + [[0, 0.2, 0]])
    return Skeleton(tuple(names), tuple(parents), np.array(offsets, float), (*range(6, len(names), 3), 3), tips)


def clip_of(name, skeleton, hips, twists, feet, yaws, fps):
    """`feet` are (frames, legs, 3) ankles in the world."""
    frames, joints = len(hips), len(skeleton)
    turns, places = np.tile([0, 0, 0, 1.0], (frames, joints, 1)), np.tile(skeleton.offsets, (frames, 1, 1))
    pelvis = Rotation.from_rotvec(twists[:, None] * [0, 1, 0])
    turns[:, 1], places[:, 1], turns[:, 2] = pelvis.as_quat(), hips, pelvis.inv().as_quat()
    for leg, top in enumerate(range(4, joints, 3)):
        aim = pelvis.inv().apply(feet[:, leg] - hips) - skeleton.offsets[top]
        half = np.arccos(np.linalg.norm(aim, axis=1) / (2 * BONE))
        pitch, roll = -np.arctan2(aim[:, 2], np.hypot(aim[:, 0], aim[:, 1])), np.arctan2(aim[:, 0], -aim[:, 1])
        thigh = Rotation.from_euler("ZX", np.column_stack([roll, pitch - half]))
        knee = Rotation.from_rotvec(2 * half[:, None] * [1, 0, 0])
        foot = (pelvis * thigh * knee).inv() * Rotation.from_rotvec(yaws[:, leg, None] * [0, 1, 0])
        turns[:, top : top + 3] = np.stack([each.as_quat() for each in (thigh, knee, foot)], 1)
    return Clip(float(fps), skeleton, turns, places, name=name)


def gait(name, speed=1.0, seconds=1.0, duty=0.6, way=0.0, turn=0.0, legs=2, fps=30, closing=True):
    """It goes at `speed`, `way` radians to the left of Z, and turns left at `turn` radians a second."""
    skeleton, count = creature(legs), round(seconds * fps)
    rounds = np.arange(count + closing) / count
    feet, yaws = [], []
    for leg in range(legs):
        part = (rounds + 0.5 * (leg + leg // 2) + 0.1) % 1
        swing = np.clip((part - duty) / (1 - duty), 0, 1)
        ahead = seconds * (swing**2 * (3 - 2 * swing) - part + duty / 2)  # how long until the body is over it
        ahead = np.clip(ahead, -0.62 * duty * seconds, 0.62 * duty * seconds)
        rest = skeleton.rest_points[6 + 3 * leg]
        place = Rotation.from_rotvec((turn * ahead)[:, None] * [0, 1, 0]).apply(rest)
        place += speed * ahead[:, None] * [np.sin(way), 0, np.cos(way)]
        feet.append(place + 0.13 * np.sin(np.pi * swing)[:, None] * [0, 1, 0])
        yaws.append(turn * ahead)
    angles = 2 * np.pi * rounds
    hips = np.column_stack([0.015 * np.sin(angles), 0.8 + 0.012 * np.cos(2 * angles), 0 * angles])
    return clip_of(name, skeleton, hips, 0.12 * np.cos(angles) * (legs == 2), np.stack(feet, 1), np.stack(yaws, 1), fps)


def standing(name, seconds=2.0, bob=0.01, twist=0.0, kick=0.0, legs=2):
    """An idle, or with a `kick` and a `bob`, a dance or an attack. Its feet come down where they were."""
    skeleton, angles = creature(legs), np.linspace(0, 2 * np.pi, round(30 * seconds) + 1)
    feet = np.tile(skeleton.rest_points[6 : len(skeleton) : 3], (len(angles), 1, 1))
    for leg in range(2):
        feet[:, leg] += kick * np.maximum(np.sin(angles + np.pi * leg), 0)[:, None] ** 2 * [0, 1, 1.2]
    hips = np.column_stack([0 * angles, 0.88 - bob * (1 - np.cos(angles)), 0 * angles])
    return clip_of(name, skeleton, hips, twist + 0.02 * np.sin(angles), feet, np.zeros(feet.shape[:2]), 30)


def character(legs=2):
    return [
        standing("Idle_Loop", twist=0.4 * (legs == 2), legs=legs),
        gait("Walking", legs=legs),
        gait("Run", 3.0, 0.6, 0.3, legs=legs),
        standing("Kick", 1.2, 0.08, kick=0.3, legs=legs),
    ]


def feet_of(clip):
    """(frames, legs, 3) ankles."""
    return motionloom.world_points(clip)[:, [j for j, name in enumerate(clip.skeleton.names) if name.endswith("Foot")]]


def slide(clip):
    """The mean speed over the ground of ankles that are down, and stay down."""
    feet = feet_of(clip)
    down = feet[..., 1] < 0.063
    speeds = np.linalg.norm(np.diff(feet[..., ::2], axis=0), axis=-1) * clip.fps
    return speeds[down[1:] & down[:-1]].mean()
