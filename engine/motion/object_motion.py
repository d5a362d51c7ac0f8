"""Root motion that is keyed on an armature's object, as one more joint above its bones."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from . import rotations
from .clip import Clip
from .skeleton import Skeleton

OBJECT = "(object)"


def has_object_motion(skeleton: Skeleton | None) -> bool:
    return skeleton is not None and skeleton.names[0] == OBJECT


def with_object_motion(clip: Clip, matrices: Floats) -> Clip:
    """The clip under a joint that moves by (frames, 4, 4) rigid matrices."""
    assert clip.skeleton is not None
    own = _renumbered(clip.skeleton, 1)
    skeleton = Skeleton(
        **own | {"names": (OBJECT, *clip.skeleton.names), "parents": (-1, *own["parents"])},
        offsets=np.vstack([np.zeros(3), clip.skeleton.offsets]),
    )
    turns = rotations.continuous(rotations.from_matrix(rotations.from_axes(rotations.to_axes(matrices[:, :3, :3]))))
    return replace(
        clip,
        skeleton=skeleton,
        rotations=np.concatenate([turns[:, None], clip.rotations], axis=1),
        translations=np.concatenate([matrices[:, None, :3, 3], clip.translations], axis=1),
    )


def split_object_motion(clip: Clip) -> tuple[Clip, Floats]:
    """The bones' own clip, and the matrices that carry it."""
    assert clip.skeleton is not None
    own, matrices = _renumbered(clip.skeleton, -1), np.tile(np.eye(4), (len(clip), 1, 1))
    skeleton = Skeleton(
        **own | {"names": clip.skeleton.names[1:], "parents": own["parents"][1:]}, offsets=clip.skeleton.offsets[1:]
    )
    matrices[:, :3, :3], matrices[:, :3, 3] = rotations.to_matrix(clip.rotations[:, 0]), clip.translations[:, 0]
    bones = replace(clip, skeleton=skeleton, rotations=clip.rotations[:, 1:], translations=clip.translations[:, 1:])
    return bones, matrices


def _renumbered(skeleton: Skeleton, by: int) -> dict:
    shifted = {
        name: tuple(joint + by for joint in getattr(skeleton, name))
        for name in ("parents", "tip_parents", "feet", "hands", "helpers")
    }
    free, count = skeleton.position_channels, len(skeleton)
    return shifted | {
        "tip_offsets": skeleton.tip_offsets,
        "position_channels": free and ((True, *free) if by > 0 else free[1:]),
        "skin": skeleton.skin and skeleton.skin.renumbered(np.arange(count) + by, count + by),
        "root": None if skeleton.root is None else skeleton.root + by,
    }
