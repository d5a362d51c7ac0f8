"""Seeing what a rig would do, on a copy in a scene of its own. The user's rig, frame and pose are never touched."""

import math
from types import TracebackType

import bpy
import numpy as np

from ...engine.arrays import Floats
from ..blender import compat
from ..blender.channels import ChannelValues
from ..blender.curves import write_tracks


def pose_matrices(rig: bpy.types.Object, names: tuple[str, ...]) -> Floats:
    """(bones, 4, 4) in the armature's space, as last evaluated: constraints and drivers included."""
    bones = rig.pose.bones
    flat = np.empty(16 * len(bones), np.float32)
    bones.foreach_get("matrix", flat)
    order = {name: index for index, name in enumerate(bones.keys())}
    return flat.reshape(-1, 4, 4)[[order[name] for name in names]].swapaxes(1, 2).astype(float)


class StandIn:
    """Use it in a `with` block that does not yield, so that it is never saved or undone."""

    def __init__(self, rig: bpy.types.Object) -> None:
        self._rig, self._scene = rig, bpy.data.scenes.new(".Motion Loom stand-in")
        self._copy, data = rig.copy(), rig.data.copy()
        self._made: list[bpy.types.ID] = [self._scene, self._copy, data]
        data.animation_data_clear()  # its drivers only shape and hide bones, and would evaluate the real rig too
        data.pose_position = "POSE"  # pyright: ignore
        self._copy.data, self._copy.hide_viewport = data, False
        animation = self._copy.animation_data or self._copy.animation_data_create()
        animation.use_tweak_mode, animation.use_nla = False, False
        animation.action_blend_type, animation.action_influence = "REPLACE", 1
        self._scene.collection.objects.link(self._copy)

    def pose(self, tracks: ChannelValues) -> None:
        """As in the tracks' first frame, wherever no action says otherwise."""
        for (bone, prop), values in tracks.items():
            setattr(self._copy.pose.bones[bone] if bone else self._copy, prop, values[0].tolist())

    def watch(self, action: bpy.types.Action | None, frames: Floats, names: tuple[str, ...]) -> Floats:
        """(frames, bones, 4, 4) while an action plays."""
        compat.play(self._copy, action, self._rig)
        layer, seen = self._scene.view_layers[0], []
        for frame in frames.tolist():
            self._scene.frame_set(math.floor(frame), subframe=frame - math.floor(frame))
            assert layer.depsgraph is not None
            seen.append(pose_matrices(self._copy.evaluated_get(layer.depsgraph), names))
        return np.array(seen)

    def try_out(self, tracks: ChannelValues, frames: Floats, names: tuple[str, ...]) -> Floats:
        """The same, while tracks play."""
        action, holder = compat.new_action(".Motion Loom trial", self._copy)
        self._made.append(action)
        write_tracks(holder, tracks, frames)
        return self.watch(action, frames, names)

    def __enter__(self) -> "StandIn":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        bpy.data.batch_remove(self._made)


def places_of(item: bpy.types.Object, frames: Floats) -> Floats:
    """(frames, 3): where any object is in the world, seen in a scene of its own."""
    if not (item.animation_data or item.parent or item.constraints):
        bpy.context.view_layer.update()
        return np.tile(np.array(item.matrix_world)[:3, 3], (len(frames), 1))
    scene, follower = bpy.data.scenes.new(".Motion Loom stand-in"), bpy.data.objects.new(".Motion Loom follower", None)
    try:
        follower.parent, seen = item, []
        scene.collection.objects.link(follower)
        for frame in frames.tolist():
            scene.frame_set(math.floor(frame), subframe=frame - math.floor(frame))
            graph = scene.view_layers[0].depsgraph
            assert graph is not None
            seen.append(np.array(follower.evaluated_get(graph).matrix_world)[:3, 3])
        return np.array(seen)
    finally:
        bpy.data.batch_remove([scene, follower])
