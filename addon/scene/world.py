"""Several rigs in one world, wherever their objects stand."""

from dataclasses import replace

import bpy
import numpy as np

from ...engine.arrays import Floats
from ...engine.body.figure import Stand
from ...engine.errors import blaming
from ...engine.motion.carriage import is_carried
from ...engine.motion.clip import Clip
from ...engine.motion.passengers import without_channels
from ...engine.motion.spaces import on_own_feet, reorient
from ...engine.retarget.mounting import Mount
from ...engine.retarget.target import Target
from .bodies import body_of, object_space


class SharedWorld:
    """Blender's world, lowered so that the last rig's object stands at height zero: a duet may be upstairs."""

    def __init__(self, *cast: bpy.types.Object) -> None:
        bpy.context.view_layer.update()  # a script may just have moved them
        self._floor, self._mounts = cast[-1].matrix_world.translation.z, []
        for rig in cast:
            with blaming(rig.name):
                self._mounts.append(Mount.of(body_of(rig).skeleton, self._matrix(rig)))

    def target(self, role: int, target: Target) -> Target:
        """A rig to put motion on, stood upright at its size in the world."""
        mount = self._mounts[role]
        standing, sample = (reorient(clip, mount.axes, mount.scale) for clip in (target.standing, target.sample))
        return replace(
            target, standing=standing, sample=sample, up_axis="Z", carried=None, stand=self._stand(role, target)
        )

    def _stand(self, role: int, target: Target) -> Stand | None:
        if (stand := target.stand) is None:
            return None
        mount = self._mounts[role]
        neutral, rest = (reorient(clip, mount.axes, mount.scale) for clip in (stand.neutral, stand.rest))
        return replace(stand, up=np.eye(3)[2], levels=mount.scale * stand.levels, neutral=neutral, rest=rest)

    def enter(self, role: int, clip: Clip, rig: bpy.types.Object) -> Clip:
        """A clip of the armature's own space, in the world."""
        matrix = self._lowered(object_space(rig)[1]) if is_carried(clip.skeleton) else self._matrix(rig)
        return self._mounts[role].to_world(without_channels(on_own_feet(clip)), matrix)

    def leave(self, role: int, clip: Clip, rig: bpy.types.Object) -> Clip:
        return self._mounts[role].from_world(clip, self._matrix(rig))

    def _matrix(self, rig: bpy.types.Object) -> Floats:
        return self._lowered(np.array(rig.matrix_world))

    def _lowered(self, matrix: Floats) -> Floats:
        matrix[2, 3] -= self._floor
        return matrix
