"""The scene's meshes as the engine's terrain, in the world, with their modifiers and instances."""

from collections.abc import Collection

import bpy
import numpy as np

from ...engine.arrays import Floats, Ints
from ...engine.errors import LoomError
from ...engine.motion.terrain import Terrain

_SOLID = "MESH", "CURVE", "SURFACE", "FONT", "META"


def named_object(scene: bpy.types.Scene | None, name: str, *kinds: str) -> bpy.types.Object:
    found = scene.objects.get(name)
    if found is None or (kinds and found.type not in kinds):
        what = " or ".join(kinds).lower() or "object"
        raise LoomError(f"There is no {what} called {name!r} in this scene. Check its name.")
    return found


def ground_called(scene: bpy.types.Scene | None, name: str) -> Terrain | None:
    """A mesh, or else all of a collection's."""
    if name and name not in scene.objects and name in bpy.data.collections:
        return obstacles_called(name)
    return _terrain([named_object(scene, name, "MESH")], name) if name else None


def obstacles_called(name: str, but: Collection[bpy.types.Object] = ()) -> Terrain | None:
    if name and name not in bpy.data.collections:
        raise LoomError(f"There is no collection called {name!r}. Check its name.")
    return (
        _terrain([each for each in bpy.data.collections[name].all_objects if each not in but], name) if name else None
    )


def _terrain(members: list[bpy.types.Object], name: str) -> Terrain:
    graph, wanted, parts = bpy.context.evaluated_depsgraph_get(), set(members), []
    for instance in graph.object_instances:
        solid, parent = instance.object, instance.parent
        if instance.is_instance and solid and parent and parent.original in wanted and solid.type == "MESH":
            parts.append(_triangles(solid, np.array(instance.matrix_world)))
    for member in (each.evaluated_get(graph) for each in members if each.type in _SOLID):  # hidden ones too
        parts.append(_triangles(member, np.array(member.matrix_world)))
    firsts = np.cumsum([0, *(len(points) for points, _ in parts)], dtype=np.int32)
    points = np.concatenate([np.zeros((0, 3), np.float32), *(points for points, _ in parts)])
    triangles = [own + first for (_, own), first in zip(parts, firsts, strict=False)]
    return Terrain(points, np.concatenate([np.zeros((0, 3), np.int32), *triangles]), name)


def _triangles(solid: bpy.types.Object, matrix: Floats) -> tuple[Floats, Ints]:
    mesh = solid.data if isinstance(solid.data, bpy.types.Mesh) and solid.mode != "EDIT" else solid.to_mesh()
    if mesh is None or not len(mesh.polygons):
        return np.zeros((0, 3), np.float32), np.zeros((0, 3), np.int32)
    points, corners = np.empty(3 * len(mesh.vertices), np.float32), np.empty(len(mesh.loops), np.int32)
    # Attributes are read as whole arrays, which is many times as fast as going through the vertices and the loops.
    mesh.attributes["position"].data.foreach_get("vector", points)  # pyright: ignore
    mesh.attributes[".corner_vert"].data.foreach_get("value", corners)  # pyright: ignore
    mesh.loop_triangles.foreach_get("loops", loops := np.empty(3 * len(mesh.loop_triangles), np.int32))
    solid.to_mesh_clear()
    points = points.reshape(-1, 3) @ matrix[:3, :3].T.astype(np.float32) + matrix[:3, 3].astype(np.float32)
    return points, corners[loops].reshape(-1, 3)[:, :: 1 if np.linalg.det(matrix) > 0 else -1]
