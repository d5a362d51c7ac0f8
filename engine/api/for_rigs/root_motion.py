"""Whether root motion is keyed on a rig's object or on its bones. Every request follows this one policy.

Unless a carrier is chosen, a model moves the object only if it was learned from takes that did. Any other model
sees an object's motion as the bones', and its result leaves the object's own keys alone.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...motion.clip import Clip
from ...motion.kinematics import joint_transforms
from ...motion.object_motion import has_object_motion, split_object_motion, with_object_motion
from ...motion.rotations import dot
from ...motion.skeleton import Skeleton
from ...motion.spaces import move_roots, on_own_feet
from ...retarget.mapping import same_bones
from ...retarget.target import Target
from .results import Keyable

CARRIERS = ("hips", "root", "object")


def as_model_sees(take: Clip, learned: Skeleton | None) -> Clip:
    """The take itself, unless its object's motion has to go onto its bones."""
    return on_own_feet(take) if has_object_motion(take.skeleton) and not has_object_motion(learned) else take


def under_object(clip: Clip, matrices: Floats) -> Clip:
    """The way back. The object has these (frames, 4, 4) matrices, and the bones make up the difference."""
    back = np.linalg.inv(matrices)
    return with_object_motion(move_roots(clip, back[:, :3, :3], back[:, :3, 3]), matrices)


def as_model_drives(rig: Target, path: Floats | None, learned: Skeleton) -> tuple[Target, Floats | None]:
    """A rig and a path in its armature's space, with the object as a joint where the model moves that."""
    if not (has_object_motion(learned) and rig.carried and same_bones(learned, rig.carried.skeleton)):
        return rig, path
    turns, places = joint_transforms(rig.carried, 0)
    whole = replace(rig, standing=rig.carried, sample=rig.carried, stand=None)
    return whole, None if path is None else path @ turns[0].T + places[0]


def as_keyed(made: Keyable, before: Skeleton, rig: Target) -> Keyable:
    """A clip whose root motion was moved, with the bones that now carry it. Its joints were numbered as `before`."""
    clip, joints = made.clip, set(made.joints)
    assert clip.skeleton is not None and rig.carried is not None
    if has_object_motion(clip.skeleton) and not has_object_motion(before):  # it sets off from where it stands
        bones, matrices = split_object_motion(clip)
        clip = with_object_motion(bones, split_object_motion(rig.carried)[1] @ matrices)
        joints = {joint + 1 for joint in joints}
    assert clip.skeleton is not None
    joints |= {above for joint in joints for above in clip.skeleton.ancestors(joint)}
    return Keyable(clip, tuple(sorted(joints)))


def changed_from(take: Clip, made: Clip) -> Keyable:
    """What was made of a take, with the joints that differ. Any motion of its object goes on as it did."""
    if has_object_motion(take.skeleton) and not has_object_motion(made.skeleton):
        made = under_object(made, split_object_motion(take)[1])
    assert take.skeleton is not None
    size = np.ptp(take.skeleton.rest_points, axis=0).max() or 1.0
    turned = np.abs(np.abs(dot(made.rotations, take.rotations)) - 1)
    changes = turned + np.abs(made.translations - take.translations).sum(-1) / size
    return Keyable(made, tuple(np.flatnonzero(changes.max(0) > 1e-9).tolist()))
