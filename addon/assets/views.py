"""Showing the user what was just added."""

import bpy


def look_at(height: float, distance: float) -> None:
    """Centre the viewports above the origin. One that looks through a camera is left alone."""
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            space = area.spaces.active
            if isinstance(space, bpy.types.SpaceView3D) and space.region_3d.view_perspective != "CAMERA":
                space.region_3d.view_location, space.region_3d.view_distance = (0, 0, height), distance
