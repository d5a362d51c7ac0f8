"""Build the demo .blend files from the samples. Each plays without the add-on.

python tools/with_addon.py scenes/build_demos.py [FOLDER]
"""

import sys
from math import radians
from pathlib import Path
from typing import Any

import bpy
from mathutils import Euler

blender: Any = bpy  # the stubs do not know an add-on's operators
ops = blender.ops.motionloom


def solo() -> None:
    ops.load_sample()
    ops.learn()
    ops.generate(seconds=30, count=3, set_range=True)


def prediction() -> None:
    ops.load_sample()
    ops.learn()
    blender.context.scene.frame_set(120)
    ops.predict(seconds=5, count=3)
    blender.context.scene.frame_end = 270


def duet() -> None:
    ops.load_sample_duet()
    blender.context.scene.motionloom_duet.entries[0].use = False  # so that it answers a take that it has not seen
    ops.learn_duet()
    ops.react()
    blender.context.scene.frame_end = 160


def path_and_crowd() -> None:
    ops.load_sample_walk()
    walker, scene = blender.context.object, blender.context.scene
    scene.frame_end = round(walker.animation_data.action.frame_range[1])
    blender.ops.mesh.primitive_plane_add(size=8, location=(-6, 0, 0))
    square, blender.context.view_layer.objects.active = blender.context.object, walker
    ops.scatter(area=square.name, count=6, walk="wander", seconds=scene.frame_end / 30)
    viewport().view_location, viewport().view_distance = (-2, 0, 1), 18


def face() -> None:
    ops.load_sample_face()
    ops.learn()
    ops.generate(seconds=20, loop=True, set_range=True)


def viewport() -> Any:
    """Loading a sample has already brought it close."""
    return next(area for area in blender.data.screens["Layout"].areas if area.type == "VIEW_3D").spaces.active.region_3d


def build(folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for demo in (solo, prediction, duet, path_and_crowd, face):
        blender.ops.wm.read_homefile(use_empty=True)
        blender.context.scene.render.fps = 30
        demo()
        viewport().view_rotation = Euler((radians(78), 0, radians(25))).to_quaternion()  # from the front
        paths.append(folder.resolve() / f"{demo.__name__}.blend")
        blender.ops.wm.save_as_mainfile(filepath=str(paths[-1]), compress=True)
    return paths


if __name__ == "__main__":
    print(*build(Path(sys.argv[1] if len(sys.argv) > 1 else "demo")), sep="\n")
