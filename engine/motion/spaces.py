"""The same motion in other axes, units or places."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from . import rotations
from .clip import Clip
from .ground import AXES
from .object_motion import has_object_motion, split_object_motion
from .skeleton import Skeleton

Y_UP_TO_Z_UP = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])


def axes_to_z_up(up_axis: str) -> Floats:
    return Y_UP_TO_Z_UP if up_axis == "Y" else rotations.to_matrix(rotations.between(AXES[up_axis], AXES["Z"])).round()


def reorient(clip: Clip, axes: Floats, scale: float = 1.0) -> Clip:
    """The same motion, skeleton and all, turned by the matrix `axes` and scaled."""
    assert clip.skeleton is not None
    turns = np.concatenate([clip.rotations[..., :3] @ axes.T, clip.rotations[..., 3:]], axis=-1)
    skeleton = reorient_skeleton(clip.skeleton, axes, scale)
    translations = clip.translations @ (scale * axes.T)
    return replace(clip, skeleton=skeleton, rotations=turns, translations=translations, up_axis="")


def reorient_skeleton(skeleton: Skeleton, axes: Floats, scale: float) -> Skeleton:
    change = scale * axes.T
    skin = skeleton.skin and replace(skeleton.skin, points=skeleton.skin.points @ change)
    return replace(skeleton, offsets=skeleton.offsets @ change, tip_offsets=skeleton.tip_offsets @ change, skin=skin)


def on_own_feet(clip: Clip) -> Clip:
    """With any travel of the object moved onto the bones."""
    if not has_object_motion(clip.skeleton):
        return clip
    bones, matrices = split_object_motion(clip)
    return move_roots(bones, matrices[:, :3, :3], matrices[:, :3, 3])


def move_roots(clip: Clip, turn: Floats, shift: Floats) -> Clip:
    """The motion turned about the origin and then shifted, on the same skeleton. One of each, or one a frame."""
    assert clip.skeleton is not None
    roots, turns, translations = clip.skeleton.children(-1), clip.rotations.copy(), clip.translations.copy()
    turns[:, roots] = rotations.multiply(rotations.from_matrix(turn)[..., None, :], turns[:, roots])
    translations[:, roots] = rotations.apply(turn[..., None, :, :], translations[:, roots]) + shift[..., None, :]
    return replace(clip, rotations=turns, translations=translations)
