"""A silhouette in a scene: a filled curve, with a shape key for each of the contour's channels."""

import bpy

from ...engine.api import CONTROLS, NAMES
from ..blender.refs import Additions, Ref

_HEIGHT = 1.75


def new_silhouette(name: str, additions: Additions) -> Ref[bpy.types.Object]:
    """Through shape keys, it learns, generates and predicts as a face does."""
    curve = additions.add(bpy.data.curves.new(name, "CURVE")).get()
    curve.dimensions, curve.fill_mode = "2D", "BOTH"  # pyright: ignore[reportAttributeAccessIssue]
    spline = curve.splines.new("NURBS")
    spline.points.add(CONTROLS - 1)
    spline.points.foreach_set("co", [0.0, 0.0, 0.0, 1.0] * CONTROLS)
    spline.use_cyclic_u, spline.order_u = True, 4
    made = additions.add(bpy.data.objects.new(name, curve))
    figure = made.get()
    figure.rotation_euler.x, figure.location.z = 1.5707963, 0.55 * _HEIGHT
    figure.shape_key_add(name="Basis")
    for index, channel in enumerate(NAMES):
        key = figure.shape_key_add(name=channel, from_mix=False)
        key.slider_min, key.slider_max, key.value = -10, 10, 0
        key.data.foreach_set("co", [_HEIGHT * (each == 3 * (index // 2) + index % 2) for each in range(3 * CONTROLS)])
    return made
