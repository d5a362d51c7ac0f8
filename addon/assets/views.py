"""Showing the user what was just added."""

from collections.abc import Iterable
from itertools import count, product

import bpy
import numpy as np
from mathutils import Euler

from ...engine.arrays import Floats

_ROOM = 2.5  # metres between two samples


def bring_into_view(*shown: bpy.types.Object, from_front: bool = False) -> None:
    """Centre the viewports on these. One that looks through a camera is left alone."""
    bpy.context.view_layer.update()
    points = np.concatenate([corners_of(each) for each in shown])
    middle, size = (points.min(0) + points.max(0)) / 2, float(np.linalg.norm(np.ptp(points, axis=0))) or 1.0
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            space = area.spaces.active
            if isinstance(space, bpy.types.SpaceView3D) and space.region_3d.view_perspective != "CAMERA":
                space.region_3d.view_location, space.region_3d.view_distance = (
                    middle.tolist(),
                    1.1 * size + 1.3 * np.ptp(points[:, 2]),
                )
                if from_front:
                    space.region_3d.view_rotation = Euler((1.5, 0, 0.3)).to_quaternion()
                space.clip_end = max(space.clip_end, 10 * size)


def free_spot(present: Iterable[bpy.types.Object]) -> float:
    """The first place along X at which a person is not inside anything, such as a new file's cube."""
    boxes = [corners_of(each) for each in present if each.type in ("MESH", "ARMATURE") and each.visible_get()]
    # A floor is stood on, and a room is stood in.
    boxes = [box for box in boxes if box[:, 2].max() > 0.3 and np.ptp(box[:, 0]) < 4 * _ROOM]
    places = (_ROOM * index for index in count())
    return next(
        x
        for x in places
        if not any(((box.min(0) - 0.7 < (x, 0, 1)) & (box.max(0) + 0.7 > (x, 0, 1))).all() for box in boxes)
    )


def corners_of(item: bpy.types.Object) -> Floats:
    """Round it, in the world. A rig's are its joints as they are posed, since an imported tail may be anywhere."""
    own = np.array([bone.head for bone in item.pose.bones] if item.pose and item.pose.bones else item.bound_box)
    corners, world = np.array(list(product(*zip(own.min(0), own.max(0), strict=True)))), np.array(item.matrix_world)
    return corners @ world[:3, :3].T + world[:3, 3]
