"""Crowds and ground, on a skinned character. `run.py shots` runs this through tools/with_addon.py."""

from functools import partial
from typing import Any

import bpy
import numpy as np
from common import in_turn, report, seconds, takes

blender: Any = bpy  # the stubs do not know an add-on's operators
ops = blender.ops.motionloom


def character(captured: bool) -> Any:
    """It has learned 24 captured walks and turns, or else its own idle and walk."""
    blender.ops.wm.read_homefile(use_empty=True)
    blender.context.scene.render.fps = 30
    if captured:
        files = takes("locomotion/*.amc")[10:34]
        ops.import_takes(directory=str(files[0].parent), files=[{"name": file.name} for file in files])
        ops.learn(mirror=True)
    blender.ops.import_scene.gltf(filepath=str(takes("characters/QuatUAL.glb")[0]))
    rig = blender.context.view_layer.objects.active = next(
        each for each in blender.context.selected_objects if each.pose
    )
    if not captured:
        for name in ("Idle_Loop", "Walk_Loop"):
            rig.motionloom_takes.add(next(action for action in blender.data.actions if action.name.startswith(name)))
        ops.learn()
    return rig


def crowd(captured: bool, count: int) -> float:
    rig = character(captured)
    blender.ops.mesh.primitive_plane_add(size=3 * count**0.5)
    area, blender.context.view_layer.objects.active = blender.context.object, rig
    return seconds(lambda: ops.scatter(area=area.name, count=count, walk="wander", seconds=20), 1)


def ground() -> None:
    rig = character(True)
    blender.ops.mesh.primitive_grid_add(x_subdivisions=1000, y_subdivisions=1000, size=30)
    hills = blender.context.object
    hills.data.vertices.foreach_get("co", flat := np.empty(3 * len(hills.data.vertices), np.float32))
    x, y, z = flat.reshape(-1, 3).T
    z[:] = 0.15 * x + 0.05 * np.sin(3 * x) * np.cos(2 * y)
    hills.data.vertices.foreach_set("co", flat)
    hills.data.update()
    blender.ops.curve.primitive_bezier_circle_add(radius=10)
    path, blender.context.view_layer.objects.active = blender.context.object.name, rig
    walk = partial(ops.generate, path=path, seconds=60)
    uneven, level = in_turn(partial(walk, ground=hills.name), walk)
    report(
        "a minute's walk on a million faces", f"{uneven:.2f} s, {uneven - level:.2f} s more", f"level: {level:.2f} s"
    )


if __name__ == "__main__":
    for captured, name in ((False, "its own cycles"), (True, "captured walks")):
        few, many = crowd(captured, 25), crowd(captured, 100)
        report(f"100 who wander 20 s, on {name}", f"{many:.1f} s, {many / few:.1f} times", f"25 of them: {few:.1f} s")
    ground()
