"""Curve objects as paths."""

import bpy
import numpy as np

from ...engine.arrays import Floats
from ...engine.errors import LoomError
from ...engine.reporting import notice

_POINTS_A_PIECE = 32


def path_points(curve: bpy.types.Object, rig: bpy.types.Object | None = None) -> Floats:
    """(points, 3) along the curve's first spline, in a rig's space or else the world's. Its bevel plays no part."""
    bpy.context.view_layer.update()
    data = curve.data.copy()
    plain = bpy.data.objects.new(".Motion Loom path", data)
    try:
        assert isinstance(data, bpy.types.Curve)
        if not data.splines:
            raise LoomError(f"{curve.name} has no points. Draw the path in Edit Mode.")
        for spline in list(data.splines)[1:]:
            notice(f"{curve.name} has several splines. Only the first was followed.")
            data.splines.remove(spline)
        data.bevel_depth, data.bevel_object, data.extrude, data.dimensions = 0, None, 0, "3D"
        data.splines[0].resolution_u = _POINTS_A_PIECE
        points = np.array([vertex.co for vertex in plain.to_mesh().vertices]).reshape(-1, 3)
        points = np.concatenate([points, points[:1]]) if data.splines[0].use_cyclic_u else points
    finally:
        bpy.data.batch_remove([plain, data])
    matrix = np.linalg.pinv(np.array(rig.matrix_world) if rig else np.eye(4)) @ np.array(curve.matrix_world)
    return points @ matrix[:3, :3].T + matrix[:3, 3]
