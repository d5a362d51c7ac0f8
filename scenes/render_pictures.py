"""Render the pictures of the README and the manual. Each shows what the add-on made from the samples.

    python tools/with_addon.py scenes/render_pictures.py docs/images [NAME ...]

Only `walk`, which is an animation, needs Pillow beside the bpy wheel.
"""

import sys
import tempfile
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Vector

blender: Any = bpy  # the stubs do not know an add-on's operators
ops = blender.ops.motionloom
Point = Sequence[float]
_FLOOR, _SET, _MARK, _PALE = (0.8, 0.8, 0.82), (0.45, 0.5, 0.58), (0.05, 0.45, 0.4), (0.5, 0.56, 0.66)


def add(item: Any, colour: Point | None = None) -> Any:
    blender.context.scene.collection.objects.link(item)
    if colour:
        item.data.materials.clear()
        item.data.materials.append(material := blender.data.materials.new("Colour"))
        material.use_nodes = True
        material.node_tree.nodes["Principled BSDF"].inputs["Base Color"].default_value = (*colour, 1)
    return item


def mesh(name: str, points: Any, faces: Any, colour: Point) -> Any:
    data = blender.data.meshes.new(name)
    data.from_pydata(np.asarray(points, float).tolist(), [], faces)
    return add(blender.data.objects.new(name, data), colour)


def line(points: Iterable[Point]) -> Any:
    data, given = blender.data.curves.new("Line", "CURVE"), list(points)
    data.dimensions, data.bevel_depth, spline = "3D", 0.012, data.splines.new("POLY")
    spline.points.add(len(given) - 1)
    for point, place in zip(spline.points, given, strict=True):
        point.co = (*place, 1)
    return add(blender.data.objects.new("Line", data), _MARK)


def statues(
    frames: Iterable[float], apart: Point = (0, 0, 0), at: Point = (0, 0, 0), colour: Point | None = None
) -> None:
    """Each character as it is in these frames, in place of the living one. `apart` spreads them out."""
    bodies = [each for each in blender.context.scene.objects if each.type == "MESH" and each.find_armature()]
    for index, frame in enumerate(frames):
        blender.context.scene.frame_set(round(frame))
        for body in bodies:
            data = blender.data.meshes.new_from_object(body.evaluated_get(blender.context.evaluated_depsgraph_get()))
            statue, body.hide_render = add(blender.data.objects.new("Statue", data), colour), True
            statue.matrix_world = body.matrix_world
            statue.location += index * Vector(apart) + Vector(at)


def light_and_frame(at: Point, width: float, way: Point, size: tuple[int, int]) -> None:
    """A camera that sees `width` metres round `at`, from the direction `way`."""
    scene = blender.context.scene
    mesh("Floor", [(x, y, -0.002) for x, y in ((-99, -99), (99, -99), (99, 99), (-99, 99))], [(0, 1, 2, 3)], _FLOOR)
    sun = add(blender.data.objects.new("Sun", blender.data.lights.new("Sun", "SUN")))
    sun.rotation_euler, sun.data.energy, sun.data.angle = (0.65, 0.35, 0), 2.2, 0.25
    scene.world = blender.data.worlds.new("Sky")
    scene.world.use_nodes = True
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.5, 0.52, 0.56, 1)
    scene.camera = camera = add(blender.data.objects.new("Camera", blender.data.cameras.new("Camera")))
    camera.data.lens, camera.location = 90, Vector(at) + 2.5 * width * Vector(way).normalized()
    camera.rotation_euler = Vector(way).to_track_quat("Z", "Y").to_euler()
    scene.render.engine, scene.cycles.samples, scene.cycles.max_bounces = "CYCLES", 12, 2
    scene.view_settings.view_transform, (scene.render.resolution_x, scene.render.resolution_y) = "Standard", size


def render(path: Path) -> None:
    settings = blender.context.scene.render
    settings.filepath, settings.image_settings.file_format = str(path), "JPEG" if path.suffix == ".jpg" else "PNG"
    blender.ops.render.render(write_still=True)


def still(path: Path, at: Point, width: float, way: Point = (0, -1, 0.22), height: int = 340) -> None:
    light_and_frame(at, width, way, (960, height))
    render(path)


def last_frame() -> int:
    return round(blender.context.object.animation_data.action.frame_range[1])


def on_the_path() -> None:
    ops.load_sample_walk()
    curve = blender.data.objects["Path"]
    curve.hide_render, curve.data.bevel_depth = False, 0.012
    curve.users_collection[0].objects.unlink(curve)
    add(curve, _MARK)


def walk(path: Path) -> None:
    """The camera follows at a distance."""
    on_the_path()
    light_and_frame((2.6, -0.2, 0.75), 7.5, (0.75, -1, 0.42), (640, 320))
    scene, hips, pictures = blender.context.scene, blender.context.object.pose.bones["Hips"], []
    scene.cycles.samples, scene.render.use_persistent_data, start = 6, True, scene.camera.location.copy()
    with tempfile.TemporaryDirectory() as folder:
        for frame in range(1, last_frame() + 1, 2):
            scene.frame_set(frame)
            scene.camera.location = start + 0.6 * Vector((hips.head.x - 2.6, hips.head.y + 0.2, 0))
            render(picture := Path(folder, "frame.png"))
            pictures.append(import_module("PIL.Image").open(picture).convert("RGB"))
    palette = pictures[len(pictures) // 2].quantize(64, method=2, kmeans=3)
    first, *rest = (each.quantize(palette=palette, dither=0) for each in pictures)
    first.save(
        path.with_suffix(".gif"), save_all=True, append_images=rest, duration=[70, 60, 70] * len(pictures), loop=0
    )


def strobe(path: Path) -> None:
    on_the_path()
    statues(range(20, last_frame(), 23))
    still(path, (2.7, -0.3, 0.7), 10.5, (1, -0.55, 0.5), 420)


def performance(path: Path) -> None:
    ops.load_sample()
    ops.generate(seconds=30, seed=1)
    statues(np.linspace(20, 880, 9), apart=(1.15, 0, 0))
    still(path, (4.6, 0, 1.0), 11, height=260)


def script(path: Path) -> None:
    ops.load_sample_walk()
    ops.generate(path=line([(0, 0, 0), (11, 0, 0)]).name, script="idle 1 s, walk 3 s, run to the end")
    statues(range(15, last_frame() - 10, 19))
    still(path, (5.5, 0, 0.9), 12.5, height=240)


def dance(path: Path) -> None:
    ops.load_sample_dance()
    ops.generate(bpm=124, seconds=30, seed=1)
    statues(np.linspace(30, 880, 8), apart=(1.3, 0, 0))
    still(path, (4.5, 0, 1.0), 11, height=260)


def continuation(path: Path) -> None:
    """What was given is pale."""
    ops.load_sample()
    blender.context.scene.frame_set(590)
    ops.predict(seconds=3)
    statues((560, 575, 590), apart=(1.2, 0, 0), colour=_PALE)
    statues(range(605, 681, 15), apart=(1.2, 0, 0), at=(3.6, 0, 0))
    still(path, (4.8, 0, 1.0), 11, height=260)


def reaction(path: Path) -> None:
    ops.load_sample_duet()
    blender.context.scene.motionloom_duet.entries[0].use = False  # so that it answers a take that it has not seen
    ops.react()
    statues((20, 45, 80), apart=(0, 2.6, 0))
    still(path, (0, 1.6, 0.9), 8.5, (1, -0.1, 0.2), 280)


def ground(path: Path) -> None:
    ops.load_sample_walk()
    profile = [
        (-1, 0),
        *((2 + 0.32 * (n // 2), 0.16 * ((n + 1) // 2)) for n in range(12)),
        (5.2, 0.96),
        (9, 0),
        (10.5, 0),
    ]
    faces = [(2 * n, 2 * n + 2, 2 * n + 3, 2 * n + 1) for n in range(len(profile) - 1)]
    points = [(x, y, z) for x, z in profile for y in (-0.7, 0.7)]
    mesh("Side", points[::2], [range(len(profile))], _SET)
    ops.generate(path=line([(0, 0, -0.1), (10, 0, -0.1)]).name, ground=mesh("Stairs", points, faces, _SET).name)
    statues(range(25, last_frame() - 10, 27))
    still(path, (4.9, 0, 1.3), 11.5, (0, -1, 0.16), 320)


def fill_keys(path: Path) -> None:
    """The blocked poses are pale."""
    ops.load_sample_walk()
    rig, scene = blender.context.object, blender.context.scene
    ops.generate(path=line([(0, 0, -0.1), (7, 0, -0.1)]).name)
    source, blocked, frames = rig.animation_data.action, blender.data.actions.new("Blocked"), (1, 100, last_frame())
    for frame in frames:
        rig.animation_data.action = source
        scene.frame_set(frame)
        rig.animation_data.action = blocked
        for bone in rig.pose.bones:
            for channel in ("location", "rotation_quaternion"):
                bone.keyframe_insert(channel)
    ops.fill_keys(seed=1)
    statues(frames, colour=_PALE)
    statues((40, 60, 80, 122, 144, 166))
    still(path, (3.5, 0, 0.9), 8.5, height=280)


def reach(path: Path) -> None:
    ops.load_sample_walk()
    rig = blender.context.object
    ops.generate(script="idle 4 s")
    blender.context.scene.frame_set(1)
    front = rig.pose.bones["Hips"].head.copy()
    blender.ops.mesh.primitive_uv_sphere_add(radius=0.05, location=(front.x + 0.55, front.y - 0.5, 1.2))
    ball, blender.context.view_layer.objects.active = blender.context.object, rig
    ball.users_collection[0].objects.unlink(ball)
    add(ball, _MARK).data.shade_smooth()
    for index, change in enumerate((None, ops.look_at, ops.reach)):
        if change:
            change(target=ball.name, frame_start=40, frame_end=80)
        statues([60], at=(1.7 * index, 0, 0))
        add(ball.copy()).location.x += 1.7 * index
    ball.hide_render = True
    still(path, (front.x + 1.9, front.y, 0.95), 6, height=360)


def crowd(path: Path) -> None:
    ops.load_sample_walk()
    blender.context.object.children[0].hide_render = True
    square = mesh("Square", [(-6, -4, 0), (6, -4, 0), (6, 4, 0), (-6, 4, 0)], [(0, 1, 2, 3)], _SET)
    ops.scatter(area=square.name, count=18, walk="wander", seconds=5, seed=1)
    for body in blender.data.collections["Mannequin crowd"].objects:
        body.hide_render = False
    blender.context.scene.frame_set(40)
    still(path, (0, 0, 0.6), 15, (0.3, -1, 0.45), 420)


def face(path: Path) -> None:
    ops.load_sample_face()
    ops.generate(seconds=20, seed=1)
    statues(np.linspace(10, 590, 7), apart=(0.24, 0, 0))
    still(path, (0.72, 0, 1.6), 1.75, (0, -1, 0.14), 200)


PICTURES = {
    each.__name__: each
    for each in (
        walk,
        strobe,
        performance,
        script,
        dance,
        continuation,
        reaction,
        ground,
        fill_keys,
        reach,
        crowd,
        face,
    )
}

if __name__ == "__main__":
    for name in sys.argv[2:] or PICTURES:
        blender.ops.wm.read_homefile(use_empty=True)
        blender.context.scene.render.fps = 30
        PICTURES[name](Path(sys.argv[1]).resolve() / f"{name}.jpg")
