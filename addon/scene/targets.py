"""A rig as something to put motion on."""

import bpy

from ...engine.body.figure import rest_clip
from ...engine.errors import LoomError
from ...engine.retarget.target import Target
from . import rigs
from .choices import choices_of
from .control_rigs import control_rig
from .curves import Playing, Timing
from .reading import read_pose, sample_action
from .refs import finish

_SAMPLE_FRAMES = 200


def target_of(rig: bpy.types.Object, take: bpy.types.Action | None = None) -> Target:
    """One of its own takes shows how an imported rig stands, since a mocap file's rest pose may not."""
    standing = read_pose(rig)
    if standing.skeleton is None:
        raise LoomError(f"{rig.name} has no bones. Select another armature.")
    sample = rest_clip(standing.skeleton)
    if take and not control_rig(rig) and Playing(rig, take).curves:
        first, last = take.frame_range
        step = int(last - first) // _SAMPLE_FRAMES + 1
        count = int(last - first) // step + 1
        sample = finish(sample_action(rig, take, Timing(first, step, count, 30 * step), []))
    return Target(standing, sample, rigs.up_axis(rig), choices_of(rig).bone_map, read_pose(rig, with_object=True))
