"""Several rigs in one world, wherever their objects stand."""

from dataclasses import replace

import bpy
import numpy as np

from ...engine.api import Stand, Target, WorldSpace
from ...engine.arrays import Floats
from ...engine.errors import blaming
from ...engine.motion.clip import Clip
from ...engine.motion.extra_channels import without_channels
from ...engine.motion.object_motion import has_object_motion
from ...engine.motion.spaces import on_own_feet, reorient
from .bodies import object_space, rest_pose_of


class SharedWorld:
    """Blender's world, lowered so that the last rig's object stands at height zero: a duet may be upstairs."""

    def __init__(self, *cast: bpy.types.Object) -> None:
        bpy.context.view_layer.update()  # a script may just have moved them
        self._floor, self._spaces = cast[-1].matrix_world.translation.z, []
        for rig in cast:
            with blaming(rig.name):
                self._spaces.append(WorldSpace.of(rest_pose_of(rig).skeleton, self._matrix(rig)))

    def target(self, role: int, target: Target) -> Target:
        """A rig to put motion on, stood upright at its size in the world."""
        space = self._spaces[role]
        standing, sample = (reorient(clip, space.axes, space.scale) for clip in (target.standing, target.sample))
        return replace(
            target, standing=standing, sample=sample, up_axis="Z", carried=None, stand=self._stand(role, target)
        )

    def _stand(self, role: int, target: Target) -> Stand | None:
        if (stand := target.stand) is None:
            return None
        space = self._spaces[role]
        neutral, rest = (reorient(clip, space.axes, space.scale) for clip in (stand.neutral, stand.rest))
        return replace(stand, up=np.eye(3)[2], levels=space.scale * stand.levels, neutral=neutral, rest=rest)

    def enter(self, role: int, clip: Clip, rig: bpy.types.Object) -> Clip:
        """A clip of the armature's own space, in the world."""
        matrix = self._lowered(object_space(rig)[1]) if has_object_motion(clip.skeleton) else self._matrix(rig)
        return self._spaces[role].to_world(without_channels(on_own_feet(clip)), matrix)

    def leave(self, role: int, clip: Clip, rig: bpy.types.Object) -> Clip:
        return self._spaces[role].from_world(clip, self._matrix(rig))

    def _matrix(self, rig: bpy.types.Object) -> Floats:
        return self._lowered(np.array(rig.matrix_world))

    def _lowered(self, matrix: Floats) -> Floats:
        matrix[2, 3] -= self._floor
        return matrix
