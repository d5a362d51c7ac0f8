"""A clip as one table of curves, as an animator's keys hold it."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...body.body import Body
from ...motion import rotations
from ...motion.clip import Clip
from ...motion.kinematics import world_transforms


def as_table(clip: Clip, like: Clip | None = None) -> Floats:
    """All of a clip's values as columns. Quaternions are on the same side as `like`'s."""
    turns = rotations.continuous(clip.rotations)
    if like is not None:
        turns = (
            turns
            * np.where(rotations.dot(turns.mean(0), rotations.continuous(like.rotations).mean(0)) < 0, -1, 1)[:, None]
        )
    return np.hstack([turns.reshape(len(clip), -1), clip.translations.reshape(len(clip), -1), clip.channels])


def as_clip(like: Clip, table: Floats) -> Clip:
    joints = like.rotations.shape[1]
    turns, translations, channels = np.split(table, [4 * joints, 7 * joints], axis=1)
    turns = rotations.normalise(turns.reshape(len(table), joints, 4))
    return replace(like, rotations=turns, translations=translations.reshape(len(table), joints, 3), channels=channels)


def column_weights(clip: Clip, body: Body | None, table: Floats) -> Floats:
    """The roots of equation 11's weights: how far a change in each column moves the body's points, in sizes."""
    spans = np.ptp(table[:, table.shape[1] - len(clip.channel_names) :], axis=0)
    channels = (0.1 if body else 1) / np.maximum(spans, 1e-9) * (spans > 1e-9)
    if body is None:
        return channels
    points, turns, slides = world_transforms(clip[:: max(1, len(clip) // 50)])[1], [], []
    for joint in range(len(body.skeleton)):
        below = body.skeleton.subtree(joint)
        moved = sorted({*below} & {*body.landmarks}) or below[-1:]
        levers = rotations.length(points[:, moved] - points[:, [joint]])
        turns.append(2 * np.sqrt((levers**2).sum(1).mean()))  # a quaternion changes by half the angle
        slides.append(np.sqrt(len(moved)))
    return np.concatenate([np.repeat(turns, 4) / body.size, np.repeat(slides, 3) / body.size, channels])
