"""FBX and glTF files, through Blender's own importers."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...engine.api import read_bytes
from ...engine.errors import LoomError, blaming
from ...engine.reporting import Routine, notice
from ..blender import compat, curves
from ..blender.refs import Additions, all_data
from ..rigs import armatures
from .views import corners_of

IMPORTERS = {".fbx": "fbx", ".glb": "gltf", ".gltf": "gltf"}
_PERSON, _PLAUSIBLE = 1.7, (0.04, 15.0)  # metres


def import_scene(
    path: Path, fps: float | None, additions: Additions, human_size: bool = False
) -> tuple[bpy.types.Object, list[bpy.types.Action]]:
    """The file's largest animated armature, and its actions at their true speed. `fps` overrides an FBX file's."""
    scene, kind = bpy.context.scene, IMPORTERS[path.suffix.lower()]
    with blaming(path):
        read_bytes(path)
        if bpy.context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        before, rate = {data.session_uid for data in all_data()}, armatures.scene_fps(scene)
        kept = scene.render.fps, scene.render.fps_base
        scene.render.fps_base = 1  # the glTF importer's versions disagree on what it means
        try:
            _run_importer(kind, path)
            their_rate = (
                fps if fps and kind == "fbx" else armatures.scene_fps(scene)
            )  # the FBX importer sets the scene's
        finally:
            scene.render.fps, scene.render.fps_base = kept
            new: list[Any] = [additions.add(data).get() for data in all_data() if data.session_uid not in before]
        actions = [data for data in new if isinstance(data, bpy.types.Action)]
        for action in actions:
            curves.retime(action, rate / their_rate, scene.frame_start)
        rigs = [data for data in new if isinstance(data, bpy.types.Object) and data.type == "ARMATURE"]
        found = [(rig, [action for action in actions if compat.moves_bones(action, rig)]) for rig in rigs]
        rig, takes = max(found, key=lambda each: (bool(each[1]), len(each[0].pose.bones)), default=(None, []))
        if rig is None or not takes:
            raise LoomError("it holds no animated skeleton. Export it with its animation, or use File > Import.")
    if len(takes) == 1:  # exporters call every take the same, such as "mixamo.com"
        takes[0].name = path.stem
    if human_size:
        _mend_unit(rig, [data for data in new if isinstance(data, bpy.types.Object)], path, additions)
    return rig, takes


def _mend_unit(rig: bpy.types.Object, objects: list[bpy.types.Object], path: Path, additions: Additions) -> None:
    """A mouse or a giant keeps its size. One that only a wrong unit explains goes under an empty that scales it."""
    bpy.context.view_layer.update()
    size = float(np.ptp(corners_of(rig), axis=0).max())
    if not size or _PLAUSIBLE[0] < size < _PLAUSIBLE[1]:
        return
    holder, scale = additions.add(bpy.data.objects.new(path.stem, None)).get(), 10.0 ** round(np.log10(_PERSON / size))
    rig.users_collection[0].objects.link(holder)
    holder.scale, holder.empty_display_size = (scale,) * 3, 0.2 / scale
    for top in (each for each in objects if each.parent is None and each.users_scene):
        top.parent = holder
    bpy.context.view_layer.update()
    notice(Routine(f"{path.name}: it was {size:.3g} m across, so it was scaled by {scale:g}."))


def _run_importer(kind: str, path: Path) -> None:
    if kind not in dir(bpy.ops.import_scene):
        raise LoomError(f"Blender's {kind.upper()} importer is turned off. Turn it on in Preferences > Add-ons.")
    compat.refresh_context()
    try:
        finished = getattr(bpy.ops.import_scene, kind)(filepath=str(path)) == {"FINISHED"}
        cause = "it gave no reason"
    except RuntimeError as error:
        lines = [line for line in str(error).splitlines() if line.strip() and not line.startswith("Location:")]
        finished, cause = False, lines[-1].removeprefix("Error: ").strip(" .")[:160]
    if not finished:
        raise LoomError(f"Blender's importer cannot read it ({cause}). Export or copy it again.")
