"""Several rigs in one world, wherever their objects stand."""

import bpy
import numpy as np

from ...engine.arrays import Floats
from ...engine.errors import blaming
from ...engine.finish.mounting import Mount
from ...engine.motion.clip import Clip
from ...engine.motion.skeleton import Skeleton
from . import rigs


class SharedWorld:
    """Blender's world, lowered so that the last rig's object stands at height zero: a duet may be upstairs."""

    def __init__(self, *cast: bpy.types.Object) -> None:
        bpy.context.view_layer.update()  # a script may just have moved them
        self._floor, self._mounts = cast[-1].matrix_world.translation.z, []
        for rig in cast:
            with blaming(rig.name):
                self._mounts.append(Mount.of(rigs.rest_pose(rig).skeleton, self._matrix(rig)))

    def skeleton(self, role: int) -> Skeleton:
        return self._mounts[role].skeleton

    def enter(self, role: int, clip: Clip, rig: bpy.types.Object) -> Clip:
        """A clip of the armature's own space, in the world."""
        return self._mounts[role].to_world(clip, self._matrix(rig))

    def leave(self, role: int, clip: Clip, rig: bpy.types.Object) -> Clip:
        return self._mounts[role].from_world(clip, self._matrix(rig))

    def _matrix(self, rig: bpy.types.Object) -> Floats:
        matrix = np.array(rig.matrix_world)
        matrix[2, 3] -= self._floor
        return matrix
