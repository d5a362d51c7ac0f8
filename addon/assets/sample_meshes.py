"""The samples' meshes: a skinned mannequin, and a head with shape keys on a rig of three bones."""

import json
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...engine.arrays import Ints
from ...engine.motion.skeleton import Skeleton
from ...engine.samples import HEAD, MANNEQUIN
from ..blender.refs import Additions
from ..rigs import armatures
from ..rigs.choices import setup_of

_HEIGHT = 1.6


def add_mannequin(rig: bpy.types.Object, additions: Additions, colour: tuple[float, ...] | None = None) -> None:
    """On a rig that was made from one of the sample takes, whose performers differ only in size."""
    about = json.loads(MANNEQUIN.read_text("utf-8"))
    bones: Any = rig.data.bones  # pyright: ignore
    about["colours"][0] = colour or about["colours"][0]
    scale = (bones["LeftLeg"].head_local - bones["LeftUpLeg"].head_local).length / about["thigh"]
    body, numbers = _new_body(f"{rig.name} body", about, ("Suit", "Joints", "Trim"), rig, additions, scale, tubes=True)
    body.data.transform(Matrix.Translation(bones["Hips"].head_local - Vector((0, 0, scale * about["hips"]))))  # pyright: ignore
    for part, rings in zip(about["parts"], numbers, strict=True):
        for bone, weights in part["weights"].items():
            group = body.vertex_groups.get(bone) or body.vertex_groups.new(name=bone)
            for ring, weight in zip(rings.tolist(), weights, strict=True):
                group.add(ring if weight else [], weight, "REPLACE")
    rig.data.display_type = "STICK"  # pyright: ignore


def new_head(additions: Additions) -> bpy.types.Object:
    """It is left as the active object."""
    about = json.loads(HEAD.read_text("utf-8"))
    places, parts = np.array(list(about["bones"].values())), about["parts"]
    skeleton = Skeleton(tuple(about["bones"]), (-1, 0, 0), places - [0 * places[0], places[0], places[0]])
    rig, (head, left, right) = armatures.new_rig("Head Rig", skeleton, additions)
    rig.location.z, rig.data.display_type = _HEIGHT, "WIRE"  # pyright: ignore

    face, numbers = _new_body("Head", about, ("Skin", "Eyes", "Features"), rig, additions)
    mesh: Any = face.data
    face.shape_key_add(name="Basis")
    for part, own in zip(parts, numbers, strict=True):
        (face.vertex_groups.get(part["bone"]) or face.vertex_groups.new(name=part["bone"])).add(
            own.ravel().tolist(), 1, "REPLACE"
        )
        for name, shape in part["keys"].items():
            block = mesh.shape_keys.key_blocks.get(name) or face.shape_key_add(name=name, from_mix=False)
            block.value = 0
            for vertex, place in zip(own.ravel().tolist(), np.reshape(shape, (-1, 3)).tolist(), strict=True):
                block.data[vertex].co = place
    setup = setup_of(face)
    setup.companion, setup.head, setup.left_eye, setup.right_eye = rig, head, left, right
    rig.select_set(False)
    face.select_set(True)
    bpy.context.view_layer.objects.active = face
    return face


def _new_body(
    name: str,
    about: Any,
    materials: tuple[str, ...],
    rig: bpy.types.Object,
    additions: Additions,
    scale: float = 1.0,
    tubes: bool = False,
) -> tuple[bpy.types.Object, list[Ints]]:
    """A mesh that the rig deforms, made of grids of points, and the numbers of each grid's vertices."""
    grids = [scale * np.array(part["grid"]) for part in about["parts"]]
    ends = np.cumsum([0, *(grid[..., 0].size for grid in grids)])
    numbers = [
        start + np.arange(grid[..., 0].size).reshape(grid.shape[:2]) for start, grid in zip(ends, grids, strict=False)
    ]
    sheets = [np.hstack([each, each[:, :1]]) if tubes else each for each in numbers]
    quads = [np.stack([n[:-1, :-1], n[1:, :-1], n[1:, 1:], n[:-1, 1:]], -1).reshape(-1, 4) for n in sheets]
    mesh = additions.add(bpy.data.meshes.new(name)).get()
    mesh.from_pydata(
        np.concatenate([grid.reshape(-1, 3) for grid in grids]).tolist(), [], np.concatenate(quads).tolist()
    )
    for title, colour in zip(materials, about["colours"], strict=True):
        mesh.materials.append(material := additions.add(bpy.data.materials.new(title)).get())
        material.diffuse_color = (*colour, 1)
        if shader := material.node_tree and material.node_tree.nodes.get("Principled BSDF"):
            shader.inputs["Base Color"].default_value = (*colour, 1)  # pyright: ignore
    colours = np.repeat([part["colour"] for part in about["parts"]], list(map(len, quads)))
    mesh.polygons.foreach_set("material_index", colours.tolist())
    mesh.shade_smooth()
    body = additions.add(bpy.data.objects.new(name, mesh)).get()
    rig.users_collection[0].objects.link(body)
    rig.show_in_front = False  # its bones would cover the mesh
    body.parent, body.modifiers.new("Armature", "ARMATURE").object = rig, rig  # pyright: ignore
    return body, numbers
