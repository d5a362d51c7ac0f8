"""Actions as glTF or FBX, through Blender's own exporters. They see only a copy of the character, in its own scene."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy

from ...engine import api
from ...engine.errors import LoomError, blaming
from ..blender import compat
from ..rigs.copies import rewire

SUFFIXES = (".glb", ".fbx")
Played = tuple[bpy.types.Action, bpy.types.Action | None]  # the subject's own action, and its face's


def export_actions(subject: bpy.types.Object, face: Any, results: Sequence[Played], path: Path, meshes: bool) -> None:
    """Each is named as its action is, and starts at time 0. `face` is what plays the second of each pair."""
    with blaming(path):
        api.write_bytes(path, exported(subject, face, results, path, meshes))


def exported(subject: bpy.types.Object, face: Any, results: Sequence[Played], path: Path, meshes: bool) -> bytes:
    if (suffix := path.suffix.lower()) not in SUFFIXES:
        raise LoomError("results are exported as glTF or FBX. End the name in .glb or .fbx.")
    exporter: Any = bpy.ops.export_scene
    if ("gltf" if suffix == ".glb" else "fbx") not in dir(exporter):
        raise LoomError(f"Blender's {suffix} exporter is turned off. Enable it among the add-ons in the preferences.")
    with tempfile.TemporaryDirectory() as folder, _copied(subject, meshes) as (scene, copies):
        for action, companion in results:
            _add_track(copies[subject], action, action.name, subject, action.frame_range[0])
            if companion and face in copies:
                _add_track(copies[face], companion, action.name, face, action.frame_range[0])
        draft = str(Path(folder) / path.name)
        with _shown(scene):
            try:
                if suffix == ".glb":
                    exporter.gltf(filepath=draft, use_active_scene=True, export_animation_mode="NLA_TRACKS")
                else:
                    whole = {"bake_anim_use_all_actions": False, "bake_anim_simplify_factor": 0}
                    exporter.fbx(filepath=draft, add_leaf_bones=False, path_mode="COPY", embed_textures=True, **whole)
            except RuntimeError as error:
                cause = str(error).strip().splitlines()[-1]
                raise LoomError(f"Blender's exporter failed ({cause}). Try the other format.") from error
        return Path(draft).read_bytes()


def _add_track(owner: Any, action: bpy.types.Action, name: str, like: Any, first: float) -> None:
    track = (owner.animation_data or owner.animation_data_create()).nla_tracks.new()
    strip = compat.new_strip(track, action, like)
    track.name = strip.name = name
    strip.frame_start_ui, strip.extrapolation = action.frame_range[0] - first, "NOTHING"


@contextmanager
def _shown(scene: bpy.types.Scene) -> Iterator[None]:
    """The glTF exporter goes by the window's scene, and changes it too."""
    compat.refresh_context()
    window = bpy.context.window
    if window is None:
        with bpy.context.temp_override(scene=scene, view_layer=scene.view_layers[0]):
            yield
        return
    before, layer = window.scene, window.view_layer
    window.scene = scene
    try:
        yield
    finally:
        window.scene, window.view_layer = before, layer


@contextmanager
def _copied(subject: bpy.types.Object, meshes: bool) -> Iterator[tuple[bpy.types.Scene, dict[Any, Any]]]:
    """The copies borrow the names of their originals meanwhile, since a game engine matches animations by name."""
    source, scene = bpy.context.scene, bpy.data.scenes.new(".Motion Loom export")
    scene.render.fps, scene.render.fps_base, scene.frame_start = source.render.fps, source.render.fps_base, 0
    scene.unit_settings.system, scene.unit_settings.scale_length = (
        source.unit_settings.system,
        source.unit_settings.scale_length,
    )
    own = [subject, *_parents(subject)]
    if meshes:
        worn = (each for each in source.objects if each.type == "MESH" and not each.hide_render)
        for mesh in (each for each in worn if subject in (each.find_armature(), *_parents(each))):
            own += [mesh, *_parents(mesh)]
    copies: dict[Any, Any] = {}
    made: list[Any] = [scene]
    names = {}
    try:
        for original in dict.fromkeys(own):
            made.append(copy := copies.setdefault(original, original.copy()))
            if isinstance(original.data, bpy.types.Mesh) and (keys := original.data.shape_keys):
                made.append(data := original.data.copy())
                copy.data, copies[keys] = data, data.shape_keys
            copy.hide_viewport = False
            scene.collection.objects.link(copy)
            if not original.library:
                names[original] = original.name
                original.name = ".Motion Loom original"
            copy.name = names.get(original, original.name)
        for copy in copies.values():
            rewire(copy, copies)
        yield scene, copies
    finally:
        bpy.data.batch_remove(made)
        for original, name in names.items():
            original.name = name


def _parents(item: bpy.types.Object) -> list[bpy.types.Object]:
    return [item.parent, *_parents(item.parent)] if item.parent else []
