"""Footage in a scene: behind a camera, or on a plane."""

from pathlib import Path

import bpy
import numpy as np
from mathutils import Matrix

from ...engine import api
from ...engine.errors import LoomError
from ..actions.writing import action_of
from ..blender import compat
from ..blender.curves import Timing
from ..blender.refs import Additions

_DISTANCE = 2.0  # picture widths from the camera to the rig


def load_footage(path: Path, additions: Additions) -> tuple[bpy.types.Image, int, tuple[int, ...]]:
    """A video, or the first of a folder's numbered pictures, with its length and its size."""
    try:
        image = additions.add(bpy.data.images.load(str(path))).get()
    except RuntimeError:
        image = None
    if image is None or not image.size[0]:
        raise LoomError(f"{path}: Blender cannot read it. Choose a video, or the first of its numbered pictures.")
    size = tuple(image.size)  # a sequence has none until it is drawn
    if image.source == "MOVIE":
        return image, image.frame_duration, size
    stem = path.stem.rstrip("0123456789")
    count = sum(each.suffix == path.suffix and each.stem.rstrip("0123456789") == stem for each in path.parent.iterdir())
    image.source = "SEQUENCE" if count > 1 else "FILE"
    return image, count, size


def add_camera(
    scene: bpy.types.Scene,
    rig: bpy.types.Object,
    shot: "api.Shot",
    timing: Timing,
    footage: str,
    size: tuple[int, ...],
    additions: Additions,
) -> None:
    """It is keyed, so that the rig stays over the person when they come nearer, or the real camera moves."""
    image, length, size = load_footage(Path(footage), additions) if footage else (None, 0, size)
    width, height = size if all(size) else 2 * shot.pixels.mean(0)
    name, world = f"{shot.take.clip.name[:50]} camera", np.array(rig.matrix_world)
    lens, unit = additions.add(bpy.data.cameras.new(name)).get(), abs(np.linalg.det(world[:3, :3])) ** (1 / 3)
    camera, widths = additions.add(bpy.data.objects.new(name, lens)).get(), width / shot.scales
    offsets = np.column_stack(
        [([width / 2, height / 2] - shot.pixels) * [1, -1] / shot.scales[:, None], _DISTANCE * widths]
    )
    places = (shot.middles + offsets @ shot.axes.T) @ world[:3, :3].T + world[:3, 3]
    lens.type, lens.sensor_fit, lens.clip_end = "ORTHO", "HORIZONTAL", 4 * _DISTANCE * unit * widths.max()
    camera.rotation_euler = Matrix((world[:3, :3] @ shot.axes / unit).tolist()).to_euler()
    for owner, tracks in ((camera, {("", "location"): places}), (lens, {("", "ortho_scale"): unit * widths[:, None]})):
        compat.assign(owner, action_of(owner, tracks, timing, name, additions, None).get())  # pyright: ignore[reportArgumentType]
    if image:
        background, lens.show_background_images = lens.background_images.new(), True
        background.image, background.alpha, background.frame_method = image, 1, "FIT"
        background.image_user.frame_start, background.image_user.frame_duration = scene.frame_start, length
    scene.collection.objects.link(camera)
    if all(size):
        scene.render.resolution_x, scene.render.resolution_y = int(width), int(height)
    scene.camera = camera


def add_screen(scene: bpy.types.Scene, path: Path, additions: Additions) -> bpy.types.Object:
    """An upright plane that plays the footage over and over."""
    (image, length, size), name = load_footage(path, additions), path.stem
    material = additions.add(bpy.data.materials.new(name)).get()
    if material.node_tree is None:
        material.use_nodes = True
    nodes = material.node_tree.nodes
    texture = nodes.new("ShaderNodeTexImage")
    assert isinstance(texture, bpy.types.ShaderNodeTexImage)
    texture.image, texture.location, user = image, (-400, 300), texture.image_user
    user.frame_start, user.frame_duration, user.use_cyclic, user.use_auto_refresh = (
        scene.frame_start,
        length,
        True,
        True,
    )
    shader = next(node for node in nodes if node.type == "BSDF_PRINCIPLED")
    material.node_tree.links.new(texture.outputs[0], shader.inputs[0])
    mesh, corners = additions.add(bpy.data.meshes.new(name)).get(), ((0, 0), (1, 0), (1, 1), (0, 1))
    mesh.from_pydata([((u - 0.5) * size[0] / size[1], 0, v) for u, v in corners], [], [(0, 1, 2, 3)])
    mesh.uv_layers.new().uv.foreach_set("vector", np.ravel(corners).tolist())
    mesh.materials.append(material)
    scene.collection.objects.link(screen := additions.add(bpy.data.objects.new(name, mesh)).get())
    return screen
