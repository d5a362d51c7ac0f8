"""The sample head as a mesh with shape keys, on a rig of three bones."""

import json

import bpy
import numpy as np

from ...engine.motion.skeleton import Skeleton
from ...engine.samples import HEAD
from ..blender.refs import Additions
from ..rigs import armatures
from ..rigs.choices import setup_of

_HEIGHT = 1.6


def new_head(additions: Additions) -> bpy.types.Object:
    """It is left as the active object."""
    about = json.loads(HEAD.read_text("utf-8"))
    places, parts = np.array(list(about["bones"].values())), about["parts"]
    skeleton = Skeleton(tuple(about["bones"]), (-1, 0, 0), places - [0 * places[0], places[0], places[0]])
    rig, (head, left, right) = armatures.new_rig("Head Rig", skeleton, additions)
    rig.location.z, rig.data.display_type = _HEIGHT, "WIRE"  # pyright: ignore

    grids = [np.array(part["grid"]) for part in parts]
    ends = np.cumsum([0, *(grid[..., 0].size for grid in grids)])
    numbers = [
        start + np.arange(grid[..., 0].size).reshape(grid.shape[:2]) for start, grid in zip(ends, grids, strict=False)
    ]
    quads = [np.stack([n[:-1, :-1], n[1:, :-1], n[1:, 1:], n[:-1, 1:]], -1).reshape(-1, 4) for n in numbers]
    mesh = additions.add(bpy.data.meshes.new("Head")).get()
    mesh.from_pydata(
        np.concatenate([grid.reshape(-1, 3) for grid in grids]).tolist(), [], np.concatenate(quads).tolist()
    )
    for name, colour in zip(("Skin", "Eyes", "Features"), about["colours"], strict=True):
        mesh.materials.append(material := additions.add(bpy.data.materials.new(name)).get())
        material.diffuse_color = (*colour, 1)
        if shader := material.node_tree and material.node_tree.nodes.get("Principled BSDF"):
            shader.inputs["Base Color"].default_value = (*colour, 1)  # pyright: ignore
    mesh.polygons.foreach_set(
        "material_index", np.repeat([part["colour"] for part in parts], list(map(len, quads))).tolist()
    )
    mesh.shade_smooth()

    face = additions.add(bpy.data.objects.new("Head", mesh)).get()
    rig.users_collection[0].objects.link(face)
    rig.show_in_front = False  # its bones would cover the face
    face.shape_key_add(name="Basis")
    for part, own in zip(parts, numbers, strict=True):
        (face.vertex_groups.get(part["bone"]) or face.vertex_groups.new(name=part["bone"])).add(
            own.ravel().tolist(), 1, "REPLACE"
        )
        for name, shape in part["keys"].items():
            block = mesh.shape_keys.key_blocks.get(name) or face.shape_key_add(name=name, from_mix=False)
            block.value = 0
            for vertex, place in zip(own.ravel().tolist(), np.reshape(shape, (-1, 3)).tolist(), strict=True):
                block.data[vertex].co = place  # pyright: ignore
    face.parent, face.modifiers.new("Armature", "ARMATURE").object = rig, rig  # pyright: ignore
    setup = setup_of(face)
    setup.companion, setup.head, setup.left_eye, setup.right_eye = rig, head, left, right
    rig.select_set(False)
    face.select_set(True)
    bpy.context.view_layer.objects.active = face
    return face
