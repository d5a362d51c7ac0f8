"""Draw Path: one stroke on the floor becomes the path."""

from typing import Any

import bpy
import numpy as np
from bpy_extras import view3d_utils
from mathutils import Vector, geometry

from .. import jobs, ui
from ..rigs import armatures
from ..translation import translated
from .properties import options_of

_SPACING, _CLOSING = 8, 20  # pixels: between points, and within which a stroke that ends at its start is closed
_FARTHEST = 20  # times the view's distance: the floor near the horizon is too far to mean
_COLOUR = (1.0, 0.6, 0.1, 1.0)
_LOOKING_AROUND = ("MIDDLEMOUSE", "WHEELUPMOUSE", "WHEELDOWNMOUSE", "TRACKPADPAN", "TRACKPADZOOM")


class DrawPath(bpy.types.Operator):
    """Drag on the floor to draw a path. End where you began to close it"""

    bl_idname = "motionloom.draw_path"
    bl_label = "Draw Path"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if not (in_view := context.area is not None and context.area.type == "VIEW_3D"):
            cls.poll_message_set("Draw in a 3D Viewport")
        return in_view

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[Any]:
        self._region = next(region for region in context.area.regions if region.type == "WINDOW")
        self._floor = floor_under(armatures.active_rig(context))
        self._points: list[Vector] = []
        self._pixels: list[Vector] = []
        self._overlay = ui.Overlay(bpy.types.SpaceView3D, self._draw, "POST_VIEW")
        self._overlay.attach()
        context.window.cursor_modal_set("PAINT_BRUSH")
        context.area.header_text_set(translated("Drag on the floor to draw the path. Esc cancels"))
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[Any]:
        if event.type == "ESC" and jobs.is_playing():
            return {"PASS_THROUGH"}
        if event.type in ("ESC", "RIGHTMOUSE") and event.value == "PRESS":
            self.cancel(context)
            return {"CANCELLED"}
        if event.type in _LOOKING_AROUND and not self._pixels:
            return {"PASS_THROUGH"}
        pixel = Vector((event.mouse_x - self._region.x, event.mouse_y - self._region.y))
        if (event.type, event.value) == ("LEFTMOUSE", "PRESS") or (
            self._pixels and (pixel - self._pixels[-1]).length >= _SPACING
        ):
            self._pixels.append(pixel)
            self._points += self._on_floor(pixel)
            self._region.tag_redraw()
        if (event.type, event.value) != ("LEFTMOUSE", "RELEASE") or not self._pixels:
            return {"RUNNING_MODAL"}
        self.cancel(context)
        if len(self._points) < 2:
            self.report({"WARNING"}, translated("The stroke missed the floor. Look down on it, and drag further."))
            return {"CANCELLED"}
        closed = len(self._points) > 12 and (pixel - self._pixels[0]).length < _CLOSING
        options_of(context.scene).curve = new_path(
            context.collection or context.scene.collection, np.array(self._points), closed
        )
        return {"FINISHED"}

    def cancel(self, context: bpy.types.Context) -> None:
        self._overlay.detach()
        context.window.cursor_modal_restore()
        if context.area:
            context.area.header_text_set(None)
            context.area.tag_redraw()

    def _on_floor(self, pixel: Vector) -> list[Vector]:
        view: Any = self._region.data
        origin = view3d_utils.region_2d_to_origin_3d(self._region, view, pixel[:])
        way = view3d_utils.region_2d_to_vector_3d(self._region, view, pixel[:])
        hit = geometry.intersect_line_plane(origin, origin + way, (0, 0, self._floor), (0, 0, 1))
        if hit is None or (view.is_perspective and not 0 < (hit - origin).dot(way) < _FARTHEST * view.view_distance):
            return []
        return [hit]

    def _draw(self) -> None:
        if len(self._points) > 1:
            ui.draw_lines([np.array(self._points)], _COLOUR, 3)


def floor_under(rig: bpy.types.Object | None) -> float:
    """The world's own floor, unless the rig's lowest joint is well away from that."""
    if rig is None or not rig.pose.bones:
        return 0.0
    heights = [(rig.matrix_world @ bone.head).z for bone in rig.pose.bones]
    return 0.0 if abs(min(heights)) < 0.15 * (max(heights) - min(heights)) else min(heights)


def new_path(collection: bpy.types.Collection, points: np.ndarray, closed: bool) -> bpy.types.Object:
    """A smooth curve with few enough points to edit."""
    kept = points[np.linspace(0, len(points) - 1, min(len(points), 8 + len(points) // 4)).round().astype(int)]
    kept = kept[:-1] if closed else kept
    data = bpy.data.curves.new("Path", "CURVE")
    data.dimensions, spline = "3D", data.splines.new("BEZIER")
    spline.bezier_points.add(len(kept) - 1)
    spline.use_cyclic_u = closed
    for point, place in zip(spline.bezier_points, kept.tolist(), strict=True):
        point.co, point.handle_left_type, point.handle_right_type = place, "AUTO", "AUTO"
    curve = bpy.data.objects.new("Path", data)
    curve.hide_render = True
    collection.objects.link(curve)
    return curve
