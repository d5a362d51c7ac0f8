"""Clips as tracks of a control rig's controls."""

from collections.abc import Collection

import bpy
import numpy as np

from ...engine.arrays import Floats
from ...engine.motion import rotations
from ...engine.motion.clip import Clip
from ...engine.motion.kinematics import world_transforms
from ...engine.reporting import notice
from ...engine.rig.bones import to_mode
from ...engine.rig.controls import Handle
from ..blender.channels import ChannelValues, rotation_property
from ..blender.refs import Ref, Work
from .control_rigs import ControlRig
from .stand_in import StandIn

FRAMES_A_STEP = 60
_MOST_LOOKS = 5
_NEAR_ENOUGH, _WORTH_SAYING = 0.002, 0.03  # in heights of the body


def solve_controls(
    rig: Ref[bpy.types.Object],
    found: ControlRig,
    clip: Clip,
    frames: Floats,
    used: Collection[Handle],
    others: ChannelValues,
) -> Work[ChannelValues]:
    """Tracks of the `used` handles that show the clip, while the `others` play."""
    plan, wanted = found.plan.only(used), world_transforms(clip)
    turns = np.tile(rotations.IDENTITY, (len(clip), len(found.controls), 1))
    shifts, misses = np.zeros((len(clip), len(found.controls), 3)), np.zeros(len(plan.skeleton))
    posed = sorted({joint for handle in plan.handles for joint in plan.joints_of(handle)})

    def tracks(part: slice) -> ChannelValues:
        made: ChannelValues = {}
        for handle in plan.handles:
            bone = rig.get().pose.bones[found.controls[handle.control]]
            made[bone.name, "location"] = shifts[part, handle.control]
            made[bone.name, rotation_property(bone)] = to_mode(turns[part, handle.control], bone.rotation_mode)
        return made

    for first in range(0, len(clip), FRAMES_A_STEP):
        yield first / len(clip)
        part = slice(first, first + FRAMES_A_STEP)
        fixed = {key: values[part] if len(values) > 1 else values for key, values in others.items()}
        goal, pose, count = (wanted[0][part], wanted[1][part]), (turns[part], shifts[part]), len(frames[part])
        with StandIn(rig.get()) as stand_in:
            # The first look is at rest, where one frame stands for all.
            at_rest = stand_in.try_out(
                {k: v[:1] for k, v in (fixed | tracks(part)).items()}, frames[part][:1], found.watched
            )
            plan.correct(goal, found.sight(at_rest.repeat(count, 0)), pose, found.location_axes)
            before = np.inf
            for look in range(_MOST_LOOKS):
                seen = found.sight(stand_in.try_out(fixed | tracks(part), frames[part], found.watched))
                missed = plan.misses(goal, seen)
                plan.correct(goal, seen, pose, found.location_axes)
                total = missed[posed].mean()
                if missed[posed].max() < _NEAR_ENOUGH or (look and total > 0.7 * before):
                    break
                before = total
        misses = np.maximum(misses, missed)  # pyright: ignore[reportPossiblyUnboundVariable]
    if posed and misses[posed].max() > _WORTH_SAYING:
        worst = plan.skeleton.names[posed[int(misses[posed].argmax())]]
        notice(f"The controls of {rig.get().name} cannot quite place {worst}. Check its limits and IK switches.")
    return tracks(slice(None))
